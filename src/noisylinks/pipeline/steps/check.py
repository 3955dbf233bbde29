"""Fail unless the rebuilt results equal their reference."""

import sys
from pathlib import Path
from typing import Any

from noisylinks import __version__
from noisylinks.errors import CheckError
from noisylinks.output.files import put, read_json
from noisylinks.study.reference import Difference, abridged, differences


def run(
    reference: str,
    state: str,
    result_files: list[Path],
    verdict: Path,
    study: dict[str, Any] | None = None,
) -> None:
    """`study` is None for the paper, whose reference is part of each release.

    A new `state` makes this rerun.
    """
    if study is None:
        shown = "results/reference/"
        found = differences(Path(reference), Path("results"), result_files)
        _refuse(found, f"the results differ from {shown}", "run `make reference`")
    else:
        shown = f"{Path(reference).name}/"
        found = _tolerated(Path(reference), result_files, **study)
    lines = [f"All {len(result_files)} files equal {shown}."]
    if found:
        lines = [
            f"Another release of noisylinks froze {shown}. This one differs in words or layout:",
            *abridged(found),
            f"Every number that is frozen in {shown} came out again.",
        ]
    put(verdict, "\n".join(lines) + "\n")


def _tolerated(reference: Path, files: list[Path], inputs: dict[str, str]) -> list[Difference]:
    """The differences that another release may make. Any other is an error."""
    frozen = _record(reference)
    for name, digest in frozen["inputs"].items():
        if inputs.get(name, digest) != digest:
            print(f"warning: {name} has changed since the study was frozen.", file=sys.stderr)
    found = differences(reference, Path(), files, relative=True)
    same_release = frozen["versions"].get("noisylinks") == __version__
    fatal = [each for each in found if same_release or each.of_a_number]
    _refuse(fatal, f"the results differ from {reference.name}/", "run the study with --freeze")
    return found


def _record(reference: Path) -> dict[str, Any]:
    """A reference that has lost its numbers must not pass for one that has none to fail."""
    remedy = "Restore it, or run the study with --freeze."
    try:
        record = read_json(reference / "run.json")
        whole = all(isinstance(record[key], dict) for key in ("inputs", "versions", "specs"))
    except (ValueError, KeyError, TypeError):
        whole = False
    if not whole or not record["specs"]:
        raise CheckError(f"{reference.name}/run.json is damaged. {remedy}")
    for name in record["specs"]:
        if not (reference / name / "cells.csv").is_file():
            raise CheckError(f"{reference.name}/{name}/cells.csv is missing. {remedy}")
    return record


def _refuse(found: list[Difference], problem: str, remedy: str) -> None:
    if found:
        raise CheckError(
            "\n".join([f"{problem}:", *abridged(found)])
            + f"\nIf the change is intended, {remedy} and commit it."
        )
