"""A measure as a square of 0 and 1 without ids, whose rows are nodes in a known order."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.ids.spelling import as_numerals, spelled
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.link_cells import weighted
from noisylinks.inputs.links.reading import STRANGER, Ends, Reading
from noisylinks.inputs.variables.missing_codes import holds_code
from noisylinks.options.declare import as_list

CELLS_AT_ONCE = 2**22
FOR_NO_LINK = " If it is a code for no link, list it in the measure's `nobody` (--nobody)."


def read_array(matrix: Any, name: str, reading: Reading) -> Ends:
    reading.spec.refuse(f"{name} is a matrix", "source", "link", "where", "names", "group")
    if matrix.ndim != 2 or len(set(matrix.shape)) > 1 or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{name} is an array of shape {matrix.shape} and type {matrix.dtype}. Give a square "
            "0/1 matrix in the node table's row order, a dict from each group to its matrix, or "
            "an edge list as a DataFrame with the columns source and target."
        )
    nodes = nodes_by_position(matrix.shape[0], name, reading)
    if sparse.issparse(matrix):
        check_limit("links in a measure", matrix.nnz, name)
        return _read_rows(matrix, 0, nodes, name, reading)
    step = max(CELLS_AT_ONCE // len(matrix), 1)
    blocks = {start: matrix[start : start + step] for start in range(0, len(matrix), step)}
    # Counted first, since a link takes many times the room of a cell.
    links = sum(np.count_nonzero(np.ma.filled(rows == 1, False)) for rows in blocks.values())
    check_limit("links in a measure", int(links), name)
    return Ends.joined([_read_rows(rows, k, nodes, name, reading) for k, rows in blocks.items()])


def _read_rows(rows: Any, start: int, nodes: Array, name: str, reading: Reading) -> Ends:
    if np.ma.is_masked(rows) or rows.dtype == np.float16:
        rows = np.ma.filled(rows.astype(float), np.nan)
    entries = sparse.coo_array(rows)
    row = entries.row + start
    present = entries.data != 0
    if nobody := as_list(reading.spec.nobody):
        present &= ~holds_code(pd.Series(entries.data), nobody)
    if entries.dtype.kind == "f" and (gaps := np.isnan(entries.data)).any():
        reading.set_aside["pairs without an answer"] += int((gaps & (row != entries.col)).sum())
        present &= ~gaps
    if (odd := entries.data[present & (entries.data != 1)]).size:
        raise weighted(name, odd[0], FOR_NO_LINK)
    return Ends(nodes[row[present]], nodes[entries.col[present]])


def nodes_by_position(size: int, name: str, reading: Reading) -> Array:
    """The node in each row of a matrix: by `position`, or else in the node table's order."""
    roster, rows = reading.roster, reading.rows
    if reading.spec.position:
        return _by_column(size, name, reading)
    if len(rows) != size:
        part = " for that group" if reading.within else ""
        raise InputError(
            f"{name} is a matrix of {size:,} rows without ids, but the node table has "
            f"{len(rows):,}{part}. Give a square 0/1 matrix in "
            "the table's row order, or as the measure's `position` (--position) the column that "
            "has each node's row in it. One file for each group is named like village_{group}.csv."
        )
    return roster.of_row[rows]


def remark_on_order(reading: Reading) -> None:
    """A file cannot have been made from the node table as it is now, which an array may."""
    if reading.spec.position:
        return
    reading.notes.append(f"The rows of {reading.name} were taken in the node table's order.")
    roster, rows = reading.roster, reading.rows[reading.roster.of_row[reading.rows] >= 0]
    if all((np.diff(places[rows]) < 0).any() for places in (roster.of_row, roster.ids.codes)):
        reading.warnings.append(
            f"The matrix of {reading.name} has no ids, and the node table is not sorted by id. If "
            "their orders differ, every link is wrong. Give the column that has each node's row as "
            "the measure's `position` (--position)."
        )


def _by_column(size: int, name: str, reading: Reading) -> Array:
    table, column = reading.roster.table, str(reading.spec.position)
    cells = table.frame[column].iloc[reading.rows]
    text = as_numerals(spelled(cells, table.where(column))).to_pylist()
    given = np.array([int(t) if t and t.isdecimal() and len(t) < 18 else 0 for t in text], int)
    bad = (given < 1) | (given > size) | pd.Series(given).duplicated().to_numpy()
    if bad.any():
        raise InputError(
            f"{table.where(column)} is `position`, and must give each node a row of its own in "
            f"{name}, from 1 to {size:,}. It has {str(cells.iloc[bad.argmax()])!r}"
            f"{' twice' if 0 < given[bad.argmax()] <= size else ''}."
        )
    nodes = np.empty(size, np.int32)
    nodes[given - 1] = reading.roster.of_row[reading.rows]
    known = reading.strangers
    for row in np.setdiff1d(np.arange(size), given - 1):
        nodes[row] = STRANGER - known.setdefault(f"row {row + 1}", len(known))
    return nodes
