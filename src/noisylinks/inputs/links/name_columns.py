"""The columns that a measure's `names` stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import chain
from typing import Any

from noisylinks.errors import InputError, nearest
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Wanted, fold, folded
from noisylinks.options.declare import as_list

_ORDINAL = re.compile(
    r"first|second|third|(four|fif|six|seven|eigh|nin|ten)th|(?<=\d)(st|nd|rd|th)"
)


@dataclass(frozen=True)
class WithNames(Wanted):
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
            raise no_column(lacking[0], header, source)
        return found

    def _needed(self, header: Sequence[object]) -> Sequence[str]:
        """A table may stop short in a numbered series, but not have a gap in it."""
        if not self.may_be_shorter:
            return self.patterns
        stems = [_series(pattern) for pattern in self.patterns]
        last = {stems[k]: k for k, p in enumerate(self.patterns) if _fitting(p, header)}
        return [p for k, p in enumerate(self.patterns) if k <= last.get(stems[k], k)]


def _series(name: object) -> str:
    return re.sub(r"\d+", "#", fold(name))


def no_column(pattern: str, header: Sequence[object], source: str) -> InputError:
    return InputError(
        f"{source} has no column {pattern!r} for `names`; the nearest is "
        f"{nearest(pattern, header)!r}. Name its columns, or a pattern such as friend*."
    )


def _fitting(pattern: str, header: Sequence[object]) -> list[int]:
    names, pattern = list(map(fold, header)), fold(pattern)
    if pattern in names:
        return [k for k, name in enumerate(names) if name == pattern]
    # Brackets are a set of characters, unless the columns have them, as LimeSurvey's do.
    for each in (pattern.replace("[", "[[]"), pattern):
        if found := [k for k, name in enumerate(names) if name and fnmatchcase(name, each)]:
            return found
    return []


def columns_with_names(reading: Reading) -> WithNames:
    spec = reading.spec
    return WithNames(
        required=[spec.source or reading.roster.id_column, *(spec.where or {})],
        optional=list(reading.group_columns.values()),
        patterns=as_list(spec.names),
        may_be_shorter=reading.one_of_several,
    )


def one_of_each_stem(titles: Sequence[str]) -> list[str]:
    """Columns of one question differ in one number, letter or ordinal, and in nothing else."""
    names = [_ORDINAL.sub("0", fold(title)) for title in titles]
    starts = Counter(name[:-1] for name in names if name[-1:].isalpha())
    names = [f"{n[:-1]}0" if n[-1:].isalpha() and starts[n[:-1]] > 1 else n for n in names]
    series: dict[str, list[list[str]]] = {}
    for name in names:
        series.setdefault(_series(name), []).append(re.findall(r"\d+", name))
    found: dict[tuple[str, ...], str] = {}
    for title, name in zip(titles, names, strict=True):
        places = zip(re.findall(r"\d+", name), *series[_series(name)], strict=True)
        varying = [own for own, *all_of_them in places if len(set(all_of_them)) > 1]
        found.setdefault((_series(name), *varying[:-1]), title)
    return list(found.values())
