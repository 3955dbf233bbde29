"""Clean the survey."""

from pathlib import Path

from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.survey import clean_survey


def run(source: Path, heads: Path) -> None:
    clean_survey(Archive.recorded_in(source)).to_parquet(heads)
