"""Where the microfinance archive comes from."""

from typing import Annotated

from pydantic import Field

from noisylinks.options.schema import Strict


class Data(Strict):
    """The config's `data` section."""

    path: str | None
    folders: Annotated[list[str], Field(min_length=1)]
    urls: list[Annotated[str, Field(pattern=r"^https?://\S+$")]]
    md5: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")]
    timeout: Annotated[float, Field(gt=0)]
    fingerprints: dict[str, str]
