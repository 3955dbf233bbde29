"""Cells that say whether a pair is linked, and the rows that `where` selects."""

import re
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.ids.identifiers import Identifier
from noisylinks.inputs.ids.spelling import distinct_values
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Table, Wanted, fold
from noisylinks.inputs.variables.missing_codes import codes_for_gaps, holds_code
from noisylinks.options.declare import as_list

NO, YES, BLANK, OTHER = range(4)
_WORDS = {
    YES: re.compile(r"\+?1([.,]0*)?(e\+00)?|true|t|yes|y"),
    NO: re.compile(r"-?0([.,]0*)?(e\+00)?|false|f|no|n"),
    BLANK: re.compile(""),
}
_MOST_MARKS = 1000  # distinct ones, in cells that are yes or no


def marks(cells: pd.Series, table: Table, reading: Reading, labels: Any = None) -> Array:
    """NO, YES, BLANK or OTHER for each cell. A label outranks its code: 2 is often "No"."""
    places, values = distinct_values(cells, table.name)
    values, labels = values[:_MOST_MARKS], labels or {}
    found = np.array([_mark(labels.get(value), value) for value in values], np.int8)
    gaps = codes_for_gaps(table, reading.options)
    found[(found == OTHER) & holds_code(values, gaps, labels)] = BLANK
    found[holds_code(values, as_list(reading.spec.nobody), labels)] = NO
    return np.append(found, np.array([OTHER, BLANK], np.int8))[np.minimum(places, len(found))]


def column_marks(table: Table, column: Any, reading: Reading) -> Array:
    return marks(table.frame[column], table, reading, table.value_labels.get(column))


def _mark(label: str | None, value: object) -> int:
    for text in map(fold, (label, value) if label else (value,)):
        for mark, pattern in _WORDS.items():
            if pattern.fullmatch(text):
                return mark
    return OTHER


def weighted(where: str, value: object, remedy: str = "") -> InputError:
    return InputError(
        f"{where} has weighted links, such as {str(value)!r}. The method is for links that are "
        f"there or not: keep the ones that count as links, and drop the weights.{remedy}"
    )


def where_positions(table: Table, reading: Reading) -> dict[str, int]:
    return Wanted(list(reading.spec.where or {})).locate(table.header, table.name)


def selected(table: Table, reading: Reading) -> Table:
    """The rows that meet every condition of `where`."""
    if not reading.spec.where:
        return table
    chosen = np.ones(len(table.frame), bool)
    for name, column in where_positions(table, reading).items():
        present, asked = Identifier(table, column), as_list(reading.spec.where[name])
        places = present.find(Table("`where`", pd.DataFrame({name: asked}), [name]), name)
        for value, place in zip(asked, places, strict=True):
            never = InputError(
                f"{table.where(column)} is never {listed([value])}; its values are "
                f"{listed(present.names, 10)}. Give one of these in `where`."
            )
            reading.expect(f"{name}={value}", never if place < 0 else None)
        chosen &= np.isin(present.codes, places[places >= 0])
    none = InputError(f"No row of {table.name} meets all the conditions of `where`.")
    reading.expect("where", None if chosen.any() else none)
    reading.set_aside["rows outside `where`"] += int((~chosen).sum())
    return table.with_rows(chosen)
