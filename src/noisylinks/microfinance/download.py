"""Fetching the archive. Only a whole file with the right checksum is kept."""

import hashlib
import http.client
import sys
import time
import urllib.request
from collections.abc import Sequence
from pathlib import Path

from noisylinks import __version__
from noisylinks.errors import DataError
from noisylinks.output.files import atomic

MAX_BYTES = 200_000_000
_DEADLINE = 60  # time-outs' worth for a whole transfer, against one that only trickles


def download(urls: Sequence[str], md5: str, target: Path, timeout: float) -> list[str]:
    """Try each address in turn. Returns why each failed; nothing once one has worked."""
    failures = []
    for url in urls:
        try:
            content = _fetch(url, md5, timeout)
        except (DataError, http.client.HTTPException, OSError) as error:
            failures.append(f"{url}: {error}")
            print(f"Download failed. {failures[-1]}", file=sys.stderr)
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic(target) as scratch:
            scratch.write_bytes(content)
        return []
    return failures


def _fetch(url: str, md5: str, timeout: float) -> bytes:
    print(f"Downloading {url}", file=sys.stderr)
    request = urllib.request.Request(url, headers={"User-Agent": f"noisylinks/{__version__}"})
    content, started = bytearray(), time.monotonic()
    with urllib.request.urlopen(request, timeout=timeout) as response:
        size, shown = response.length, started
        while chunk := response.read1(1 << 16):
            content += chunk
            now = time.monotonic()
            if len(content) > MAX_BYTES or now - started > _DEADLINE * timeout:
                raise DataError("the transfer is too large or too slow")
            if now - shown > 1 or len(content) == size:
                total = f" of {size / 1e6:.1f}" if size else ""
                print(f"  {len(content) / 1e6:.1f}{total} MB", file=sys.stderr)
                shown = now
    if size and len(content) < size:
        raise DataError(f"the transfer was cut off after {len(content):,} of {size:,} bytes")
    if not content.startswith(b"PK"):
        raise DataError("the answer is no zip file; it may be a guestbook page")
    found = hashlib.md5(content, usedforsecurity=False).hexdigest()
    if found != md5:
        raise DataError(f"its MD5 is {found}, not {md5}")
    return bytes(content)
