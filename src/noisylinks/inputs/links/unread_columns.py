"""Columns of a table of links that were not read, and that may have had something to say."""

import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.ids.spelling import distinct_values
from noisylinks.inputs.links.link_cells import column_marks
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.tables.table import Table, fold
from noisylinks.inputs.variables.yes_no import NO, OTHER

_FEW = 20  # values, in a column that tells kinds of rows apart
_TELLING = re.compile(r"wave|round|year|period|time|relation|type|kind|layer|network|question")


def remark_on_unread(table: Table, used: Collection[int], ends: Ends, reading: Reading) -> None:
    groups = list(reading.group_positions(table).values())
    unread = [k for k in table.frame if k not in (*used, *groups) and fold(table.header[k])]
    if unread:
        rows, names = "marked row" if reading.spec.link else "row", map(table.title, unread)
        reading.notes.append(
            f"Every {rows} of {reading.title} is a link; {listed(names)} was not read."
        )
    # Unique ids need no group, but the table may have waves that the node table does not.
    unread += [k for k in groups if k not in used and not reading.roster.ids_repeat]
    if not unread:
        return
    known = (ends.source >= 0) & (ends.target >= 0)
    if not known.all():
        table, ends = table.with_rows(known), ends.chosen(known)
    for k in unread:
        with suppress(InputError):  # cells that are lists, say, mark nothing
            if doubt := _doubt(table, k, ends, reading):
                reading.unread.append(table.title(k))
                reading.warnings.append(f"Column {table.title(k)!r} of {reading.title} {doubt}")


def _doubt(table: Table, column: int, ends: Ends, reading: Reading) -> str:
    places, values = distinct_values(table.frame[column], table.name)
    places, name = places + 1, fold(table.header[column])  # a gap is a value too
    if not places.size or places.min() == places.max():
        return ""
    if _is_other_group(table, column, reading):
        return (
            "was not read, and may be the group of the other end. Both ends were looked up in one "
            "group, so remove the rows that link two groups."
        )
    telling = bool(_TELLING.search(name))
    if len(values) > _FEW and not telling:
        return ""
    # A trait of the node at either end, or of its group, cannot tell that node's rows apart.
    if any(_depends_on(end, places) for end in ends):
        return ""
    found = column_marks(table, column, reading)
    is_yes_no = OTHER not in found and (NO in found or len(values) == 1)
    pairs = ends.source.astype(np.int64) * len(reading.roster.order) + ends.target
    pairs_recur = not _depends_on(pd.factorize(pairs)[0], places)
    if is_yes_no and not (reading.spec.link or pairs_recur or telling):
        return (
            "holds yes or no and was not read, so every row counts as a link. If it says which "
            "pairs are linked, give it as the measure's `link` (--link)."
        )
    if pairs_recur or telling or not (reading.spec.link or _is_rank(ends.source, places)):
        shown = [table.value_labels.get(column, {}).get(value, value) for value in values[:4]]
        return (
            f"was not read, so its rows with {listed(shown)} all count alike. If it marks waves, "
            "relations or links, list the values that you mean in the measure's `where` (--where)."
        )
    return ""


def _depends_on(keys: Array, places: Array) -> bool:
    """Whether rows with one key all have one value."""
    last = np.empty(keys.max() + 1, places.dtype)
    last[keys] = places
    return bool((last[keys] == places).all())


def _is_rank(source: Array, places: Array) -> bool:
    """First friend, second friend: a node has each of three or more values at most once."""
    keys = source.astype(np.int64) * (places.max() + 1) + places
    return bool(places.max() > 2) and len(pd.unique(keys)) == len(keys)


def _is_other_group(table: Table, column: int, reading: Reading) -> bool:
    """Where ids repeat across groups, a link to another group would be taken for one within."""
    if not reading.roster.ids_repeat:
        return False
    for name, k in reading.group_positions(table).items():
        if fold(name) in fold(table.header[column]):
            group = reading.roster.parts[name]
            alike = group.find(table, column) == group.find(table, k)
            if 0.5 < alike.mean() < 1:
                return True
    return False
