"""Telling numbers from categories, once the missing codes are out."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, gathered_warnings, listed
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.inputs.variables.column_warnings import ColumnWarnings
from noisylinks.inputs.variables.decimal_mark import decimal_mark
from noisylinks.inputs.variables.dtypes import (
    as_levels,
    as_text,
    holds_dates,
    holds_numbers,
    simplified,
)
from noisylinks.inputs.variables.missing_codes import Code, codes_in_force, holds_code
from noisylinks.inputs.variables.number_parsing import is_quantity, no_numbers, readings
from noisylinks.inputs.variables.variable import Variable, numbers_as_category
from noisylinks.inputs.variables.yes_no import BLANK, NO, YES, marks_of, yes_or_no
from noisylinks.options.data import MISSING

# A column must be numbers, as the outcome or otherwise; or in a formula it stands alone, only
# inside expressions, or only as C(column).
Use = Literal["outcome", "numbers", "alone", "inside", "category"]


class ColumnReader:
    """Reads a table's columns, and keeps what users should hear about them."""

    def __init__(self, table: Table, options: ReadOptions, variables: list[str]) -> None:
        self.table, self.options, self._variables = table, options, variables
        self.notes: list[str] = []
        self.warnings = gathered_warnings(table.warnings)
        self.doubts = ColumnWarnings(table, options, self.warnings)
        self._codes = codes_in_force(table, options)
        self._columns: dict[str, pd.Series] = {}
        self._read: dict[tuple[str, Use], Variable] = {}

    def labels(self, name: str) -> pd.Series:
        """The column without its missing codes, for telling equal values from different ones."""
        column = self._known(name)
        if holds_numbers(column):
            self.doubts.of_numbers(name, _floats(column), as_category=True)
        elif column.dtype.kind == "O":
            if not isinstance(column.dtype, pd.CategoricalDtype):
                column = as_text(column)
                if spelled := readings(column):
                    self.doubts.of_numbers(name, [*spelled.values()][0], as_category=True)
                column = pd.Series(as_levels(column))
            self.doubts.of_levels(name, column.array, alone=False)
        return column

    def is_missing(self, name: str) -> Array:
        return self._known(name).isna().to_numpy()

    def variable(self, name: str, numeric: bool = False, categorical: bool = False) -> pd.Series:
        """The column as floats, or as a pandas category."""
        variable = self.read(name, "numbers" if numeric else "category" if categorical else "alone")
        return pd.Series(variable.shown, name=name)

    def read(self, name: str, use: Use) -> Variable:
        if (name, use) not in self._read:
            column = self._known(name)
            if holds_numbers(column):
                read = self._from_numbers
            elif isinstance(column.dtype, pd.CategoricalDtype):
                read = self._from_category
            elif column.dtype.kind == "O" and column.dtype.type in (str, np.object_):
                read = self._from_text
            elif use == "category":  # such as the day of an interview
                read, column = self._from_text, column.astype(object)
            else:
                where = self.table.where(name)
                raise InputError(f"{where} holds {column.dtype}. Code it as numbers.")
            self._read[name, use] = read(name, column, use)
        return self._read[name, use]

    def _known(self, name: str) -> pd.Series:
        if name not in self._columns:
            column = simplified(self.table.frame[name].reset_index(drop=True))
            self._columns[name] = self._without(self._codes, name, column)
        return self._columns[name]

    def _without(self, codes: Iterable[Code], name: str, column: pd.Series) -> pd.Series:
        labels = self.table.value_labels.get(name, {})
        coded = holds_code(column, codes, labels)
        if coded.any() and self._codes != MISSING:
            coded = coded & ~self._answers_among(coded, name, column)
        if coded.any():
            found = (f"{c:.15g}" if isinstance(c, float) else c for c in column[coded].unique())
            remedy = " If it is a value, set `missing`." if self._codes == MISSING else ""
            self.notes.append(
                f"{listed(found)} in column {name!r} was read as missing in {coded.sum():,} rows."
                + remedy
            )
        return _masked(column, coded)

    def _answers_among(self, coded: Array, name: str, column: pd.Series) -> Array:
        """A code that would leave a yes/no column with one answer is meant for other columns."""
        labels = self.table.value_labels.get(name)
        found = marks_of(column, self.table.where(name), labels, MISSING)
        left = set(np.unique(found[~coded])) - {BLANK}
        if left not in ({NO}, {YES}):
            return np.zeros(len(column), bool)
        answers: Array = coded & (found == 1 - left.pop())
        if answers.any():
            self.notes.append(f"Column {name!r} is yes or no, so `missing` erases neither answer.")
        return answers

    def _from_numbers(self, name: str, column: pd.Series, use: Use) -> Variable:
        numbers, labels = _floats(column), self.table.value_labels.get(name, {})
        if np.isinf(numbers).any():
            raise InputError(f"{self.table.where(name)} has an infinite value. Make it missing.")
        labelled = np.isin(numbers[~np.isnan(numbers)], list(labels)) if labels else np.zeros(1)
        as_category = use == "category" or (use == "alone" and bool(labelled.all()))
        suspect = self.doubts.of_numbers(name, numbers, as_category, is_outcome=use == "outcome")
        if as_category:
            codes = column if column.dtype.kind in "iu" else numbers  # long ones stay apart
            return Variable(numbers, numbers_as_category(codes, labels, whole=True), labels)
        if use == "alone" and labelled.any() and not suspect:
            self.doubts.of_partial_labels(name)
        return Variable(numbers, None, labels)

    def _from_category(self, name: str, column: pd.Series, use: Use) -> Variable:
        levels = column.array.remove_unused_categories()
        names = simplified(pd.Series(levels.categories))
        if not holds_numbers(names):
            if use == "alone":
                self.doubts.of_dates(name, levels, stored=False, chosen=True)
            return self._from_levels(name, levels, use, alone=names.dtype == object)
        numbers = pd.Series(np.append(_floats(names), np.nan)[levels.codes])
        # pandas.read_stata makes a category of numbers as soon as one missing code has a label.
        if use in ("outcome", "numbers") or any(isinstance(c, str) for c in column.cat.categories):
            return self._from_numbers(name, numbers, use)
        self.doubts.of_numbers(name, _floats(numbers), as_category=use != "inside")
        return Variable(_floats(numbers), levels)

    def _from_text(self, name: str, column: pd.Series, use: Use) -> Variable:
        # Among numbers, the default words can mean nothing else, whatever `missing` lists.
        words = () if use == "category" or self._codes == MISSING else MISSING
        rest = _masked(column, holds_code(column, words))
        numbers = rest if holds_numbers(rest) else self._spelled(name, as_text(rest), use)
        if numbers is not None:
            self._without(words, name, column)
            return self._from_numbers(name, self._without(self._codes, name, numbers), use)
        levels = as_levels(as_text(column))
        if use == "alone":
            self.doubts.of_dates(name, levels, stored=holds_dates(column))
        if use in ("alone", "inside"):
            quantities = np.append(is_quantity(pd.Series(levels.categories)), False)[levels.codes]
            if quantities.sum() > levels.notna().sum() / 2:
                raise self._no_number(name, levels, f", or write C({name}) if it is a category")
        return self._from_levels(name, levels, use, alone=True)

    def _from_levels(self, name: str, levels: pd.Categorical, use: Use, alone: bool) -> Variable:
        if use not in ("outcome", "numbers"):
            self.doubts.of_levels(name, levels, alone=alone and use == "alone")
            return Variable(yes_or_no(levels), levels)
        levels = self._without(MISSING, name, pd.Series(levels)).array.remove_unused_categories()
        if (answers := yes_or_no(levels)) is None:
            raise self._no_number(name, levels, "")
        return Variable(answers)

    def _no_number(self, name: str, levels: pd.Categorical, remedy: str) -> InputError:
        odd = no_numbers(pd.Series(levels.categories.map(str)))
        if odd.empty:
            return InputError(f"{self.table.where(name)} is a category. Code it as numbers.")
        return InputError(
            f"{self.table.where(name)} has {listed(odd, 3)} where a number is expected. Correct "
            f"it, or list it in `missing`{remedy}."
        )

    def _spelled(self, name: str, text: pd.Series, use: Use) -> pd.Series | None:
        """The text as numbers, if that is what it holds."""
        if (use == "category" and not self.table.untyped) or not (found := readings(text)):
            return None
        # In a table that has types, numbers are text for a reason, unless a code made them so.
        explained = self.table.untyped or text.count() < simplified(self.table.frame[name]).count()
        if not explained and yes_or_no(as_levels(text)) is None:
            in_formula = use in ("alone", "inside")
            remedy = f", or write C({name}) if it is a category" if in_formula else ""
            raise InputError(
                f"{self.table.where(name)} holds numbers as text. Convert it with "
                f"{self.table.to_numbers}{remedy}."
            )
        others = map(self._known, self._variables)
        mark = decimal_mark(self.table, text.rename(name), found, self.options.decimal, others)
        numbers = pd.Series(found[mark])
        # As categories, 1.1 and 1.10 are two.
        return numbers if use != "category" or numbers.nunique() == text.nunique() else None


def _floats(column: pd.Series) -> Array:
    if isinstance(column.dtype, np.dtype):
        return column.to_numpy("float64")
    return column.to_numpy("float64", na_value=np.nan)


def _masked(column: pd.Series, unknown: Array) -> pd.Series:
    if not unknown.any():
        return column
    if column.dtype.kind in "iu":
        column = column.convert_dtypes()  # floats would round long ones
    column = column.mask(unknown)
    return simplified(column) if column.dtype == object else column
