"""Put a specification's numbers among the results."""

import shutil
from pathlib import Path


def run(fitted: Path, cells: Path) -> None:
    shutil.copyfile(fitted, cells)
