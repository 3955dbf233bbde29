"""Write the synthetic archive."""

from pathlib import Path

from noisylinks.microfinance.synthetic import write_archive


def run(seed: int, peer: float, archive: Path) -> None:
    write_archive(archive, seed, peer)
