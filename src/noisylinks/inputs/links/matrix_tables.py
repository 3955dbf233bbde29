"""A measure as a matrix in a file or a DataFrame."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.link_cells import marks, weighted
from noisylinks.inputs.links.matrix_arrays import (
    CELLS_AT_ONCE,
    FOR_NO_LINK,
    nodes_by_position,
    remark_on_order,
)
from noisylinks.inputs.links.matrix_detection import Grid, counts, only_counts
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.nodes.roster import LEFT_OUT
from noisylinks.inputs.tables.table import loose
from noisylinks.inputs.variables.yes_no import BLANK, NO, OTHER, YES, mark


def read_grid(grid: Grid, reading: Reading) -> Ends:
    table = grid.table
    reading.spec.refuse(f"{table.name} is a matrix", "link")
    if grid.unread:
        names = listed(map(table.title, grid.unread))
        reading.notes.append(
            f"In the matrix of {reading.title}, {names} is no id, and was not read."
        )
    found = _marks(grid, reading)
    rows, columns = np.nonzero(found == YES)
    if _has_no_ids(grid, reading):
        nodes = nodes_by_position(len(grid.columns), table.name, reading)
        remark_on_order(reading)
        return Ends(nodes[rows], nodes[columns])
    reading.spec.refuse(f"{table.name} has ids", "position")
    ids, side, scope = grid.column_ids, grid.row_ids, reading.scope(table)
    if ids is None and side is not None:
        ids, side = list(map(str, [table.header[side], *table.frame[side]])), None
    top = replace(loose(table.name, ids), guessed_encoding=table.guessed_encoding)
    sources = reading.nodes(top, "id", scope) if side is None else reading.nodes(table, side, scope)
    reading.doubt_rows(sources)
    # A column's id is looked up in the group of each row that has a link in it.
    of_link = {name: np.broadcast_to(places, len(found))[rows] for name, places in scope.items()}
    return Ends(sources[rows], reading.nodes(top.with_rows(columns), "id", of_link))


def _marks(grid: Grid, reading: Reading) -> Array:
    table = grid.table
    found, links = np.empty((len(table.frame), len(grid.columns)), np.int8), 0
    for span, labels in _blocks(grid):
        cells = table.frame[grid.columns[span]].to_numpy()
        block = marks(pd.Series(cells.ravel("F")), table, reading, labels)
        found[:, span] = block.reshape(cells.shape, order="F")
        links += int(np.count_nonzero(block == YES))
    check_limit("links in a measure", links, table.name)
    if grid.column_ids is None:
        first = pd.Series([table.header[k] for k in grid.columns], dtype=object)
        found = np.vstack([marks(first, table, reading), found])
    if len(found) == len(grid.columns) and not np.isin(found.diagonal(), (NO, YES)).any():
        np.fill_diagonal(found, NO)  # a dash, a cross or nothing
    if (odd := np.argwhere(found == OTHER)).size:
        row, column = odd[0]
        row -= grid.column_ids is None
        k = grid.columns[column]
        value = table.header[k] if row < 0 else table.frame[k].iloc[row]
        raise weighted(table.name, value, FOR_NO_LINK)
    if np.count_nonzero(found == NO) > len(found):  # otherwise a blank is how the table says no
        reading.set_aside["pairs without an answer"] += int(np.count_nonzero(found == BLANK))
    return found


def _blocks(grid: Grid) -> Iterator[tuple[slice, Any]]:
    """Runs of columns that share their labels, each small enough to copy."""
    width, start = max(CELLS_AT_ONCE // max(len(grid.table.frame), 1), 1), 0
    given = grid.table.value_labels
    # What the first column says of a 2 holds for those that say nothing.
    usual = {c: text for c, text in given.get(grid.columns[0], {}).items() if mark(c) == OTHER}
    for labels, run in groupby(given.get(k, usual) for k in grid.columns):
        end = start + len(list(run))
        yield from ((slice(k, min(k + width, end)), labels) for k in range(start, end, width))
        start = end


def _has_no_ids(grid: Grid, reading: Reading) -> bool:
    """pandas and R number the sides of a matrix without names, and numbers may look like ids."""
    table, ids = grid.table, grid.column_ids
    if ids is None:
        return grid.row_ids is None
    side_counts = grid.row_ids is None or only_counts(table, grid.row_ids)
    if not (side_counts and len(table.frame) == len(ids) and counts(ids, table.name)):
        return False
    if reading.spec.position or table.without_names:
        return True
    nodes, _ = reading.roster.find(loose(table.name, ids), "id", reading.scope(table))
    elsewhere = ((nodes >= 0) & ~np.isin(nodes, reading.roster.of_row[reading.rows])).any()
    are_ids = ((nodes >= 0) | (nodes == LEFT_OUT)).all()
    if not elsewhere and (are_ids or len(nodes) != len(reading.rows)):
        return False
    if not table.untyped and table.header[1:] == list(range(len(ids))):  # a bare DataFrame
        return True
    raise InputError(
        f"The rows and columns of {table.name} are numbered from {ids[0]}, and not all of these "
        "numbers are its nodes' ids. Put the ids in their place, or give the node table's column "
        "that has each node's row as the measure's `position` (--position)."
    )
