"""A measure of the network, from an edge list, a matrix or a graph."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from noisylinks.errors import InputError, listed
from noisylinks.inputs.files import read_table
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.nodes import UNKNOWN, Roster
from noisylinks.inputs.table import ReadOptions, Table, Wanted, fold, trimmed
from noisylinks.method.groups import Array
from noisylinks.options.declare import declared
from noisylinks.options.links import Links

ENDS = ("source", "target")
WEIGHTS = ("weight", "weights", "value", "strength", "count")


@dataclass(frozen=True, eq=False)
class Measure:
    matrix: sparse.csr_array
    listed: int
    set_aside: dict[str, int]
    notes: list[str]


def read_measure(
    links: Any, name: str, roster: Roster, undirected: bool, options: ReadOptions
) -> Measure:
    notes: list[str] = []
    if isinstance(links, Links):
        links.refuse(f"{name} is an edge list", *declared(Links))
        links = links.table
    if isinstance(links, np.ndarray) or sparse.issparse(links):
        return _clean(*_matrix_ends(links, name, roster), roster, undirected, notes)
    if hasattr(links, "is_directed"):  # a networkx graph, without importing networkx
        undirected = undirected or not links.is_directed()
        links = _graph_edges(links, roster)
    optional = (*WEIGHTS, *[roster.group_column] * roster.ids_repeat)
    table = read_table(links, name, Wanted(ENDS, optional), options)
    check_limit("links in a measure", len(table.frame), table.name)
    _refuse_weights(table)
    used = set(map(fold, (*ENDS, *WEIGHTS, roster.group_column, "")))
    if ignored := [column for column in table.header if fold(column) not in used]:
        notes.append(f"Every row of {table.name} is a link; {listed(ignored)} was not read.")
    source, target = (roster.find(table, end) for end in ENDS)
    if table.untyped:
        _refuse_garbled(table, source, target)
    return _clean(source, target, roster, undirected, notes)


def _matrix_ends(matrix: Any, name: str, roster: Roster) -> tuple[Array, Array]:
    rows = len(roster.of_row)
    if matrix.shape != (rows, rows) or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"{name} is an array of shape {matrix.shape} and type {matrix.dtype}, but the node "
            f"table has {rows:,} rows. Give a square 0/1 matrix in the table's row order, or an "
            "edge list as a DataFrame with the columns source and target."
        )
    entries = sparse.coo_array(matrix)
    check_limit("links in a measure", entries.nnz, name)
    present = entries.data != 0
    if (odd := entries.data[present & (entries.data != 1)]).size:
        raise _weighted(name, odd[0])
    return roster.of_row[entries.row[present]], roster.of_row[entries.col[present]]


def _graph_edges(graph: Any, roster: Roster) -> pd.DataFrame:
    edges = list(graph.edges(data="weight", default=1))
    if not edges or not isinstance(edges[0][0], tuple):
        return pd.DataFrame(edges, columns=[*ENDS, "weight"])
    if not all(isinstance(node, tuple) and len(node) == 2 for node in graph):
        raise InputError("A graph's nodes must all be ids, or all be (group, id) pairs.")
    # An edge list has one group a row, so a repeated id in another group can only be unknown.
    rows = [
        (i[1], None if roster.ids_repeat and i[0] != j[0] else j[1], weight, i[0])
        for i, j, weight in edges
    ]
    return pd.DataFrame(rows, columns=[*ENDS, "weight", roster.group_column])


def _refuse_weights(table: Table) -> None:
    for column in table.frame.columns.intersection(WEIGHTS):
        values = trimmed(table.frame[column].drop_duplicates()).fillna("")
        if (odd := values[~values.str.fullmatch(r"(?i)1([.,]0*)?|true")]).size:
            raise _weighted(table.where(column), odd.iloc[0])


def _weighted(where: str, value: object) -> InputError:
    return InputError(
        f"{where} has weighted links, such as {str(value)!r}. The method is for links that are "
        "there or not: keep the ones that count as links, and drop the weights."
    )


def _refuse_garbled(table: Table, source: Array, target: Array) -> None:
    """A wrong guess at a code page shows as ids that match nothing."""
    for end, found in zip(ENDS, (source, target), strict=True):
        lost = table.frame[end][found == UNKNOWN].dropna().astype("str")
        if table.guessed_encoding and (odd := lost[~lost.str.isascii()]).size:
            raise InputError(
                f"{table.name} is not UTF-8, and read as Windows-1252 its id {listed(odd, 1)} "
                "matches no node. Give its `encoding`, or save it as UTF-8."
            )


def _clean(
    source: Array, target: Array, roster: Roster, undirected: bool, notes: list[str]
) -> Measure:
    count = len(source)
    present = (source | target) >= 0
    unknown = 0
    if not present.all():
        unknown = int(np.count_nonzero((source == UNKNOWN) | (target == UNKNOWN)))
        source, target = source[present], target[present]
    between_known = len(source)
    source, target, first = _sorted_pairs(source, target)
    loops, across = source == target, roster.group.take(source) != roster.group.take(target)
    keep = first & ~loops & ~across
    set_aside: dict[str, Any] = {
        "links to unknown nodes": unknown,
        "links to nodes that were set aside": count - between_known - unknown,
        "self-links": np.count_nonzero(loops),
        "links across groups": np.count_nonzero(across),
        "repeated links": np.count_nonzero(~(first | loops | across)),
    }
    if not keep.all():
        source, target = source[keep], target[keep]
    matrix = _from_sorted(source, target, len(roster.order))
    return Measure(
        matrix.maximum(matrix.T) if undirected else matrix,
        count,
        {what: int(number) for what, number in set_aside.items()},
        notes,
    )


def _sorted_pairs(source: Array, target: Array) -> tuple[Array, Array, Array]:
    """Both ends packed in one integer make sorting and spotting repeats one pass each."""
    pairs = np.empty((len(source), 2), "<i4")
    pairs[:, 0], pairs[:, 1] = target, source
    keys = pairs.view("<i8").ravel()
    keys.sort()
    first = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    return pairs[:, 1], pairs[:, 0], first


def _from_sorted(source: Array, target: Array, nodes: int) -> sparse.csr_array:
    bounds = np.zeros(nodes + 1, np.int32)
    np.cumsum(np.bincount(source, minlength=nodes), out=bounds[1:])
    columns = np.ascontiguousarray(target)
    return sparse.csr_array((np.ones(len(columns)), columns, bounds), shape=(nodes, nodes))
