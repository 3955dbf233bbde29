"""Clean the census."""

from pathlib import Path

from noisylinks.microfinance.census import clean_census
from noisylinks.microfinance.locate import Archive


def run(source: Path, census: Path) -> None:
    clean_census(Archive.recorded_in(source)).to_parquet(census)
