"""Where the microfinance archive comes from."""

from pathlib import Path
from typing import Annotated

from pydantic import Field

from noisylinks.errors import DataError
from noisylinks.microfinance.download import download
from noisylinks.microfinance.locate import HOW_TO_GET, Archive, find_archive
from noisylinks.microfinance.zips import OFFICIAL
from noisylinks.options.schema import Strict


class Data(Strict):
    """The config's `data` section."""

    path: str | None
    folders: Annotated[list[str], Field(min_length=1)]
    urls: list[Annotated[str, Field(pattern=r"^https?://\S+$")]]
    md5: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
    timeout: Annotated[float, Field(gt=0)]
    fingerprints: dict[str, str]


def obtain(data: Data, offline: bool) -> Path:
    """The archive on disk, after a download if there is none and that is allowed."""
    found, failures = find_archive(data.path, data.folders), ["Downloads are turned off."]
    if found is None and not offline:
        target = Path(data.folders[0]).expanduser() / OFFICIAL
        failures = download(data.urls, data.md5, target, data.timeout)
        found = find_archive(None, data.folders)
    if found is None:
        absent = f"The microfinance data were not found in {' or '.join(data.folders)}."
        raise DataError("\n".join([absent, *failures, HOW_TO_GET]))
    Archive(found).require_tables()
    return found
