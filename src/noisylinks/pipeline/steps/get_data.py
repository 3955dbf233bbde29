"""Check that the archive is complete, and record where it is."""

from pathlib import Path

from noisylinks.microfinance.locate import Archive, signature
from noisylinks.output.files import put_json


def run(path: str, state: str, source: Path) -> None:
    """`state` is unused, but its change is what makes Snakemake rerun this."""
    Archive(Path(path)).require_tables()
    put_json(source, {"path": path, "signature": signature(Path(path))})
