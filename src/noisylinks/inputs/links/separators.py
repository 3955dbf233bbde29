"""Where text that holds several names is cut. A name that is an id or a code never is."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.arrays import Array
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Table
from noisylinks.inputs.variables.missing_codes import codes_for_gaps, holds_code
from noisylinks.options.declare import as_list

# The coarser come first, since a name may hold the finer.
_SEPARATORS = (";", "|", "\n", ",", " ")
ANY_SEPARATOR = r"[;|,&\s\x{a0}]|^\[.*\]$"
_AND = r"(?i)(\d),? ?(?:and\b|&)"
_DIGITS_APART = r"^\d+([, ]\d+)+$"
_THOUSANDS = r"^[1-9]\d?\d?([, ]\d{3})+$"


class Pieces(NamedTuple):
    rows: Array  # from which each came
    text: pa.Array

    def chosen(self, which: Array) -> "Pieces":
        return Pieces(self.rows[which], self.text.filter(which))


class NameSplitter:
    def __init__(self, table: Table, column: Any, reading: Reading) -> None:
        self._table, self._column, self._ids = table, column, reading.roster.ids
        self._codes = [*as_list(reading.spec.nobody), *codes_for_gaps(table, reading.options)]

    def split(self, cells: pa.Array) -> Pieces | None:
        """None if no cell holds a list."""
        tidy = pc.utf8_trim_whitespace(pc.replace_substring_regex(cells, r"[ \t\x{a0}]+", " "))
        if not _matches(self._spelt, r"[ ,&]").any():
            tidy = pc.replace_substring_regex(tidy, _AND, r"\1;")
        plain = self._without_brackets(tidy)
        pieces, is_cut = Pieces(np.arange(len(cells)), plain), False
        for separator in _SEPARATORS:
            # Between commas, Ann Marie is one name even if Ann and Marie are ids.
            if is_cut and self._may_be_in_a_name(separator):
                continue
            if (finer := self._at(separator, pieces)) is not None:
                pieces, is_cut = finer, True
        return pieces if is_cut or plain is not tidy else None

    def _without_brackets(self, text: pa.Array) -> pa.Array:
        """A list as Python or JSON prints it."""
        printed = _matches(text, r"^\[.*\]$")
        printed[printed] = ~self._is_id(text.filter(printed))
        if not printed.any():
            return text
        bare = pc.replace_substring_regex(text, r"""^\[['"]?|['"]?\]$""", "")
        return pc.if_else(printed, pc.replace_substring_regex(bare, r"""['"], ?['"]""", ";"), text)

    def _at(self, separator: str, pieces: Pieces) -> Pieces | None:
        has = _mask(pc.match_substring(pieces.text, separator))
        if not has.any():
            return None
        cells = pieces.text.filter(has)
        is_id = self._is_id(cells)
        # 12 105 matches the id 12105 too, as a number with a mark between thousands.
        as_number = is_id & _matches(cells, _DIGITS_APART)
        as_number[as_number] = ~_mask(pc.is_in(cells.filter(as_number), self._spelt))
        is_open = (~is_id | as_number) & ~self._is_code(cells)
        if not is_open.any():
            return None
        has[has], cells, as_number = is_open, cells.filter(is_open), as_number[is_open]
        parts = self._parts(cells, separator)
        cut = self._are_lists(cells, parts, separator)
        if as_number.sum() > (cut & ~as_number).sum():
            cut &= ~as_number & ~_matches(cells, _THOUSANDS)
        if not cut.any():
            return None
        rows, parts = pieces.rows[has], parts.chosen(cut[parts.rows])
        has[has] = cut
        whole = pieces.chosen(~has)
        text = pa.concat_arrays([whole.text, parts.text])
        return Pieces(np.concatenate([whole.rows, rows[parts.rows]]), text)

    def _are_lists(self, cells: pa.Array, parts: Pieces, separator: str) -> Array:
        """A list may name outsiders, but "my cousin" is one name."""

        def count(which: Array) -> Array:
            return np.bincount(parts.rows[which], minlength=len(cells))

        is_id = self._is_id(parts.text)
        some, numbered = count(is_id) > 0, count(~_matches(parts.text, r"\d")) == 0
        every = count(~(is_id | self._is_code(parts.text))) == 0
        if not (some & (every | (numbered & ~_matches(cells, _THOUSANDS)))).any():
            return np.zeros(len(cells), bool)
        if separator != " ":
            return np.ones(len(cells), bool)
        distinct = ~pd.Series(cells, dtype=pd.StringDtype("pyarrow")).duplicated().to_numpy()
        if self._are_words and some[distinct].mean() <= 0.5:  # such as Ann B. among first names
            return every
        return every | some | numbered

    def _parts(self, cells: pa.Array, separator: str) -> Pieces:
        lists = pc.split_pattern(cells, separator)
        parts = Pieces(pc.list_parent_indices(lists).to_numpy(), lists.flatten())
        widths = pc.count_substring(self._spelt, separator).to_numpy() + 1
        if widths.max() > 1:
            parts = self._rejoined(parts, separator, widths)
        text = pc.utf8_trim(pc.utf8_trim_whitespace(parts.text), '" ')
        return Pieces(parts.rows, text).chosen(_mask(pc.not_equal(text, "")))

    def _rejoined(self, parts: Pieces, separator: str, widths: Array) -> Pieces:
        """Where ids hold the separator, as "Lee, Ann" does, the longest run that is an id is one
        name. What lies between ids is cut into names as long as most ids are."""
        rows, words = parts.rows.tolist(), parts.text.to_pylist()
        ends = np.searchsorted(parts.rows, parts.rows, "right")  # of each part's cell
        longest = np.zeros(len(words), int)
        for width in np.unique(widths).tolist():
            starts = np.flatnonzero(np.arange(len(words)) + width <= ends)
            runs = [separator.join(words[k : k + width]).strip('" ') for k in starts.tolist()]
            longest[starts[self._is_id(pa.array(runs, pa.large_string()))]] = width
        longest[(longest == 0) & self._is_code(parts.text)] = 1
        usual, start, names, own = np.bincount(widths).argmax(), 0, [], []
        while start < len(words):
            end = start + max(longest[start], 1)
            while not longest[start] and end < min(start + usual, ends[start]) and not longest[end]:
                end += 1
            names.append(separator.join(words[start:end]))
            own.append(rows[start])
            start = end
        return Pieces(np.array(own), pa.array(names, pa.large_string()))

    def _may_be_in_a_name(self, separator: str) -> bool:
        in_ids = pc.any(pc.match_substring(self._spelt, separator)).as_py()
        return bool(in_ids or (separator == " " and self._are_words))

    def _is_id(self, text: pa.Array) -> Array:
        """In any group."""
        if not len(text):
            return np.zeros(0, bool)
        frame = pd.DataFrame({"id": pd.Series(text, dtype=pd.StringDtype("pyarrow"))})
        return self._ids.find(Table(self._table.name, frame, ["id"]), "id") >= 0

    def _is_code(self, text: pa.Array) -> Array:
        labels = self._table.value_labels.get(self._column)
        return holds_code(pd.Series(text, dtype=pd.StringDtype("pyarrow")), self._codes, labels)

    @cached_property
    def _spelt(self) -> pa.Array:
        return pa.array(self._ids.names.astype(str).tolist(), pa.large_string())

    @cached_property
    def _are_words(self) -> bool:
        return not _matches(self._spelt, r"\d").all()


def _mask(flags: pa.Array) -> Array:
    return flags.to_numpy(zero_copy_only=False, writable=True)


def _matches(text: pa.Array, pattern: str) -> Array:
    return _mask(pc.match_substring_regex(text, pattern))
