"""Inputs that several steps load in the same way."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.method.rates import Rates
from noisylinks.microfinance.samples import Villages
from noisylinks.microfinance.specification import Spec
from noisylinks.output.files import put_json, read_json


def load_villages(spec: dict[str, Any], households: Path, network_files: list[Path]) -> Villages:
    """`spec` holds only the keys that the rule declares; reading any other one fails."""
    links = [pd.read_parquet(path) for path in network_files]
    return Villages(pd.read_parquet(households), links, Spec.model_construct(**spec))


def save_rates(path: Path, rates: Rates) -> None:
    put_json(
        path, {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in asdict(rates).items()}
    )


def load_rates(path: Path) -> Rates:
    fields: dict[str, Any] = read_json(path)
    return Rates(**fields | {k: np.array(v) for k, v in fields.items() if isinstance(v, list)})
