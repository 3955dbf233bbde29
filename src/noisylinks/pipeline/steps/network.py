"""Build one relation's network."""

from pathlib import Path

import pandas as pd

from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.networks import build_network


def run(relation: str, source: Path, census: Path, links: Path) -> None:
    build_network(Archive.recorded_in(source), pd.read_parquet(census), relation).to_parquet(links)
