"""Fail unless the rebuilt results equal their reference."""

import sys
from pathlib import Path

from noisylinks.errors import CheckError
from noisylinks.output.files import put, read_json
from noisylinks.study.reference import abridged, differences


def run(
    reference: str,
    state: str,
    result_files: list[Path],
    verdict: Path,
    inputs: dict[str, str] | None = None,
) -> None:
    """`inputs` are a study's hashes, and None for the paper. A new `state` makes this rerun."""
    if inputs is None:
        shown, remedy = "results/reference/", "run `make reference`"
        found = differences(Path(reference), Path("results"), result_files)
    else:
        shown, remedy = f"{Path(reference).name}/", "run the study with --freeze"
        found = differences(Path(reference), Path(), result_files, relative=True)
        frozen = read_json(Path(reference, "run.json"))["inputs"]
        for name in (name for name in frozen if inputs.get(name, frozen[name]) != frozen[name]):
            print(f"warning: {name} has changed since the study was frozen.", file=sys.stderr)
    if found:
        raise CheckError(
            "\n".join([f"the results differ from {shown}:", *abridged(found)])
            + f"\nIf the change is intended, {remedy} and commit it."
        )
    put(verdict, f"All {len(result_files)} files equal {shown}.\n")
