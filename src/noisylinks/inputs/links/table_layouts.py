"""Which layout a table of links has. One that takes an option is named along with it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from noisylinks.errors import InputError, listed, nearest
from noisylinks.inputs.limits import LIMITS, check_limit
from noisylinks.inputs.links.checkboxes import only_set
from noisylinks.inputs.links.edge_lists import ENDS, read_edge_list, usual_ends
from noisylinks.inputs.links.link_cells import column_marks, selected
from noisylinks.inputs.links.matrix_detection import as_grid, share_of_ids
from noisylinks.inputs.links.matrix_tables import read_grid
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.tables.files import read_table
from noisylinks.inputs.tables.table import Table, Wanted, fold
from noisylinks.inputs.variables.yes_no import OTHER

_SAMPLE = 1000  # rows, to tell what a column holds
_MOST_COLUMNS = 300


@dataclass(frozen=True)
class _Whole(Wanted):
    """Every column, by position. The header is known by the ends of a link, if it has them."""

    def score(self, header: Sequence[object]) -> int:
        return super().score(header) if self.required else len(ENDS) * bool(usual_ends(header))

    def met_by(self, header: Sequence[object]) -> bool:
        if self.required:
            return super().met_by(header)
        return bool(self.score(header)) or sum(cell != "" for cell in header) > 1

    def check_text(self, data: bytes, delimiter: str, width: int, source: str) -> None:
        if width**2 > LIMITS["links in a measure"]:  # only a matrix is so wide
            one = f"{delimiter}1".encode()
            longer = sum(data.count(one + b"%d" % digit) for digit in range(10))
            check_limit("links in a measure", data.count(one) - longer, source)

    def locate(self, header: Sequence[object], source: str) -> dict[Any, int]:
        super().locate(header, source)
        return {k: k for k in range(len(header))}


class UnknownLayoutError(InputError):
    """The table may hold no links at all, as a workbook's sheet of remarks does not."""


def any_columns(reading: Reading) -> Wanted:
    spec = reading.spec
    return _Whole([spec.source, spec.target] if spec.source and spec.target else [])


def read_any_table(source: Any, name: str, reading: Reading) -> Ends:
    wanted = any_columns(reading)
    given, table = wanted.required, read_table(source, name, wanted, reading.options)
    check_limit("links in a measure", len(table.frame), table.name)
    reading.pass_on(table)
    pairs: list[Any] = [given] if given else usual_ends(table.header)
    # The ids along the top of a matrix may include i and j.
    if pairs and (given or pairs == [ENDS] or share_of_ids(table.header, reading) <= 0.5):
        if len(pairs) > 1:
            raise InputError(
                f"{table.name} has the columns {listed(pairs[0])} and also {listed(pairs[1])}. "
                "Name a link's ends as the measure's `source` and `target` (--source, --target)."
            )
        first, second = Wanted(pairs[0]).locate(table.header, table.name).values()
        return read_edge_list(table, first, second, reading)
    if bare := _bare_pairs(table, reading):
        reading.notes.append(f"{reading.title} has no header, and was read as source and target.")
        return read_edge_list(bare, len(bare.header) - 2, len(bare.header) - 1, reading)
    if (chosen := selected(table, reading)).frame.empty and reading.spec.where:
        return Ends.none()
    if grid := only_set(chosen, reading) or as_grid(chosen, reading):
        return read_grid(grid, reading)
    raise _unknown_shape(table, reading)


def _bare_pairs(table: Table, reading: Reading) -> Table | None:
    """An edge list of two columns and no header, with its first line put back among the rows."""
    header = list(table.header)
    if header == ["", 0, 1] and not table.untyped:
        return table
    # With commas, 0,1 is what pandas writes above columns that have no names.
    made_up = header == ["0", "1"] and table.delimiter == ","
    if len(header) != 2 or not table.untyped or made_up or not share_of_ids(header, reading):
        return None
    cells = pd.concat([pd.DataFrame([header]), table.frame.astype(object)], ignore_index=True)
    return replace(table, frame=cells, header=ENDS)


def _unknown_shape(table: Table, reading: Reading) -> InputError:
    top = replace(table, frame=table.frame.iloc[:_SAMPLE, :_MOST_COLUMNS])
    groups = reading.group_positions(table).values()
    columns = [k for k in top.frame if k not in groups and fold(table.header[k])]
    plain = [k for k in columns if OTHER not in column_marks(top, k, reading)]
    with_ids = [table.title(k) for k in columns if k not in plain and _holds_ids(top, k, reading)]
    stems = Counter(name.rstrip("0123456789") for name in with_ids)
    series = [stem + "*" for stem, count in stems.items() if count > 1]
    if len(plain) > max(len(columns) / 2, 2) and len(with_ids) < 2:
        shape = (
            f"It looks like a matrix, but one of {len(table.frame):,} rows below a header and "
            f"{len(plain):,} columns. A matrix is square, or has ids along its top and its side."
        )
    elif table.untyped and share_of_ids(table.header[:2], reading) == 1:
        shape = "It looks like an edge list without a header. Add one that has source and target."
    elif series and len(with_ids) > 2:
        shape = (
            "It looks like nominations in wide form, with one row a node. Give the measure "
            f"names={series[0]!r} (--names), and as `nobody` (--nobody) any codes for no name."
        )
    elif len(with_ids) > 1:
        shape = (
            f"It looks like an edge list, with ids in {listed(with_ids)}. Name a link's ends as "
            "the measure's `source` and `target` (--source, --target), or with one row a node "
            "the columns of those it names as `names` (--names)."
        )
    else:
        shape = (
            "For an edge list give the measure's `source` and `target` (--source, --target), and "
            "for one row a node its `names` (--names)."
        )
    named = [table.title(k) for k in table.frame if fold(table.header[k])]
    lacking = next(end for end in (*ENDS, ENDS[0]) if end not in map(fold, named))
    return UnknownLayoutError(
        f"{table.name} has no column {lacking!r}; the nearest is {nearest(lacking, named)!r}. Its "
        f"columns are {listed(named, 8)}. {shape}"
    )


def _holds_ids(table: Table, column: int, reading: Reading) -> bool:
    """By its distinct values, since a code for nobody may fill most of the cells."""
    try:
        values = table.with_rows(~table.frame[column].duplicated() & table.frame[column].notna())
        return bool((reading.roster.ids.find(values, column) >= 0).sum() > len(values.frame) / 2)
    except (InputError, TypeError):
        return False
