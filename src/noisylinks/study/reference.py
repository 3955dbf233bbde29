"""Results against their committed reference: cells to 1e-8, and tables byte for byte."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, zip_longest
from pathlib import Path

from noisylinks.output.cells import read_cells

TOLERANCE = 1e-8
_ROUNDING = 1e-12  # what is left of a number that is zero in truth
_SHOWN = 6  # differences of one file


def differences(
    reference: Path, results: Path, files: Sequence[Path], relative: bool = False
) -> list[str]:
    """With `relative`, the tolerance is a share of each number, as users' units are unknown."""
    built = {path.relative_to(results) for path in files}
    kept = {
        path.relative_to(reference)
        for path in reference.rglob("*")
        if path.suffix in (".csv", ".tex")
    }
    found = [f"{name}: not in the reference" for name in sorted(built - kept)]
    found += [f"{name}: in the reference, but not built" for name in sorted(kept - built)]
    for name in sorted(built & kept, key=lambda path: (path.suffix, path)):
        compare = partial(_cells, relative=relative) if name.suffix == ".csv" else _lines
        found += [f"{name}: {line}" for line in compare(reference / name, results / name)]
    return found


def abridged(found: Sequence[str]) -> Iterator[str]:
    """The first few differences of each file, so that no file hides the others."""
    for name, group in groupby(found, key=lambda line: line.partition(": ")[0]):
        lines = list(group)
        yield from lines[:_SHOWN]
        if len(lines) > _SHOWN:
            yield f"{name}: and {len(lines) - _SHOWN} more"


def _cells(reference: Path, result: Path, relative: bool) -> Iterator[str]:
    old, new = read_cells(reference), read_cells(result)
    for key in sorted(old | new, key=lambda key: key[1] != "peer"):  # the peer effect first
        was, now = old.get(key), new.get(key)
        if was is None or now is None or not _close(was, now, relative):
            yield f"cell {','.join(key)} is {now}, and {was} in the reference"


def _close(was: float, now: float, relative: bool) -> bool:
    share, gap = (TOLERANCE, _ROUNDING) if relative else (0, TOLERANCE)
    both_absent = math.isnan(was) and math.isnan(now)
    return both_absent or math.isclose(was, now, rel_tol=share, abs_tol=gap)


def _lines(reference: Path, result: Path) -> Iterator[str]:
    pairs = zip_longest(*(path.read_bytes().split(b"\n") for path in (reference, result)))
    for number, (was, now) in enumerate(pairs, 1):
        if was != now:
            yield f"line {number} is {_quoted(now)}, and {_quoted(was)} in the reference"
            return


def _quoted(line: bytes | None) -> str:
    return "absent" if line is None else repr(line.decode(errors="backslashreplace"))
