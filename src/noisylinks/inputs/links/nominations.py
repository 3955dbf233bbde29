"""A measure with one row a node, and a column for each name that it gave."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from noisylinks.errors import InputError, listed, nearest
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.link_cells import OTHER, YES, column_marks, selected
from noisylinks.inputs.links.reading import NOBODY, Ends, Reading
from noisylinks.inputs.tables.files import read_table
from noisylinks.inputs.tables.table import Table, Wanted, fold, folded
from noisylinks.options.declare import as_list


@dataclass(frozen=True)
class _WithNames(Wanted):
    """Also the columns that fit some patterns. All are kept by position."""

    patterns: Sequence[str] = ()

    def score(self, header: Sequence[object]) -> int:
        return super().score(header) + sum(bool(_fitting(p, header)) for p in self.patterns)

    def met_by(self, header: Sequence[object]) -> bool:
        return self.score(header) == len(folded(self.required)) + len(self.patterns)

    def locate(self, header: Sequence[object], source: str) -> dict[Any, int]:
        positions = [*super().locate(header, source).values(), *self.names(header, source)]
        return {k: k for k in positions}

    def names(self, header: Sequence[object], source: str) -> list[int]:
        others, found = super().locate(header, source).values(), []
        for pattern in self.patterns:
            if not (fitting := [k for k in _fitting(pattern, header) if k not in others]):
                raise InputError(
                    f"{source} has no column {pattern!r} for `names`; the nearest is "
                    f"{nearest(pattern, header)!r}. Name its columns, or a pattern such as friend*."
                )
            found += fitting
        return list(dict.fromkeys(found))


def _fitting(pattern: str, header: Sequence[object]) -> list[int]:
    names, pattern = list(map(fold, header)), fold(pattern)
    if pattern in names:
        return [k for k, name in enumerate(names) if name == pattern]
    return [k for k, name in enumerate(names) if name and fnmatchcase(name, pattern)]


def read_nominations(source: Any, name: str, reading: Reading) -> Ends:
    spec = reading.spec
    own = spec.source or reading.roster.id_column
    groups = list(reading.group_columns.values())
    wanted = _WithNames([own, *(spec.where or {})], groups, patterns=as_list(spec.names))
    table = read_table(source, name, wanted, reading.options)
    names = wanted.names(table.header, table.name)
    check_limit("links in a measure", len(table.frame) * len(names), table.name)
    table = selected(table, reading)
    _refuse_marks(table, names, reading)
    scope = reading.scope(table)
    [own_position] = Wanted([own]).locate(table.header, table.name).values()
    sources = reading.nodes(table, own_position, scope)
    parts = [Ends(sources, reading.nodes(table, k, scope, named=True)) for k in names]
    reading.pass_on(table)
    _remark(table, names, parts, reading)
    return Ends.joined([part.chosen(part.target != NOBODY) for part in parts])


def _refuse_marks(table: Table, names: list[int], reading: Reading) -> None:
    """Nobody names node 1 twice, and no one else."""
    ones = np.zeros(len(table.frame), int)
    for k in names:
        found = column_marks(table, k, reading)
        if OTHER in found:
            return
        ones += found == YES
    if (ones > 1).any():
        raise InputError(
            f"The columns {listed(map(table.title, names), 3)} of {table.name} hold no ids, but at "
            "most 0 and 1. If each stands for one node, that is a matrix: leave out `names`, and "
            "keep only these columns, the id and the group."
        )


def _remark(table: Table, names: list[int], parts: list[Ends], reading: Reading) -> None:
    if len(names) != len(as_list(reading.spec.names)):
        titles = listed(map(table.title, names), 12)
        reading.notes.append(f"The names in {reading.title} were read from {titles}.")
    # A pattern can catch a count or a rating too, whose values may happen to be ids.
    stems = [fold(table.header[k]).rstrip("0123456789") for k in names]
    numbered = [stem != fold(table.header[k]) for stem, k in zip(stems, names, strict=True)]
    caught = [k for k in names if fold(table.header[k]) not in folded(as_list(reading.spec.names))]
    odd = [k for k, has in zip(names, numbered, strict=True) if k in caught and not has]
    if odd and any(numbered):
        reading.warnings.append(
            f"The pattern for {reading.title} also takes {listed(map(table.title, odd))} for "
            "names. If that holds something else, list the columns in `names`."
        )
    sources = parts[0].source[parts[0].source >= 0]
    if repeats := len(sources) - len(np.unique(sources)):
        reading.warnings.append(
            f"In {reading.title}, {repeats:,} rows are those of a node that has another, and all "
            "their names count. If they are waves, choose one with the measure's `where` (--where)."
        )
