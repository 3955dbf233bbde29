"""Ids and other labels, matched across tables that spell them differently."""

import numpy as np
import pandas as pd

from noisylinks.errors import InputError
from noisylinks.inputs.table import trimmed
from noisylinks.method.groups import Array

_WHOLE = r"-?\d{1,18}"


class Labels:
    """The distinct values of a column in sorted order, and each row's place among them.

    12, "12" and "12.0" are one label. So are "007" and 7, unless the column itself has both.
    """

    def __init__(self, column: pd.Series, where: str) -> None:
        codes, distinct = pd.factorize(column)
        keys = _keys(distinct, where)
        self._zeros_matter = False
        if keys.dtype.kind != "i":
            loose = _without_leading_zeros(keys)
            self._zeros_matter = loose.nunique() < keys.nunique()
            shown, keys = keys, keys if self._zeros_matter else loose
            if not self._zeros_matter and keys.dropna().str.fullmatch(_WHOLE).all():
                keys = keys.astype("Int64")
        else:
            shown = keys
        places, self._index = pd.factorize(keys, sort=True)
        self.codes: Array = np.append(places, -1)[codes]  # -1 is missing
        first = np.empty(len(self._index), int)
        first[places[places >= 0]] = np.flatnonzero(places >= 0)
        self.names = pd.Index(shown.iloc[first])

    def __len__(self) -> int:
        return len(self._index)

    def find(self, column: pd.Series, where: str, among: Array | None = None) -> Array:
        """The place of each of another column's values, or that entry of `among`; -1 if none."""
        among = np.arange(len(self), dtype=np.int32) if among is None else among
        among = np.append(among, among.dtype.type(-1))
        numeric = self._index.dtype.kind == "i"
        if numeric and isinstance(column.dtype, np.dtype) and column.dtype.kind == "i":
            return self._find_integers(column.to_numpy(np.int64), among)
        if self._zeros_matter and column.dtype.kind in "iuf":
            raise InputError(
                f"{where} holds numbers, but the node table has ids that differ only in leading "
                "zeros, such as 07 and 7. Save the column as text."
            )
        codes, distinct = pd.factorize(column)
        keys = _keys(distinct, where).astype("str")
        if not self._zeros_matter:
            keys = _without_leading_zeros(keys)
        if numeric:
            keys = keys.where(keys.str.fullmatch(_WHOLE)).astype("Int64")
        return among[np.append(self._index.get_indexer(keys), -1)][codes]

    def _find_integers(self, values: Array, among: Array) -> Array:
        known = self._index.to_numpy(np.int64)
        if not len(known) or known[0] < 0 or known[-1] > 16 * len(known) + 2**20:
            return among[pd.Index(known).get_indexer(values)]
        # Ids are dense enough for a direct table, which is several times faster than hashing.
        table = np.full(known[-1] + 2, -1, among.dtype)
        table[known] = among[:-1]
        found = table.take(values, mode="clip")
        if known[0] == 0 and values.min(initial=0) < 0:
            found[values < 0] = -1
        return found


def _keys(distinct: pd.Index, where: str) -> pd.Series:
    values = pd.Series(np.asarray(distinct) if distinct.dtype == "category" else distinct)
    if values.dtype.kind == "f":
        if (values.abs() >= 2 ** (24 if values.dtype.itemsize == 4 else 53)).any():
            raise InputError(f"{where} has ids too long for floating point. Save them as text.")
        if (values == values.round()).all():
            return values.astype("int64")
    if values.dtype.kind == "i":
        return values.astype("int64")
    text = trimmed(values)
    if text.str.fullmatch(r"\d[.,]\d+E\+\d\d").any():
        raise InputError(
            f"{where} has ids such as 1.2E+15, which a spreadsheet has rounded. Save them as text."
        )
    return text.str.replace(r"^(-?\d+)[.,]0{1,2}$", r"\1", regex=True)


def _without_leading_zeros(keys: pd.Series) -> pd.Series:
    return keys.str.replace(r"^(-?)0+(\d+)$", r"\1\2", regex=True)
