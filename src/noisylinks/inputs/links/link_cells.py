"""Cells that say whether a pair is linked, and the rows that `where` selects."""

from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.ids.identifiers import Identifier
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Table, Wanted, fold
from noisylinks.inputs.variables.missing_codes import codes_for_gaps
from noisylinks.inputs.variables.yes_no import NO, OTHER, YES, mark, marks_of
from noisylinks.options.declare import as_list


def marks(cells: pd.Series, table: Table, reading: Reading, labels: Any = None) -> Array:
    """NO, YES, BLANK or OTHER for each cell."""
    gaps = codes_for_gaps(table, reading.options)
    return marks_of(cells, table.name, labels, gaps, as_list(reading.spec.nobody))


def column_marks(table: Table, column: Any, reading: Reading) -> Array:
    return marks(table.frame[column], table, reading, table.value_labels.get(column))


def weighted(where: str, value: object, remedy: str = "") -> InputError:
    return InputError(
        f"{where} has weighted links, such as {str(value)!r}. The method is for links that are "
        f"there or not: keep the ones that count as links, and drop the weights.{remedy}"
    )


def where_positions(table: Table, reading: Reading) -> dict[str, int]:
    return Wanted(list(reading.spec.where or {})).locate(table.header, table.name)


def _same_answer(table: Table, column: int, value: object, reading: Reading) -> Array:
    """The rows that say yes, or no, in other words than `value` does. F may be female."""
    found, asked = column_marks(table, column, reading), mark(value)
    if asked not in (NO, YES) or OTHER in found or fold(value) in ("t", "f", "y", "n"):
        return np.zeros(len(found), bool)
    return found == asked


def selected(table: Table, reading: Reading) -> Table:
    """The rows that meet every condition of `where`."""
    if not reading.spec.where:
        return table
    chosen = np.ones(len(table.frame), bool)
    for name, column in where_positions(table, reading).items():
        present, asked = Identifier(table, column), as_list(reading.spec.where[name])
        places = present.find(Table("`where`", pd.DataFrame({name: asked}), [name]), name)
        rows = np.isin(present.codes, places[places >= 0])
        for value, place in zip(asked, places, strict=True):
            alike = _same_answer(table, column, value, reading) if place < 0 else rows
            rows = rows | alike
            never = InputError(
                f"{table.where(column)} is never {listed([value])}; its values are "
                f"{listed(present.names, 10)}. Give one of these in `where`."
            )
            reading.expect(f"{name}={value}", None if alike.any() else never)
        chosen &= rows
    none = InputError(f"No row of {table.name} meets all the conditions of `where`.")
    reading.expect("where", None if chosen.any() else none)
    reading.set_aside["rows outside `where`"] += int((~chosen).sum())
    return table.with_rows(chosen)
