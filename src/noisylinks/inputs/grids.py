"""A matrix in a file or a DataFrame, with ids along both sides, along one, or along neither."""

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError
from noisylinks.inputs.id_spelling import as_numerals, spelled
from noisylinks.inputs.marks import BLANK, OTHER, YES, marks, weighted, where_positions
from noisylinks.inputs.matrices import FOR_NO_LINK, nodes_by_position, remark_on_order
from noisylinks.inputs.reading import NOBODY, STRANGER, Ends, Reading, loose
from noisylinks.inputs.table import Table, fold
from noisylinks.method.groups import Array

_SMALLEST = 3


@dataclass(frozen=True, eq=False)
class Grid:
    table: Table
    columns: list[int]  # those of the cells
    row_ids: int | None  # the column that has them
    column_ids: list[Any] | None  # None: the header is the first row of cells


def as_grid(table: Table, reading: Reading) -> Grid | None:
    """None if the table is not laid out as a matrix."""
    keys = list(reading.group_positions(table).values())
    rest = [k for k in table.frame if k not in (*keys, *where_positions(table, reading).values())]
    if len(rest) < _SMALLEST or len(table.frame) < _SMALLEST - 1:
        return None
    leading: list[int] = []
    while rest and len(leading) < 3 and _tells_rows_apart(table, rest[0], keys, reading):
        leading.append(rest.pop(0))
    while rest and not fold(table.header[rest[-1]]) and _is_empty(table.frame[rest[-1]]):
        rest.pop()  # a delimiter at the end of each line
    if len(rest) < _SMALLEST:
        return None
    header = [table.header[k] for k in rest]
    rows = len(table.frame)
    if table.untyped and rows + 1 == len(rest) and len(set(map(fold, header))) < len(header):
        return Grid(table, rest, leading[-1] if leading else None, None)
    for k in reversed(leading):
        if ids := _ids_in(header, set(_keys(table.frame[k], table.where(k)))):
            return Grid(table, rest, k, ids)
    named = [k for k in leading if not _only_counts(table, k)]
    if share_of_ids(header, reading) > 0.5 and (named or rows == len(rest)):
        return Grid(table, rest, named[0] if named else None, header)
    if rows == len(rest) and not named:
        return Grid(table, rest, None, _unprefixed(header))
    return None


def share_of_ids(cells: Any, reading: Reading) -> float:
    table = loose(reading.name, cells)
    return float((reading.roster.ids.find(table, "id") >= 0).mean()) if len(table.frame) else 0.0


def read_grid(grid: Grid, reading: Reading) -> Ends:
    table = grid.table
    reading.spec.refuse(f"{table.name} is a matrix", "link")
    found = _marks(grid, reading)
    rows, columns = np.nonzero(found == YES)
    if _has_no_ids(grid, reading):
        nodes = nodes_by_position(len(grid.columns), table.name, reading)
        remark_on_order(reading)
        return Ends(nodes[rows], nodes[columns])
    reading.spec.refuse(f"{table.name} has ids", "position")
    ids = grid.column_ids
    own: str | int
    if grid.row_ids is None:
        sides, own = loose(table.name, ids), "id"
    elif ids is None:
        ids, own = [table.header[grid.row_ids], *table.frame[grid.row_ids]], "id"
        sides = loose(table.name, ids)
    else:
        sides, own = table, grid.row_ids
    scope = reading.scope(table)
    sources = reading.nodes(sides, own, scope)
    named = pd.Categorical.from_codes(*_as_categories(ids, columns))
    at_links = {name: np.broadcast_to(places, len(found))[rows] for name, places in scope.items()}
    targets = Table(
        table.name, pd.DataFrame({"id": named}), ["id"], guessed_encoding=table.guessed_encoding
    )
    return Ends(sources[rows], reading.nodes(targets, "id", at_links))


def _as_categories(ids: Any, columns: Array) -> tuple[Array, Any]:
    places, names = pd.factorize(pd.Series(list(map(str, ids)), dtype=object))
    return places[columns], names


def _marks(grid: Grid, reading: Reading) -> Array:
    table = grid.table
    cells = table.frame[grid.columns].to_numpy()
    found = marks(pd.Series(cells.ravel()), table, reading).reshape(cells.shape)
    if grid.column_ids is None:
        first = pd.Series([table.header[k] for k in grid.columns], dtype=object)
        found = np.vstack([marks(first, table, reading), found])
    if len(found) == len(grid.columns) and not (found.diagonal() <= YES).any():
        np.fill_diagonal(found, 0)  # a dash, a cross or nothing
    if (odd := np.argwhere(found == OTHER)).size:
        row, column = odd[0]
        row -= grid.column_ids is None
        value = table.header[grid.columns[column]] if row < 0 else cells[row, column]
        raise weighted(table.name, value, FOR_NO_LINK)
    if (found < YES).any():  # otherwise a blank is how the table says no
        reading.set_aside["pairs without an answer"] += int(np.count_nonzero(found == BLANK))
    return found


def _has_no_ids(grid: Grid, reading: Reading) -> bool:
    """pandas and R number the sides of a matrix without names, and numbers may look like ids."""
    if grid.column_ids is None:
        return grid.row_ids is None
    counted = _counts(_keys(pd.Series(grid.column_ids, dtype=object), grid.table.name))
    if not counted or len(grid.table.frame) != len(grid.columns):
        return False
    if grid.row_ids is not None and not _only_counts(grid.table, grid.row_ids):
        return False
    if reading.spec.position:
        return True
    probe = replace(reading, strangers={})
    nodes = probe.nodes(loose(grid.table.name, grid.column_ids), "id", probe.scope(grid.table))
    if len(nodes) == len(reading.rows) and ((nodes <= STRANGER) | (nodes == NOBODY)).any():
        if grid.table.header[1:] == list(range(len(nodes))):  # a DataFrame without any labels
            return True
        raise InputError(
            f"The rows and columns of {grid.table.name} are numbered from {grid.column_ids[0]}, "
            "and not all of these numbers are ids. Put the ids in their place, or give the node "
            "table's column that has each node's row as the measure's `position` (--position)."
        )
    return False


def _tells_rows_apart(table: Table, column: int, groups: list[int], reading: Reading) -> bool:
    top = table.frame[[*groups, column]].head(1000)
    if not fold(table.header[column]) or fold(table.header[column]) == fold(
        reading.roster.id_column
    ):
        return OTHER in marks(top[column], table, reading) or not table.untyped
    return not top.astype("str").duplicated().any() and OTHER in marks(top[column], table, reading)


def _is_empty(column: pd.Series) -> bool:
    return bool((column.isna() | (column.astype("str") == "")).all())


def _keys(cells: pd.Series, where: str) -> list[str | None]:
    return as_numerals(spelled(cells, where)).to_pylist()


def _ids_in(header: list[Any], row_ids: set[str | None]) -> list[Any] | None:
    """The header as ids, if it is much like the rows' ids. R and Stata put a letter before 12."""
    names = list(map(str, header))
    prefix = os.path.commonprefix(names).rstrip("0123456789")
    for ids in (header, *([name[k + 1 :] for name in names] for k in range(len(prefix)))):
        keys = set(_keys(pd.Series(ids, dtype=object), "The header"))
        if len(keys & row_ids) > min(len(keys), len(row_ids)) / 2:
            return ids
    return None


def _unprefixed(header: list[Any]) -> list[Any]:
    names = list(map(str, header))
    prefix = os.path.commonprefix(names).rstrip("0123456789")
    numbers = [name.removeprefix(prefix) for name in names]
    return numbers if prefix and all(number.isdigit() for number in numbers) else header


def _counts(keys: list[str | None]) -> bool:
    return any(keys == [str(k + start) for k in range(len(keys))] for start in (0, 1))


def _only_counts(table: Table, column: int) -> bool:
    """Row names that a program made up. A DataFrame's other unnamed index may be ids."""
    unnamed = fold(table.header[column]) in ("", "unnamed: 0")
    return unnamed and _counts(_keys(table.frame[column], table.where(column)))
