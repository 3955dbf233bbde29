"""Columns that each stand for one node, and say whether it was ticked. They are a matrix."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from noisylinks.errors import InputError, listed
from noisylinks.inputs.links.box_names import OPTION, Box, boxes
from noisylinks.inputs.links.link_cells import column_marks, where_positions
from noisylinks.inputs.links.matrix_detection import MOST_CODES, Grid, odd_values
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Table, fold
from noisylinks.inputs.variables.yes_no import NO, OTHER, YES

_FEWEST = 3  # columns in a set that nobody pointed to


def among_names(table: Table, names: list[int], reading: Reading) -> list[int]:
    """Those of the columns of `names` that are checkboxes."""
    holds_names: dict[str, bool] = {}  # for each numbered series, by its first column in use
    columns = []
    for k in names:
        series = re.sub(r"\d+$", "#", fold(table.header[k]))
        if series not in holds_names and table.frame[k].notna().any():
            holds_names[series] = _has_many_values(table, k, reading)
        if not holds_names.get(series):
            columns.append(k)
    ticks, others, ticked = np.zeros(len(table.frame), int), 0, 0
    for k in columns:
        found = column_marks(table, k, reading)
        ticks += found == YES
        others += OTHER in found
        ticked += YES in found
    if others:  # nobody names node 1 twice, as a rule
        are_boxes = (ticks > 1).sum() > max((ticks > 0).sum() / 5, 2)
    else:
        options = [k for k in columns if OPTION.fullmatch(table.title(k))]
        are_boxes = ticked > 1 or any(box.is_known for box in boxes(table, options, reading))
    if not (are_boxes and columns):
        return []
    # A write-in beside the boxes, or the whole answer in one cell, is no box.
    numbered = [k for k in columns if table.title(k)[-1:].isdigit()]
    return [k for k in columns if k in numbered or _is_box(table, k, reading)]


def _has_many_values(table: Table, column: int, reading: Reading) -> bool:
    try:
        return odd_values(table, column, reading) > MOST_CODES
    except InputError:  # its cells are lists
        return True


def _is_box(table: Table, column: int, reading: Reading) -> bool:
    found = column_marks(table, column, reading)
    if OTHER not in found:
        return True
    return (YES in found or NO in found) and odd_values(table, column, reading) <= MOST_CODES


def as_matrix(table: Table, own: int, chosen: list[Box], unread: Sequence[int] = ()) -> Grid:
    return Grid(table, [box.column for box in chosen], own, [box.id for box in chosen], (*unread,))


def only_set(table: Table, reading: Reading) -> Grid | None:
    """The checkboxes of a table for which no `names` were given, if it is clear that they are its
    links. A matrix whose header is plainer is found without this."""
    groups = reading.group_positions(table).values()
    named = [k for k in table.frame if fold(table.header[k]) and k not in groups]
    sets: dict[str, list[Box]] = {}
    for box in boxes(table, named, reading):
        sets.setdefault(box.pattern, []).append(box)
    sizes = Counter({pattern: sum(box.is_known for box in each) for pattern, each in sets.items()})
    ranked = [
        (pattern, size)
        for pattern, size in sizes.most_common()
        if size >= _FEWEST and not _has_many_values(table, sets[pattern][0].column, reading)
    ]
    if not ranked:
        return None
    (pattern, size), *rest = ranked
    choose = f"Choose one as the measure's `names` (--names), as in {pattern!r}."
    if rivals := [q for q, count in rest if count > size / 2]:
        patterns = listed([pattern, *rivals])
        raise InputError(f"{table.name} has several sets of checkboxes, {patterns}. {choose}")
    if smaller := [q for q, _ in rest if OPTION.fullmatch(table.title(sets[q][0].column))]:
        reading.warnings.append(
            f"Of the checkboxes in {reading.title}, {listed(smaller)} were not read. {choose}"
        )
    own = [k for k in named if fold(table.header[k]) == fold(reading.roster.id_column)]
    if not own or pattern == "*":
        return None
    if 2 * size <= np.median(reading.roster.group_sizes) and 2 * size <= len(table.frame):
        reading.warnings.append(
            f"The columns {pattern!r} of {reading.title} stand for only {size} nodes. "
            "If they are not its links, give the right columns as the measure's `names` (--names)."
        )
        return None
    if re.search(r"[^\W_]\*$", pattern):  # as R's X12, which the header of a matrix may have too
        return None
    used = {own[0], *where_positions(table, reading).values()}
    used.update(box.column for box in sets[pattern])
    return as_matrix(table, own[0], sets[pattern], [k for k in named if k not in used])
