"""Fail unless the rebuilt results equal the committed reference."""

from pathlib import Path

from noisylinks.errors import CheckError
from noisylinks.output.files import put
from noisylinks.study.reference import differences

_SHOWN = 30


def run(reference: str, state: str, result_files: list[Path], verdict: Path) -> None:
    """`state` is unused, but its change is what makes Snakemake rerun this."""
    found = differences(Path(reference), Path("results"), result_files)
    if found:
        more = [f"and {len(found) - _SHOWN} more"] * (len(found) > _SHOWN)
        raise CheckError(
            "\n".join(["the results differ from results/reference/:", *found[:_SHOWN], *more])
            + "\nIf the change is intended, run `make reference` and commit it."
        )
    put(verdict, f"All {len(result_files)} files equal results/reference/.\n")
