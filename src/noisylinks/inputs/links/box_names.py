"""Which part of a checkbox's name is its node's id."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.tables.table import Table, loose

# As REDCap (by code and by label), LimeSurvey and Kobo or ODK write an option after its question.
OPTION = re.compile(r"(.*?___)(.+)|(.*\(choice=)(.+)\)|(.*\[)(.+)\]|(.*/)(.+)", re.DOTALL)
_WORD_START = re.compile(r"^|(?<=[\W_])(?=[^\W_])|(?<=[^\W\d])(?=\d)")
_WORD_BEFORE_MORE = re.compile(r"\d+(?=\D)|[^\W\d_]+(?=[\W_])")


class Box(NamedTuple):
    column: int
    question: str
    id: str
    after: str = ""
    is_known: bool = False

    @property
    def pattern(self) -> str:
        """Of the boxes of its question."""
        return f"{self.question}*{self.after}"


def boxes(table: Table, columns: Sequence[int], reading: Reading) -> list[Box]:
    """The id is a name's longest ending that is one, unless a place further in tells more nodes
    apart, as the 12 of Qualtrics' Q5_12_1 does."""
    if not columns:
        return []
    names = {k: table.title(k).strip() for k in columns}
    endings = {k: [Box(k, *way) for way in _ways(name)] for k, name in names.items()}
    known = _first_of_each(_known(list(chain(*endings.values())), reading))
    patterns = Counter(box.pattern for box in known.values())
    inner = list(_inner(names))
    known_inner = _known(inner, reading)
    further_in = Counter(box.pattern for box in known_inner)
    if max(further_in.values(), default=0) > max(patterns.values(), default=1):
        patterns += further_in
        ways = [*known.values(), *known_inner, *inner]  # the 1 of Q5_99_1 is no id either
        signed = (_with_minus(box, patterns) for box in ways)
        ranked = sorted(signed, key=lambda box: -patterns[box.pattern])
        known = _first_of_each([box for box in ranked if box.pattern in patterns])
    found = [
        known.get(k) or next((box for box in each[::-1] if box.pattern in patterns), each[-1])
        for k, each in endings.items()
    ]
    return [_with_minus(box, patterns) for box in found]


def _ways(name: str) -> list[tuple[str, str]]:
    if option := OPTION.fullmatch(name):
        question, ending = filter(None, option.groups())
        return [(question, ending)]
    return [(name[: start.end()], name[start.end() :]) for start in _WORD_START.finditer(name)]


def _inner(names: dict[int, str]) -> Iterator[Box]:
    """Each way to read a name up to an ending that others have too, after another word."""
    before: dict[str, dict[int, str]] = defaultdict(dict)
    for k, name in names.items():
        for word in _WORD_BEFORE_MORE.finditer(name):
            before[name[word.end() :]][k] = word[0]
    for after, words in before.items():
        if len(set(words.values())) > 1:
            for k in words:
                if not (OPTION.fullmatch(names[k]) and after in ("]", ")")):
                    yield from (Box(k, *way, after) for way in _ways(names[k].removesuffix(after)))


def _known(ways: list[Box], reading: Reading) -> list[Box]:
    """Those that name a node."""
    parts, roster = list({box.id for box in ways}), reading.roster
    found = roster.ids.find(loose(reading.name, parts), "id") >= 0
    ids = {part: part for part, is_id in zip(parts, found, strict=True) if is_id}
    if not found.all() and any(box.question.endswith("___") for box in ways):
        names = map(str, roster.ids.names)  # REDCap writes HH-01 as hh_01
        ids = {re.sub(r"\W", "_", name).lower(): name for name in names} | ids
    return [box._replace(id=ids[box.id], is_known=True) for box in ways if box.id in ids]


def _first_of_each(ways: list[Box]) -> dict[int, Box]:
    return {box.column: box for box in reversed(ways)}


def _with_minus(box: Box, patterns: Counter[str]) -> Box:
    """Few programs allow a minus in a name: friend__9 among friend_1 and so on is the choice -9."""
    if re.fullmatch(r"_\d+", box.id) and not box.is_known:
        return box._replace(id=f"-{box.id[1:]}")
    shorter = box._replace(question=box.question[:-1], id=f"-{box.id}", is_known=False)
    is_rare = patterns[shorter.pattern] > 2 * max(patterns[box.pattern], 1)
    return shorter if is_rare and box.id.isdigit() and box.question.endswith((*"_-.",)) else box
