"""Merge the census and the survey."""

from pathlib import Path

import pandas as pd

from noisylinks.microfinance.households import merge_households


def run(census: Path, heads: Path, households: Path) -> None:
    merge_households(pd.read_parquet(census), pd.read_parquet(heads)).to_parquet(households)
