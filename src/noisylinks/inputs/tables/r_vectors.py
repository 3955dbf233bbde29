"""R's vectors as pandas columns.

rdata parses a file into a tree, and runs nothing in it. Its own conversion would drop value labels,
and convert every object, so that one odd column could block a file.
"""

from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError
from noisylinks.inputs.tables.contents import check_unpacked_size
from noisylinks.inputs.tables.decoding import decoded

_DAY, _LAST_SECOND = 86_400, 9e9  # that every pandas can hold


class NoVectorError(InputError):
    """A function or the like, where values were expected."""


class Vectors:
    """Those of one file."""

    def __init__(self, name: str, encoding: str | None) -> None:
        self.name, self._encoding = name, encoding
        self.guessed_encoding = False
        self._expanded = 0  # bytes

    def attributes(self, node: Any) -> dict[str, Any]:
        node = _resolved(node)
        return self.pairs(node.value[2] if kind_of(node) == "ALTREP" else node.attributes)

    def pairs(self, node: Any) -> dict[str, Any]:
        """A pairlist, in which R keeps attributes and the objects of a workspace."""
        found = {}
        while node is not None and kind_of(node) == "LIST":
            [name] = self._text([_resolved(node.tag).value.value])
            found[str(name)], node = node.value
        return found

    def words(self, node: Any, attribute: str) -> list[Any]:
        given = self.attributes(node).get(attribute)
        return [] if given is None else self.plain(given).tolist()

    def items(self, node: Any) -> list[Any] | None:
        """Those of a list; None for anything else."""
        while kind_of(node) == "ALTREP" and _compact_kind(node).startswith("wrap"):
            node = node.value[1].value[0]
        return node.value if kind_of(node) == "VEC" else None

    def plain(self, node: Any) -> pd.Series:
        """The values alone, whatever their class."""
        match kind_of(node):
            case "ALTREP":
                return self._from_compact(node)
            case "STR":
                return pd.Series(self._text(node.value), dtype=object)
            case "INT" | "LGL" if np.ma.is_masked(node.value):
                nullable = pd.Series(node.value.data).convert_dtypes()
                return nullable.mask(node.value.mask)
            case "INT" | "LGL" | "REAL" | "CPLX":
                return pd.Series(np.asarray(node.value))
            case "NILVALUE":
                return pd.Series([], dtype=object)
        raise NoVectorError(f"{self.name} has an object that is no vector where one is expected.")

    def column(self, node: Any) -> tuple[pd.Series, dict[Any, str]]:
        """The values as their class means them, and their value labels."""
        classes, attributes = self.words(node, "class"), self.attributes(node)
        cells = self.plain(node)
        if "factor" in classes:
            places, levels = pd.factorize(self.plain(attributes["levels"]))  # NA may be a level
            codes = np.append(-1, places)[cells.to_numpy(np.int64, na_value=0)]
            return pd.Series(pd.Categorical.from_codes(codes, levels, "ordered" in classes)), {}
        if "integer64" in classes:  # whole numbers in the bits of floating-point ones
            whole = cells.to_numpy().view(np.int64)
            return pd.Series(pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)), {}
        if "Date" in classes or "POSIXct" in classes:
            seconds = cells.astype(float) * (_DAY if "Date" in classes else 1)
            fits = not (seconds.abs() > _LAST_SECOND).any()
            return pd.to_datetime(seconds, unit="s") if fits else cells, {}
        # As the packages haven and foreign bring them from Stata and SPSS.
        if codes_for_missing := self.words(node, "na_values"):
            cells = cells.mask(cells.isin(codes_for_missing))
        if bounds := self.words(node, "na_range"):
            cells = cells.mask(cells.between(*bounds).fillna(False))
        return cells, self._labels(attributes.get("labels", attributes.get("value.labels")))

    def _labels(self, node: Any) -> dict[Any, str]:
        if node is None or self.items(node) is not None:
            return {}
        pairs = zip(self.plain(node).tolist(), self.words(node, "names"), strict=False)
        return {code: label for code, label in pairs if pd.notna(code) and label}

    def _from_compact(self, node: Any) -> pd.Series:
        """R stores 1:n by its ends, so a few bytes can stand for any length."""
        kind, state = _compact_kind(node), node.value[1]
        if kind in ("compact_intseq", "compact_realseq"):
            count, start, step = map(int, state.value)
            self._expanded += 8 * max(count, 0)
            check_unpacked_size(self._expanded, self.name)
            return pd.Series(start + step * np.arange(count))
        if kind.startswith("wrap"):
            return self.plain(state.value[0])
        if kind == "deferred_string":  # as.character() of numbers
            numbers = self.plain(state.value[0]).astype(object)
            return numbers.map("{:.15g}".format, na_action="ignore").astype(object)
        raise NoVectorError(
            f"{self.name} has a vector of the unknown kind {kind!r}. Save it as CSV."
        )

    def _text(self, cells: list[bytes | None]) -> list[str | None]:
        text, guessed = decoded(filter(None, cells), self._encoding)
        self.guessed_encoding |= guessed
        return [None if cell is None else text.get(cell, "") for cell in cells]


def kind_of(node: Any) -> str:
    return str(node.info.type.name)


def _resolved(node: Any) -> Any:
    return node.referenced_object if kind_of(node) == "REF" else node


def _compact_kind(node: Any) -> str:
    return str(_resolved(node.value[0].value[0]).value.value.decode())
