"""Columns that name things, and that another table may give by code or by value label."""

from collections import Counter
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, gathered_warnings, listed
from noisylinks.inputs.ids.id_index import IdIndex
from noisylinks.inputs.ids.spelling import distinct_values, spelled
from noisylinks.inputs.tables.table import Table


class Identifier:
    """Codes tell a column's own rows apart. Across files labels count for more, since Stata's
    `encode` numbers the same names differently in each."""

    def __init__(self, table: Table, column: Any) -> None:
        self.where = table.where(column)
        self._labels = IdIndex(table.frame[column], self.where)
        self._text = table.value_labels.get(column, {})
        self._from_text_file = bool(table.delimiter)
        self.codes = self._labels.codes
        self.warnings = gathered_warnings()

    def __len__(self) -> int:
        return len(self._labels)

    @cached_property
    def names(self) -> pd.Index:
        """As results show them. Codes that share a label keep their code beside it."""
        codes = self._labels.names
        if not self._text:
            return codes.astype("str") if self._from_text_file else codes
        shared = Counter(self._shown)
        pairs = zip(self._shown, codes, strict=True)
        return pd.Index([text if shared[text] == 1 else f"{text} ({code})" for text, code in pairs])

    def find(self, table: Table, column: Any, among: Array | None = None) -> Array:
        """The place of each of another column's values, or that entry of `among`; -1 if none."""
        return self.match(table, column, among)[0]

    def match(self, table: Table, column: Any, among: Array | None) -> tuple[Array, pd.Series]:
        """What `find` gives, and the cells as they were matched: as codes, or as their labels."""
        cells, where = table.frame[column], table.where(column)
        theirs = table.value_labels.get(column, {})
        if table.delimiter and self._labels.zeros_matter and cells.dtype.kind == "i":
            cells = spelled(cells, where).to_pandas()  # as they stood in the file
        if not (theirs or self._text) or _agree(self._text, theirs):
            return self._labels.find(cells, where, among), cells
        rows, codes = distinct_values(cells, where)
        text = pd.Series([theirs.get(code, code) for code in codes], dtype=object)
        by_label, by_code = (
            self._by_label(text, where),
            self._labels.find(codes.astype(object), where),
        )
        a_label_is_ours = (by_label[codes.isin(list(theirs)).to_numpy()] >= 0).any()
        use_labels = a_label_is_ours or (by_label >= 0).sum() >= (by_code >= 0).sum()
        if use_labels:
            self._refuse_shared(by_label, where)
            cells = text.reindex(rows)
        elif self._text.keys() & theirs.keys():
            self.warnings.append(
                f"{where} has other labels than {self.where[0].lower()}{self.where[1:]}, so they "
                "were matched by code. If each was encoded by itself, that is wrong: decode them."
            )
        places = np.append(by_label if use_labels else by_code, -1)[rows]
        return places if among is None else np.where(places < 0, -1, among[places]), cells

    @cached_property
    def _shown(self) -> list[str]:
        return [str(self._text.get(code, code)) for code in self._labels.names]

    @cached_property
    def _label_index(self) -> IdIndex:
        return IdIndex(pd.Series(self._shown, dtype=object), self.where)

    def _by_label(self, text: pd.Series, where: str) -> Array:
        if not self._text:
            return self._labels.find(text, where)
        index = self._label_index
        owner = np.empty(len(index), np.int32)
        owner[index.codes[index.codes >= 0]] = np.flatnonzero(index.codes >= 0)
        return index.find(text, where, owner)

    def _refuse_shared(self, places: Array, where: str) -> None:
        if not self._text:
            return
        label = self._label_index.codes
        used = np.unique(places[places >= 0])
        if (shared := used[np.bincount(label + 1)[label[used] + 1] > 1]).size:
            raise InputError(
                f"{self.where} gives the label {listed([self._shown[shared[0]]])} to several "
                f"codes, so {where[0].lower()}{where[1:]} cannot be matched by label. Use the same "
                "codes and labels in both."
            )


def _agree(ours: dict[Any, str], theirs: dict[Any, str]) -> bool:
    """Whether two sets of labels are parts of one."""
    common = ours.keys() & theirs.keys()
    apart = {ours[c] for c in ours.keys() - common} & {theirs[c] for c in theirs.keys() - common}
    return bool(common) and not apart and all(ours[code] == theirs[code] for code in common)


def combined(identifiers: list[Identifier]) -> tuple[Array, pd.Index]:
    """Each row's place among the combinations that occur, in order; and their names."""
    first, *others = identifiers
    codes, names = first.codes, first.names
    for other in others:
        present, codes = np.unique(codes * len(other) + other.codes, return_inverse=True)
        pairs = zip(names[present // len(other)], other.names[present % len(other)], strict=True)
        names = pd.Index([f"{outer} / {inner}" for outer, inner in pairs])
    return codes, names
