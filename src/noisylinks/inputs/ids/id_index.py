"""Ids and other labels, matched across tables that spell them differently."""

from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.ids.spelling import (
    as_integers,
    as_numerals,
    distinct_values,
    spelled,
    without_points,
)
from noisylinks.inputs.ids.text_index import TextIndex
from noisylinks.threads import each, looked_up

_WHOLE = r"^-?\d{1,18}$"
_MANY, _PIECE = 10_000, 2**19  # cells


class IdIndex:
    """The distinct values of a column in sorted order, and each row's place among them.

    12, "12" and "12.0" are one label. So are "007" and 7, unless the column itself has both.
    """

    def __init__(self, column: pd.Series, where: str) -> None:
        self.zeros_matter = False
        self.codes: Array  # -1 is missing
        if column.dtype == np.int64 and _are_dense(values := column.to_numpy(), len(column)):
            present = np.bincount(values) > 0
            self.codes = (np.cumsum(present) - 1)[values]
            self._keys = self._shown = pa.array(np.flatnonzero(present))
            return
        codes, distinct = distinct_values(column, where)
        if (whole := as_integers(distinct, where)) is not None:
            shown = keys = pa.array(whole)
        else:
            shown = spelled(distinct, where)
            keys = as_numerals(shown)
            if keys is not shown and len(keys.unique()) < len(shown.unique()):
                self.zeros_matter, keys = True, shown
            elif pc.all(pc.match_substring_regex(keys, _WHOLE), min_count=0).as_py():
                keys = keys.cast(pa.int64())
        places, first = _ranked(keys)
        self.codes = np.append(places, -1)[codes]
        self._keys, self._shown = keys.take(first), shown.take(first)

    def __len__(self) -> int:
        return len(self._keys)

    @cached_property
    def names(self) -> pd.Index:
        return pd.Index(self._shown.to_pandas())

    def find(self, column: pd.Series, where: str, among: Array | None = None) -> Array:
        """The place of each of another column's values, or that entry of `among`; -1 if none."""
        among = np.arange(len(self), dtype=np.int32) if among is None else among
        if self.zeros_matter and column.dtype.kind in "iuf":
            raise InputError(
                f"{where} holds numbers, but the node table has ids that differ only in leading "
                "zeros or the like, such as 07 and 7. Save the column as text."
            )
        whole = as_integers(column, where) if self._keys.type == pa.int64() else None
        if whole is None:
            return _taken(among, self._find_text(column, where))
        found = self._find_integers(whole, among)
        if column.dtype != np.int64 and column.hasnans:
            found[column.isna().to_numpy()] = -1
        return found

    def _find_integers(self, values: Array, among: Array) -> Array:
        known = self._keys.to_numpy()
        if not _are_dense(known, len(values)):
            return _taken(among, self._index.get_indexer(values))
        table = np.full(known[-1] + 2, -1, among.dtype)
        table[known] = among
        found = looked_up(table, values, threads=4)
        if known[0] == 0 and values.min(initial=0) < 0:
            found[values < 0] = -1
        return found

    def _find_text(self, column: pd.Series, where: str) -> Array:
        """Most cells of a long column are spelt as in this one, and need no closer look."""
        if len(column) < _MANY or not pd.api.types.is_string_dtype(column):
            return self._find_by_spelling(column, where)
        cells = pa.table([pa.array(column, pa.large_string(), from_pandas=True)], ["cells"])
        cells = [batch[0] for batch in cells.to_batches(_PIECE)]
        found = np.concatenate(each(self._as_spelt.find, cells, len(column)))
        if (rest := np.flatnonzero(found < 0)).size:
            found[rest] = self._find_by_spelling(column.iloc[rest], where)
        return found

    def _find_by_spelling(self, column: pd.Series, where: str) -> Array:
        codes, distinct = distinct_values(column, where)
        text = spelled(distinct, where)
        keys = text if self.zeros_matter else as_numerals(text)
        found = self._text_index.get_indexer(_objects(keys))
        if (found < 0).any() and self._any_case.is_unique:
            found = self._any_case.get_indexer(_objects(pc.utf8_lower(keys)))
        if (found < 0).any():
            found = self._as_thousands(text, found)
        return _taken(found, codes)

    def _as_thousands(self, text: pa.Array, found: Array) -> Array:
        """Points in either column separate thousands if more of the values are then found."""
        theirs, ours = without_points(text), self._without_points
        if theirs is text and ours is None:
            return found
        index = self._text_index if ours is None else ours
        again = index.get_indexer(_objects(as_numerals(theirs))) if index.is_unique else found
        return again if (again >= 0).sum() > (found >= 0).sum() else found

    @cached_property
    def _without_points(self) -> pd.Index | None:
        if self._shown.type == pa.int64() or (plain := without_points(self._shown)) is self._shown:
            return None
        return _objects(as_numerals(plain))

    @cached_property
    def _as_spelt(self) -> TextIndex:
        return TextIndex(self._shown.cast(pa.large_string()))

    @cached_property
    def _index(self) -> pd.Index:
        return pd.Index(self._keys.to_numpy())

    @cached_property
    def _text_index(self) -> pd.Index:
        return _objects(self._keys.cast(pa.large_string()))

    @cached_property
    def _any_case(self) -> pd.Index:
        return _objects(pc.utf8_lower(self._keys.cast(pa.large_string())))


def _are_dense(ids: Array, cells: int) -> bool:
    """Whether a table with an entry for every number pays. It is much faster than hashing."""
    return bool(len(ids) and ids.min() >= 0 and ids.max() <= 4 * cells)


def _ranked(keys: pa.Array) -> tuple[Array, Array]:
    """Each key's place among the distinct ones in order, or -1 if null; and one holder of each."""
    order = pc.sort_indices(keys).to_numpy()[: len(keys) - keys.null_count].astype(np.intp)
    ordered = keys.take(order)
    is_new = np.ones(len(order), bool)
    is_new[1:] = pc.not_equal(ordered[1:], ordered[:-1]).to_numpy(zero_copy_only=False)
    places = np.full(len(keys), -1)
    places[order] = np.cumsum(is_new) - 1
    return places, order[is_new]


def _taken(entries: Array, places: Array) -> Array:
    if not len(entries):
        return np.full(len(places), -1, entries.dtype)
    found = entries.take(places)
    found[places < 0] = -1
    return found


def _objects(text: pa.Array) -> pd.Index:
    return pd.Index(text.to_numpy(zero_copy_only=False), dtype=object)
