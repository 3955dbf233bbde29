"""A measure with one row a link, or one row a pair and a column that says if it is linked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from noisylinks.errors import InputError, listed
from noisylinks.inputs.links.link_cells import column_marks, selected, weighted, where_positions
from noisylinks.inputs.links.name_lists import nodes_named
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.links.unread_columns import remark_on_unread
from noisylinks.inputs.tables.table import Table, Wanted, fold, folded
from noisylinks.inputs.variables.yes_no import BLANK, NO, OTHER, YES

ENDS = ("source", "target")
_OTHER_ENDS = (
    *(("from", "to"), ("ego", "alter"), ("i", "j"), ("sender", "receiver"), ("src", "dst")),
    *(("source_id", "target_id"), ("from_id", "to_id"), ("ego_id", "alter_id"), ("id_i", "id_j")),
)
WEIGHTS = ("weight", "weights", "value", "strength", "count")
_LINKS = ("link", "linked")


def usual_ends(header: Sequence[object]) -> list[tuple[str, str]]:
    """The pairs of columns whose names say that they are a link's ends."""
    names = folded(header)
    return [ENDS] if names >= set(ENDS) else [pair for pair in _OTHER_ENDS if names >= set(pair)]


def read_edge_list(table: Table, source: int, target: int, reading: Reading) -> Ends:
    reading.spec.refuse(f"{table.name} is an edge list", "position")
    table, used = linked_rows(table, [source, target], reading)
    scope = reading.scope(table)
    sources = reading.nodes(table, source, scope)
    rows, targets = nodes_named(table, target, scope, reading)
    ends = Ends(sources[rows], targets)
    remark_on_unread(replace(table, frame=table.frame.iloc[rows]), used, ends, reading)
    return ends


def linked_rows(table: Table, ends: list[int], reading: Reading) -> tuple[Table, list[int]]:
    """The rows that are links; and the columns that have been read, with those of the ends."""
    table, used = selected(table, reading), [*ends, *where_positions(table, reading).values()]
    if reading.spec.link:
        [column] = Wanted([reading.spec.link]).locate(table.header, table.name).values()
        return _said_to_be_linked(table, column, reading), [*used, column]
    candidates = {
        k: column_marks(table, k, reading)
        for k, name in enumerate(table.header)
        if fold(name) in (*WEIGHTS, *_LINKS) and k not in used
    }
    marking = [k for k, found in candidates.items() if NO in found and OTHER not in found]
    weights = [k for k in candidates if fold(table.header[k]) in WEIGHTS and k not in marking]
    for k in weights:
        if (odd := candidates[k] != YES).any():
            worst = np.argmax(candidates[k] == OTHER if OTHER in candidates[k] else odd)
            remedy = " The measure's `where` (--where) can list the values that count."
            raise weighted(table.where(k), table.frame[k].iloc[worst], remedy)
    if len(marking) > 1:
        raise InputError(
            f"In {table.name}, each of {listed(map(table.title, marking))} may say which pairs "
            "are linked. Name one as the measure's `link` (--link)."
        )
    if not marking:
        return table, used + weights
    reading.notes.append(
        f"The links of {reading.title} are the rows in which {table.title(marking[0])!r} is 1."
    )
    return _said_to_be_linked(table, marking[0], reading), used + weights + marking


def _said_to_be_linked(table: Table, column: int, reading: Reading) -> Table:
    found = column_marks(table, column, reading)
    if OTHER in found:
        value = table.frame[column].iloc[np.argmax(found == OTHER)]
        raise InputError(
            f"{table.where(column)} is `link`, and has {str(value)!r}, which is neither yes nor "
            "no. List the codes for no link in the measure's `nobody` (--nobody), or those for "
            "a link in its `where` (--where)."
        )
    reading.set_aside["pairs without an answer"] += int(np.count_nonzero(found == BLANK))
    return table.with_rows(found == YES)
