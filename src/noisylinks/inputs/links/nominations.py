"""A measure with one row a node, and a column for each name that it gave."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any

import numpy as np

from noisylinks.errors import InputError, listed, nearest
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.link_cells import column_marks, selected
from noisylinks.inputs.links.reading import NOBODY, Ends, Reading
from noisylinks.inputs.tables.files import read_table
from noisylinks.inputs.tables.table import Table, Wanted, fold, folded
from noisylinks.inputs.variables.yes_no import OTHER, YES
from noisylinks.options.declare import as_list


@dataclass(frozen=True)
class _WithNames(Wanted):
    """Also the columns that fit some patterns. All are kept by position."""

    patterns: Sequence[str] = ()
    may_be_shorter: bool = False  # as one of several tables, since friend9 may be empty there

    def score(self, header: Sequence[object]) -> int:
        return super().score(header) + sum(bool(_fitting(p, header)) for p in self.patterns)

    def met_by(self, header: Sequence[object]) -> bool:
        has_own = super().score(header) == len(folded(self.required))
        return has_own and all(_fitting(p, header) for p in self._needed(header))

    def locate(self, header: Sequence[object], source: str) -> dict[Any, int]:
        names = chain(*self.names(header, source).values())
        return {k: k for k in (*super().locate(header, source).values(), *names)}

    def names(self, header: Sequence[object], source: str) -> dict[str, list[int]]:
        """The columns of each pattern."""
        taken = super().locate(header, source).values()
        found = {p: [k for k in _fitting(p, header) if k not in taken] for p in self.patterns}
        if lacking := [pattern for pattern in self._needed(header) if not found[pattern]]:
            raise _no_column(lacking[0], header, source)
        return found

    def _needed(self, header: Sequence[object]) -> Sequence[str]:
        """A table may stop short in a numbered series, but not have a gap in it."""
        if not self.may_be_shorter:
            return self.patterns
        stems = [stem_of(pattern) for pattern in self.patterns]
        last = {stems[k]: k for k, p in enumerate(self.patterns) if _fitting(p, header)}
        return [p for k, p in enumerate(self.patterns) if k <= last.get(stems[k], k)]


def stem_of(name: object) -> str:
    return re.sub(r"\d+", "#", fold(name))


def _no_column(pattern: str, header: Sequence[object], source: str) -> InputError:
    return InputError(
        f"{source} has no column {pattern!r} for `names`; the nearest is "
        f"{nearest(pattern, header)!r}. Name its columns, or a pattern such as friend*."
    )


def _fitting(pattern: str, header: Sequence[object]) -> list[int]:
    names, pattern = list(map(fold, header)), fold(pattern)
    if pattern in names:
        return [k for k, name in enumerate(names) if name == pattern]
    return [k for k, name in enumerate(names) if name and fnmatchcase(name, pattern)]


def columns_with_names(reading: Reading) -> _WithNames:
    spec = reading.spec
    return _WithNames(
        required=[spec.source or reading.roster.id_column, *(spec.where or {})],
        optional=list(reading.group_columns.values()),
        patterns=as_list(spec.names),
        may_be_shorter=reading.one_of_several,
    )


def read_nominations(source: Any, name: str, reading: Reading) -> Ends:
    wanted = columns_with_names(reading)
    own = wanted.required[0]
    table = read_table(source, name, wanted, reading.options)
    by_pattern = wanted.names(table.header, table.name)
    for pattern, columns in by_pattern.items():
        reading.expect(pattern, None if columns else _no_column(pattern, table.header, table.name))
    names = list(dict.fromkeys(chain(*by_pattern.values())))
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
