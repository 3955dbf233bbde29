"""Whether a table is a matrix, and where its ids are: along both sides, one, or neither."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import pandas as pd

from noisylinks.inputs.ids.spelling import as_numerals, distinct_values, spelled
from noisylinks.inputs.links.link_cells import marks, where_positions
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Table, fold, loose
from noisylinks.inputs.variables.yes_no import OTHER

_SMALLEST = 3
MOST_CODES = 2  # in a column, besides yes and no
_SAMPLE = 1000  # rows, to tell what a column holds


@dataclass(frozen=True, eq=False)
class Grid:
    table: Table
    columns: list[int]  # those of the cells
    row_ids: int | None  # the column that has them
    column_ids: list[str] | None  # None: the header is the first row of cells
    unread: tuple[int, ...] = ()


def as_grid(table: Table, reading: Reading) -> Grid | None:
    """None if the table is not laid out as a matrix."""
    groups = list(reading.group_positions(table).values())
    used = (*groups, *where_positions(table, reading).values())
    rest = [k for k in table.frame if k not in used and not _is_padding(table, k)]
    own = fold(reading.roster.id_column)
    edge = [k for k in rest if k in (*rest[:3], rest[-1]) or fold(table.header[k]) == own]
    sides = [k for k in edge if _tells_rows_apart(table, k, groups, reading)]
    cells, rows = [k for k in rest if k not in sides], len(table.frame)
    header = [str(table.header[k]) for k in cells]
    if len(cells) < _SMALLEST:
        return None
    if table.untyped and rows + 1 == len(cells) and len(set(map(fold, header))) < len(header):
        return Grid(table, cells, sides[-1] if sides else None, None)
    if rows == len(cells) and sides and (grid := _with_one_side(table, cells, sides[0], reading)):
        return grid
    # Row numbers may look like ids, so they come last.
    named = [k for k in sides if not only_counts(table, k)]
    for k in dict.fromkeys(named + sides if rows <= len(cells) else named):
        if grid := _with_both_sides(table, cells, k, reading):
            return grid
    if share_of_ids(header, reading) > 0.5 and (named or rows == len(cells)):
        return Grid(table, cells, named[0] if named else None, header)
    if rows == len(cells) and not named:
        numbers = [name.removeprefix(_usual_stem(header)) for name in header]
        return Grid(table, cells, None, numbers) if all(map(str.isdigit, numbers)) else None
    return None


def share_of_ids(cells: Any, reading: Reading) -> float:
    table = loose(reading.name, cells)
    return float((reading.roster.ids.find(table, "id") >= 0).mean()) if len(table.frame) else 0.0


def counts(cells: Any, where: str) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or 1, 2, 3."""
    keys = _keys(cells, where)
    return any(keys == [str(k + start) for k in range(len(keys))] for start in (0, 1))


def only_counts(table: Table, column: int) -> bool:
    """Row names that a program made up."""
    unnamed = fold(table.header[column]) in ("", "unnamed: 0")
    return unnamed and counts(table.frame[column], table.where(column))


def _with_one_side(table: Table, cells: list[int], side: int, reading: Reading) -> Grid | None:
    """A square with ids along one side, and along the other the numbers that pandas gives it."""
    header = [str(table.header[k]) for k in cells]
    across, down = _keys(header, table.name), _keys(table.frame[side], table.where(side))
    if set(across) == set(down):
        return None
    if across == list(map(str, range(len(cells)))):
        are_ids = "0" not in down and share_of_ids(table.frame[side], reading) > 0.5
        return Grid(table, cells, side, list(map(str, table.frame[side]))) if are_ids else None
    if only_counts(table, side) and share_of_ids(header, reading) > 0.5:
        return Grid(table, cells, None, header)
    return None


def _with_both_sides(table: Table, cells: list[int], side: int, reading: Reading) -> Grid | None:
    """If the header is much like that column. R and Stata put a letter or a word before 12."""
    row_ids = set(_keys(table.frame[side], table.where(side))) - {None}
    header = [str(table.header[k]) for k in cells]
    stem = _usual_stem(header)
    for prefix in (stem[:length] for length in range(len(stem) + 1)):
        ids = [name.removeprefix(prefix) for name in header]
        keys = _keys(ids, table.name)
        if len(row_ids.intersection(keys)) <= min(len(keys), len(row_ids)) / 2:
            continue
        numbered = all(str(key).isdigit() for key in row_ids)
        unread = tuple(
            k
            for k, name, key in zip(cells, ids, keys, strict=True)
            if key not in row_ids
            and not share_of_ids([name], reading)
            and ((numbered and not str(key).isdigit()) or odd_values(table, k, reading))
        )
        kept = {k: name for k, name in zip(cells, ids, strict=True) if k not in unread}
        # friend1, friend2 are not the nodes 1 and 2 if they hold ids.
        if prefix and odd_values(table, next(iter(kept)), reading) > MOST_CODES:
            return None
        return Grid(table, list(kept), side, list(kept.values()), unread)
    return None


def _usual_stem(header: list[str]) -> str:
    return Counter(name.rstrip("0123456789") for name in header).most_common(1)[0][0]


def _tells_rows_apart(table: Table, column: int, groups: list[int], reading: Reading) -> bool:
    if fold(table.header[column]) in ("", fold(reading.roster.id_column)):
        return not table.untyped or odd_values(table, column, reading) > 0
    top = table.frame[[*groups, column]].head(_SAMPLE).astype("str")
    return not top.duplicated().any() and odd_values(table, column, reading) > 0


def odd_values(table: Table, column: int, reading: Reading) -> int:
    """The number of a column's values that are neither yes nor no."""
    _, values = distinct_values(table.frame[column].head(_SAMPLE), table.where(column))
    return int((marks(values, table, reading, table.value_labels.get(column)) == OTHER).sum())


def _is_padding(table: Table, column: int) -> bool:
    """As a delimiter at the end of each line leaves."""
    if fold(table.header[column]):
        return False
    return bool((table.frame[column].isna() | (table.frame[column].astype("str") == "")).all())


def _keys(cells: Any, where: str) -> list[str | None]:
    cells = cells if isinstance(cells, pd.Series) else pd.Series(cells, dtype=object)
    return as_numerals(spelled(cells, where)).to_pylist()
