"""Inputs that several steps load in the same way."""

from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.villages import Villages


def load_villages(spec: dict[str, Any], households: Path, network_files: list[Path]) -> Villages:
    """`spec` holds only the keys that the rule declares; the others take their defaults."""
    links = [pd.read_parquet(path) for path in network_files]
    return Villages(pd.read_parquet(households), links, Spec.model_construct(**spec))
