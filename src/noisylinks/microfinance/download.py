"""Getting the archive from the first address that serves it. Only what is verified is kept."""

import itertools
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from noisylinks.errors import DataError
from noisylinks.microfinance.transfer import NoConnection, PassingFault, fetch
from noisylinks.microfinance.verify import verified
from noisylinks.output.files import atomic

# For each round: the seconds of pause before it, and its multiple of the time-out.
_ROUNDS = ((0, 1), (2, 3), (5, 8))
_LONGEST_PAUSE = 60  # whatever a server asks for


def download(urls: Sequence[str], md5: str, target: Path, timeout: float) -> list[str]:
    """Returns why each address failed; nothing once one has worked.

    Every address has its turn before any is tried again, so that a bad one holds up no other.
    A copy of the official zip is saved beside `target`, under another name.
    """
    faults: dict[str, DataError] = {}
    waiting = list(urls)
    for pause, patience in _ROUNDS:
        if pause:
            _wait(pause, [faults[url] for url in waiting])
        for url in waiting:
            print(f"Downloading {url}", file=sys.stderr)
            try:
                content, official = verified(fetch(url, patience * timeout), md5)
            except DataError as fault:
                faults[url] = fault
                print(f"Download failed. {url}: {fault}.", file=sys.stderr)
                continue
            _save(content, target if official else target.with_stem(f"{target.stem}-households"))
            return []
        waiting = [url for url in waiting if isinstance(faults[url], PassingFault | NoConnection)]
        # With no network there is nothing to wait for.
        if not any(isinstance(faults[url], PassingFault) for url in waiting):
            break
    return [f"{url}: {fault}." for url, fault in faults.items()]


def _wait(least: float, faults: Sequence[DataError]) -> None:
    asked = max(fault.pause for fault in faults if isinstance(fault, PassingFault))
    pause = min(max(least, asked), _LONGEST_PAUSE)
    print(f"Trying again in {pause:g} s.", file=sys.stderr)
    time.sleep(pause)


def _save(content: bytes, target: Path) -> None:
    """A file that is already there is the user's, and stays."""
    numbered = (target.with_stem(f"{target.stem}-{n}") for n in itertools.count(2))
    try:
        path = next(path for path in itertools.chain([target], numbered) if not path.exists())
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic(path) as scratch:
            scratch.write_bytes(content)
    except OSError as error:
        raise DataError(
            f"Cannot save the download in {target.parent}: {error.strerror}. Mend that, or put "
            "another folder first in the config key data.folders."
        ) from error
    print(f"Verified, and saved as {path}", file=sys.stderr)
