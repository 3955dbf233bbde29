"""Try to fetch the archive. Failing is no error here: the run may go on without it."""

from pathlib import Path

from noisylinks.microfinance.download import download
from noisylinks.microfinance.zips import OFFICIAL
from noisylinks.output.files import put_json


def run(urls: list[str], md5: str, folder: str, timeout: float, failures: Path) -> None:
    put_json(failures, download(urls, md5, Path(folder).expanduser() / OFFICIAL, timeout))
