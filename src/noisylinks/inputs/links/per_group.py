"""A measure with one file, table or matrix for each group."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.tables.by_group import GroupTable, group_tables
from noisylinks.inputs.tables.table import loose
from noisylinks.options.links import is_by_group

NOT_IN_THE_FIT = "tables of groups that are not in the fit"
Group = tuple[int, ...]  # its place among the values of each of some group columns


def each_group(reading: Reading) -> Iterator[tuple[Any, str, Reading]]:
    """Each group's table, its name for messages, and the reading narrowed to that group."""
    given, roster = reading.spec.table, reading.roster
    tables = group_tables(given, reading.name, list(roster.parts))
    columns = list(tables[0].keys[0])
    members = _members(roster, columns)
    needed = {group: rows for group, rows in members.items() if (roster.of_row[rows] >= 0).any()}
    found: dict[Group, GroupTable] = {}
    for table, groups in zip(tables, _groups_named(tables, reading), strict=True):
        if len(fitting := [group for group in groups if group in members]) > 1:
            raise InputError(
                f"The name of {table.name} fits the groups {_shown(roster, columns, fitting)}. "
                "Separate its parts by a sign that no group has."
            )
        if fitting and fitting[0] in needed and found.setdefault(fitting[0], table) is not table:
            raise InputError(
                f"{found[fitting[0]].name} and {table.name} are for the same group. Keep one."
            )
    if lacking := [group for group in needed if group not in found]:
        advice = ""
        if not found and is_by_group(given):
            advice = " Several measures go in a list, not a dict."
        raise InputError(
            f"There is nothing in {reading.name} for the group {_shown(roster, columns, lacking)}; "
            f"it has {listed((table.name for table in tables), 3)}. Add its links, or remove its "
            f"nodes from the node table.{advice}"
        )
    reading.set_aside[NOT_IN_THE_FIT] += len(tables) - len(found)
    for group, table in found.items():
        within = dict(zip(columns, group, strict=True))
        narrowed = replace(reading, within=within, rows=needed[group], one_of_several=True)
        yield table.source, table.name, narrowed


def _members(roster: Roster, columns: Sequence[str]) -> dict[Group, Array]:
    codes = pd.DataFrame({k: roster.parts[name].codes for k, name in enumerate(columns)})
    indices = codes.groupby(list(codes)).indices
    return {tuple(np.atleast_1d(group)): rows for group, rows in indices.items()}


def _groups_named(tables: list[GroupTable], reading: Reading) -> list[list[Group]]:
    """For each table, the groups that its name could stand for, whether or not they exist."""
    keys = [key for table in tables for key in table.keys]
    places = [
        reading.roster.parts[name].find(loose(reading.name, [key[name] for key in keys]), "id")
        for name in keys[0]
    ]
    groups = zip(*places, strict=True)
    return [list(dict.fromkeys(next(groups) for _ in table.keys)) for table in tables]


def _shown(roster: Roster, columns: Sequence[str], groups: list[Group]) -> str:
    return listed(
        " / ".join(str(roster.parts[name].names[k]) for name, k in zip(columns, group, strict=True))
        for group in groups
    )
