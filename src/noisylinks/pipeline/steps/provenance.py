"""Record what a specification's results were made from."""

import platform
import sys
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.microfinance.fingerprint import fingerprints
from noisylinks.output.files import put_json


def run(
    spec: dict[str, Any],
    reference: dict[str, str] | None,
    versions: dict[str, str],
    households: Path,
    network_files: list[Path],
    record: Path,
) -> None:
    """`reference` is None for synthetic data."""
    networks = dict(zip(spec["measures"], map(pd.read_parquet, network_files), strict=True))
    found = fingerprints(pd.read_parquet(households), networks)
    differing = [
        name for name in found if reference is not None and reference.get(name) != found[name]
    ]
    warning = ""
    if differing:
        warning = (
            f"These are not the reference data: the fingerprint of {', '.join(differing)} differs. "
            "The results may differ from the documented ones."
        )
        print(f"warning: {warning}", file=sys.stderr)
    data = {"synthetic": reference is None, "fingerprint": found, "warning": warning}
    software = {"python": platform.python_version()} | versions
    put_json(record, {"format_version": 1, "data": data, "versions": software, "spec": spec})
