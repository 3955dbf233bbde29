"""Telling numbers from categories, and reading numbers as they were spelled."""

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.table import ReadOptions, Table, is_text, trimmed

_SPELLINGS = {
    point: rf"[+-]?((\d+|[1-9]\d{{0,2}}([{thousands} ']\d{{3}})+)(\{point}\d*)?|\{point}\d+)"
    r"([eE][+-]?\d+)?"
    for point, thousands in (".,", ",.")
}
# Looks like a quantity, though it may not be readable as one: $12, 5%, (3), 1.2.3, inf.
_QUANTITY = r"(?i)[-+($€£₹ ]*([\d.,' ]*\d[\d.,' ]*(e[+-]?\d+)?|inf)[%)$€£₹ ]*"
_TRUTH = {"true": "1", "false": "0"}


class Values:
    """Reads a table's columns, and keeps notes of what it took as missing."""

    def __init__(self, table: Table, options: ReadOptions, variables: list[str]) -> None:
        self.table, self.options = table, options
        self.notes: list[str] = []
        self._text = {
            name: self._without_missing(name) for name in variables if is_text(table.frame[name])
        }

    def _without_missing(self, name: str) -> pd.Series:
        text = trimmed(self.table.frame[name])
        marked = text.isin(self.options.missing) & self.table.untyped
        if marked.any():
            self.notes.append(
                f"{listed(text[marked].unique())} in column {name!r} was read as missing in "
                f"{marked.sum():,} rows. If it is a value, set `missing`."
            )
        return text.mask(marked)

    def labels(self, name: str) -> pd.Series:
        """The column as it stands, for telling equal values from different ones."""
        return self._text.get(name, self.table.frame[name])

    def variable(self, name: str, numeric: bool = False, categorical: bool = False) -> pd.Series:
        """The column as floats, or as a pandas category."""
        column = self.table.frame[name]
        if name in self.table.value_labels and not numeric:
            column = self._with_labels(name, categorical)
        elif name in self._text:
            column = self._from_text(name, numeric, categorical)
        if isinstance(column.dtype, pd.CategoricalDtype):
            if not numeric:
                return column
            if not pd.api.types.is_numeric_dtype(column.cat.categories):
                raise InputError(f"{self.table.where(name)} is a category. Code it as numbers.")
        elif column.dtype.kind not in "biuf":
            raise InputError(f"{self.table.where(name)} holds {column.dtype}. Code it as numbers.")
        numbers = column.astype("float64")
        if np.isinf(numbers).any():
            raise InputError(f"{self.table.where(name)} has an infinite value. Make it missing.")
        if not categorical:
            return numbers
        levels = np.unique(numbers.dropna())
        whole = (levels == np.round(levels)).all()
        return numbers.astype("category").cat.rename_categories(int if whole else float)

    def _with_labels(self, name: str, categorical: bool) -> pd.Series:
        codes, labels = self.table.frame[name], self.table.value_labels[name]
        levels = sorted(codes.dropna().unique())
        if labels and len(labels) < len(levels) and not categorical:
            raise InputError(
                f"{self.table.where(name)} labels only some values, such as "
                f"{listed(labels.values(), 1)}. Make them missing, or write C({name})."
            )
        if not labels:
            return codes
        names = {code: labels.get(code, f"{code:g}") for code in levels}
        return codes.map(names).astype(pd.CategoricalDtype(list(names.values())))

    def _from_text(self, name: str, numeric: bool, categorical: bool) -> pd.Series:
        inferred = self.table.frame[name].convert_dtypes()
        if inferred.dtype.kind in "biuf":
            return inferred
        text, where = self._text[name], self.table.where(name)
        spelled = _plain(text)
        distinct = spelled.dropna().drop_duplicates()
        points = _readable_with(distinct)
        if points and self.table.untyped:
            numbers = _numbers(spelled, self._decimal_point(name, distinct, points))
            # As categories, 1.1 and 1.10 are two.
            if not categorical or numbers.nunique() == text.nunique():
                return numbers
        mostly_numbers = spelled.dropna().str.fullmatch(_QUANTITY).mean() > 0.5
        if categorical or not (numeric or points or mostly_numbers):
            return text.astype("category")
        remedy = "" if numeric else f", or write C({name}) if it is a category"
        if points:
            raise InputError(f"{where} holds numbers as text. Use pandas.to_numeric{remedy}.")
        fits = max((distinct.str.fullmatch(s) for s in _SPELLINGS.values()), key=pd.Series.sum)
        raise InputError(
            f"{where} has {listed(distinct[~fits], 3)} where a number is expected. Correct it, "
            f"or list it in `missing`{remedy}."
        )

    def _decimal_point(self, name: str, distinct: pd.Series, points: list[str]) -> str:
        chosen = self.options.decimal
        if chosen is not None and chosen not in points:
            odd = distinct[~distinct.str.fullmatch(_SPELLINGS[chosen])]
            raise InputError(
                f"{self.table.where(name)} has {listed(odd, 1)}, which is no number with "
                f"decimal={chosen!r}. Correct it, or leave `decimal` out."
            )
        marked = distinct[distinct.str.contains(r"[.,]")]
        if chosen or len(points) == 1 or marked.empty:
            return chosen or points[0]
        # Every value reads both ways, as 1.234 does. The other columns may settle it.
        readings = (_readable_with(_plain(text).dropna()) for text in self._text.values())
        evidence = {reading[0] for reading in readings if len(reading) == 1}
        if len(evidence) == 1:
            return evidence.pop()
        if not evidence and self.table.delimiter != ";" and not marked.str.contains(",").any():
            return "."
        raise InputError(
            f"{self.table.where(name)} is ambiguous: the mark in {listed(marked, 1)} may be a "
            "decimal point or separate thousands. Set `decimal` to '.' or ','."
        )


def _plain(text: pd.Series) -> pd.Series:
    spelled = text.str.replace("\u2212", "-")
    lower = spelled.str.lower()
    return spelled.mask(lower.isin(_TRUTH), lower.replace(_TRUTH))


def _readable_with(values: pd.Series) -> list[str]:
    return [point for point, pattern in _SPELLINGS.items() if values.str.fullmatch(pattern).all()]


def _numbers(spelled: pd.Series, point: str) -> pd.Series:
    separators = "[, ']" if point == "." else "[. ']"
    return spelled.str.replace(separators, "", regex=True).str.replace(",", ".").astype("float64")
