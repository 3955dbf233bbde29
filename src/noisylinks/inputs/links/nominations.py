"""A measure with one row a node: columns of the names that it gave, or of checkboxes."""

from itertools import chain
from typing import Any

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.box_names import Box, boxes
from noisylinks.inputs.links.checkboxes import among_names, as_matrix
from noisylinks.inputs.links.link_cells import selected
from noisylinks.inputs.links.matrix_tables import read_grid
from noisylinks.inputs.links.name_columns import columns_with_names, no_column, one_of_each_stem
from noisylinks.inputs.links.name_lists import nodes_named
from noisylinks.inputs.links.reading import NOBODY, Ends, Reading
from noisylinks.inputs.tables.files import read_table
from noisylinks.inputs.tables.table import Table, Wanted, fold, folded

_SAMPLE = 10_000  # rows


def read_nominations(source: Any, name: str, reading: Reading) -> Ends:
    wanted = columns_with_names(reading)
    table = read_table(source, name, wanted, reading.options)
    reading.pass_on(table)
    by_pattern = wanted.names(table.header, table.name)
    for pattern, columns in by_pattern.items():
        reading.expect(pattern, None if columns else no_column(pattern, table.header, table.name))
    taken = list(dict.fromkeys(chain(*by_pattern.values())))
    if any(fold(table.header[k]) not in folded(wanted.patterns) for k in taken):
        titles = listed(map(table.title, taken), 12)
        reading.notes.append(f"The names in {reading.title} were read from {titles}.")
    table = selected(table, reading)
    [own] = Wanted(wanted.required[:1]).locate(table.header, table.name).values()
    ticked = boxes(table, among_names(table, taken, reading), reading)
    # Kobo writes the whole answer in one cell too, under the question's own name.
    questions = {fold(box.question).rstrip("/_[ ") for box in ticked}
    done = {box.column for box in ticked} | {k for k in taken if fold(table.header[k]) in questions}
    names = [k for k in taken if k not in done]
    check_limit("links in a measure", len(table.frame) * len(names), table.name)
    for columns in by_pattern.values():
        _doubt_stems(
            table,
            [k for k in columns if k in names],
            [b for b in ticked if b.column in columns],
            reading,
        )
    scope = reading.scope(table)
    sources = reading.nodes(table, own, scope)
    reading.doubt_rows(sources)
    named = [nodes_named(table, k, scope, reading) for k in names]
    _doubt_repeats(table, names, named, reading)
    parts = [Ends(sources[rows], nodes).chosen(nodes != NOBODY) for rows, nodes in named]
    if ticked:
        parts.append(_from_boxes(table, own, ticked, reading))
    return Ends.joined(parts)


def _from_boxes(table: Table, own: int, ticked: list[Box], reading: Reading) -> Ends:
    if not (known := [box for box in ticked if box.is_known]):
        raise InputError(
            f"The columns {listed((table.title(box.column) for box in ticked), 3)} of {table.name} "
            "hold yes or no. If they are checkboxes, put its node's id in the name of each."
        )
    reading.notes.append(
        f"In {reading.title}, {table.title(known[0].column)!r} and the like were read as "
        f"checkboxes, this one for the node {known[0].id!r}."
    )
    return read_grid(as_matrix(table, own, ticked), reading)


def _doubt_stems(table: Table, names: list[int], ticked: list[Box], reading: Reading) -> None:
    """A pattern can catch a count, a rating or another question, whose values may be ids."""
    questions = {box.pattern: table.title(box.column) for box in ticked[::-1]}
    kinds = [*reversed(questions.values()), *one_of_each_stem([table.title(k) for k in names])]
    if len(kinds) > 1:
        reading.warnings.append(
            f"The pattern for {reading.title} also takes {listed(kinds[1:])} for names, beside "
            f"{kinds[0]!r}. If that holds something else, narrow the pattern. If not, list both in "
            "`names`."
        )


def _doubt_repeats(
    table: Table, names: list[int], named: list[tuple[Any, Array]], reading: Reading
) -> None:
    """Ratings of each classmate look like ids, but nobody gives one name time and again."""
    columns = [nodes[:_SAMPLE] for rows, nodes in named if isinstance(rows, slice)]
    if len(columns) < 3:
        return
    ordered = np.sort(np.column_stack(columns), axis=1)
    thrice = (ordered[:, 2:] == ordered[:, :-2]) & (ordered[:, 2:] >= 0)
    if thrice.any(axis=1).mean() > 0.5:
        reading.warnings.append(
            f"In {listed(map(table.title, names), 3)} of {reading.title}, most rows give one name "
            "three times or more. If the cells are ratings of one node a column, recode them as 1 "
            "and 0. If that name is a code for no name, list it in the measure's `nobody`."
        )
