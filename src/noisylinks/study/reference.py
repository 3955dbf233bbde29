"""Results against their committed reference: cells to 1e-8, and tables byte for byte."""

import csv
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby, zip_longest
from pathlib import Path
from typing import NamedTuple

from noisylinks.errors import CheckError
from noisylinks.output.cells import Cells, read_cells
from noisylinks.study.printed_numbers import printed_numbers, rounded_alike

TOLERANCE = 1e-8
_ROUNDING = 1e-12  # what is left of a number that is zero in truth
_SHOWN = 6  # differences of one file
# Keys of cells that 0.1.0 printed, and that a table may now leave to cells.csv: the statistics of
# nodes that are not regressed, and the share of fitted values below 0.
_UNPRINTED = (("2a",), ("2b",), ("5", "negative"))


class Difference(NamedTuple):
    file: Path
    text: str
    of_a_number: bool = False  # one that was frozen has changed or gone


def differences(
    reference: Path, results: Path, files: Sequence[Path], relative: bool = False
) -> list[Difference]:
    """With `relative`, the tolerance is a share of each number, as users' units are unknown."""
    built = {path.relative_to(results) for path in files}
    kept = {
        path.relative_to(reference)
        for path in reference.rglob("*")
        if path.suffix in (".csv", ".tex")
    }
    found = [Difference(name, "not in the reference") for name in built - kept]
    for name in kept - built:
        found.append(Difference(name, "in the reference, but not built", name.suffix == ".csv"))
    for name in built & kept:
        if name.suffix == ".csv":
            found += _cells(name, _frozen_cells(reference / name), results / name, relative)
        else:
            found += _first_line(name, reference / name, results / name)
    for each in _lost_from_tables(_printed(reference, kept), _printed(results, built)):
        if not _left_to_cells(each, results):
            text = f"{each.number}, in line {each.line} of the reference, is no longer printed"
            found.append(Difference(each.file, text, of_a_number=True))
    return sorted(found, key=lambda each: (each.file.suffix, each.file))


def abridged(found: Sequence[Difference]) -> Iterator[str]:
    """The first few differences of each file, so that no file hides the others."""
    for file, group in groupby(found, key=lambda each: each.file.as_posix()):
        lines = [f"{file}: {each.text}" for each in group]
        yield from lines[:_SHOWN]
        if len(lines) > _SHOWN:
            yield f"{file}: and {len(lines) - _SHOWN} more"


def _frozen_cells(path: Path) -> Cells:
    try:
        if cells := read_cells(path):
            return cells
    except (KeyError, ValueError, TypeError, csv.Error):
        pass
    raise CheckError(f"{path} is damaged. Restore it, or make the reference anew.")


def _cells(name: Path, old: Cells, result: Path, relative: bool) -> Iterator[Difference]:
    new = read_cells(result)
    # The peer effects come first.
    for key in sorted(old | new, key=lambda key: not (key[0] == "4" and key[1].startswith("peer"))):
        was, now = old.get(key), new.get(key)
        if was is None or now is None or not _close(was, now, relative):
            shown = ["absent" if value is None else value for value in (now, was)]
            text = f"cell {','.join(key)} is {shown[0]}, and {shown[1]} in the reference"
            yield Difference(name, text, was is not None and not math.isnan(was))


def _close(was: float, now: float, relative: bool) -> bool:
    share, gap = (TOLERANCE, _ROUNDING) if relative else (0, TOLERANCE)
    both_absent = math.isnan(was) and math.isnan(now)
    return both_absent or math.isclose(was, now, rel_tol=share, abs_tol=gap)


def _first_line(name: Path, reference: Path, result: Path) -> Iterator[Difference]:
    pairs = zip_longest(*(path.read_bytes().split(b"\n") for path in (reference, result)))
    for number, (was, now) in enumerate(pairs, 1):
        if was != now:
            text = f"line {number} is {_quoted(now)}, and {_quoted(was)} in the reference"
            yield Difference(name, text)
            return


def _quoted(line: bytes | None) -> str:
    return "absent" if line is None else repr(line.decode(errors="backslashreplace"))


class _Printed(NamedTuple):
    file: Path
    line: int
    number: Decimal


def _printed(root: Path, names: set[Path]) -> list[_Printed]:
    """Plain zeros are left out: they are counts, which a table may drop and cells.csv keeps."""
    return [
        _Printed(name, line, number)
        for name in sorted(names)
        if name.suffix == ".tex"
        for line, number in printed_numbers((root / name).read_text("utf-8", "replace"))
        if str(number) != "0"
    ]


def _lost_from_tables(frozen: list[_Printed], built: list[_Printed]) -> Iterator[_Printed]:
    """Some numbers, such as the tests', are in no cells.csv.

    A number may move to another table of its specification, or be shown to other decimals. Each
    one that is printed now stands for one frozen number at most.
    """
    unclaimed = Counter((each.file, str(each.number)) for each in built)
    moved = []
    for each in frozen:
        if unclaimed[each.file, str(each.number)]:
            unclaimed[each.file, str(each.number)] -= 1
        else:
            moved.append(each)
    spare = defaultdict(list)
    for file, text in unclaimed.elements():
        spare[file.parent].append(Decimal(text))
    # Those with the most decimals choose first, as they have the fewest matches.
    for each in sorted(moved, key=lambda each: each.number.as_tuple().exponent):
        others = spare[each.file.parent]
        alike = [n for n in others if n == each.number or rounded_alike(n, each.number)]
        if alike:
            others.remove(min(alike, key=lambda number: abs(number - each.number)))
        else:
            yield each


def _left_to_cells(lost: _Printed, results: Path) -> bool:
    cells = results / lost.file.parent.parent / "cells.csv"
    starts = [start for start in _UNPRINTED if lost.file.stem == f"table{start[0]}"]
    half = Decimal(5).scaleb(int(lost.number.as_tuple().exponent) - 1)
    return cells.is_file() and any(
        key[: len(start)] == start and math.isfinite(v) and abs(Decimal(v) - lost.number) <= half
        for start in starts
        for key, v in read_cells(cells).items()
    )
