"""One attempt to fetch a zip from one address."""

import html
import http.client
import json
import re
import ssl
import sys
import time
import urllib.error
import urllib.request
from typing import Any

import certifi

from noisylinks import __version__
from noisylinks.errors import DataError
from noisylinks.microfinance.zips import MAX_BYTES

_DEADLINE = 60  # time-outs' worth for a whole transfer
_USUAL_BYTES = 16_000_000  # for a server that does not state the size
_PAGE_BYTES = 20_000
_PROGRESS_SECONDS = 5
_GUESTBOOK = (
    "This program does not answer a guestbook for you. Open https://doi.org/10.7910/DVN/U3BIHX "
    "in a browser, download datav4.0.zip, and put it in data/raw/"
)


class PassingFault(DataError):
    """The server was reached, and may do better later. `pause` is the wait that it asks for."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


class NoConnection(DataError):
    """No server was reached, which may mean that there is no network."""


class _Plain(http.client.HTTPConnection):
    def connect(self) -> None:
        """Even a slow server picks up quickly, so a firewall's silence need not be waited out."""
        patience = self.timeout
        assert patience is not None
        self.timeout = min(patience, max(5, patience / 6))
        try:
            super().connect()
        except OSError as error:
            raise NoConnection(f"no connection ({error})") from error
        self.sock.settimeout(patience)


class _Secure(http.client.HTTPSConnection, _Plain):
    """Connects as `_Plain` does, then shakes hands."""


class _Handler(urllib.request.HTTPHandler, urllib.request.HTTPSHandler):
    def http_open(self, request: Any) -> http.client.HTTPResponse:
        return self.do_open(_Plain, request)

    def https_open(self, request: Any) -> http.client.HTTPResponse:
        trust = ssl.create_default_context()
        trust.load_verify_locations(certifi.where())  # python.org's Python on macOS has no others
        return self.do_open(_Secure, request, context=trust)


def _open(url: str, timeout: float) -> http.client.HTTPResponse:
    """Unlike `urlopen`, this follows no redirect to FTP."""
    opener = urllib.request.OpenerDirector()
    for handler in (
        _Handler(),
        urllib.request.ProxyHandler(),
        urllib.request.HTTPRedirectHandler(),
        urllib.request.HTTPErrorProcessor(),
        urllib.request.HTTPDefaultErrorHandler(),
        urllib.request.UnknownHandler(),
    ):
        opener.add_handler(handler)
    opener.addheaders = [("User-Agent", f"noisylinks/{__version__}")]
    return opener.open(url, timeout=timeout)


def fetch(url: str, timeout: float) -> bytes:
    """Any fault is a DataError, whose kind says whether to try again."""
    try:
        with _open(url, timeout) as response:
            content = _receive(response, timeout)
    except DataError:
        raise
    except urllib.error.HTTPError as error:
        raise _refusal(error) from error
    except (OSError, ValueError, http.client.HTTPException) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        raise _breakdown(cause, timeout) from error
    if not content.startswith(b"PK"):
        raise DataError(
            f'the answer is no zip file, but "{_gist(content[:_PAGE_BYTES])}". It may be a '
            f"guestbook page. {_GUESTBOOK}"
        )
    return content


def _receive(response: http.client.HTTPResponse, timeout: float) -> bytes:
    content, size = bytearray(), response.length
    started = shown = time.monotonic()
    while chunk := response.read1(1 << 16):
        content += chunk
        if max(len(content), size or 0) > MAX_BYTES:
            raise DataError(f"the answer is larger than {MAX_BYTES / 1e6:g} MB")
        now = time.monotonic()
        share_done = min(1, len(content) / (size or _USUAL_BYTES))
        # At this pace the deadline would be missed: do not wait for it.
        if now - started > max(timeout, share_done * _DEADLINE * timeout):
            raise PassingFault(f"too slow: {len(content):,} bytes in {now - started:.0f} s")
        if now - shown > _PROGRESS_SECONDS:
            _show(len(content), size)
            shown = now
    if size and len(content) < size:
        raise PassingFault(f"the transfer was cut off after {len(content):,} of {size:,} bytes")
    if content.startswith(b"PK"):
        _show(len(content), size)
        if size is None and b"PK\5\6" not in content[-(1 << 16) - 22 :]:  # a zip's last record
            raise PassingFault(f"the transfer was cut off after {len(content):,} bytes")
    return bytes(content)


def _show(received: int, size: int | None) -> None:
    total = f" of {size / 1e6:.1f}" if size else ""
    print(f"  {received / 1e6:.1f}{total} MB", file=sys.stderr)


def _breakdown(cause: object, timeout: float) -> DataError:
    if isinstance(cause, ssl.SSLCertVerificationError):
        return DataError(
            f"its certificate is not trusted ({cause.verify_message}). If your network has "
            "certificates of its own, name their file in the environment variable SSL_CERT_FILE"
        )
    if isinstance(cause, str | ValueError | http.client.InvalidURL):
        return DataError(f"the address cannot be used ({cause})")
    if isinstance(cause, TimeoutError):
        return PassingFault(f"timed out after {timeout:g} s of silence")
    return PassingFault(f"the transfer was cut off ({_one_line(str(cause))})")


def _refusal(error: urllib.error.HTTPError) -> DataError:
    try:
        with error:
            page = error.read(_PAGE_BYTES)
    except (OSError, http.client.HTTPException):
        page = b""
    message = f"HTTP {error.code} {_one_line(error.reason)}"
    if gist := _gist(page):
        message += f'. The server says "{gist}"'
    if error.code >= 500 or error.code in (408, 429):
        pause = error.headers.get("Retry-After", "")
        return PassingFault(message, float(pause) if pause.isdecimal() else 0)
    return DataError(f"{message}. {_GUESTBOOK}" if b"guestbook" in page.lower() else message)


def _gist(page: bytes) -> str:
    """The `message` of a JSON answer, such as Dataverse's, or else the page's first words."""
    text = page.decode(errors="replace")
    try:
        return _one_line(str(json.loads(text)["message"]))
    except (ValueError, KeyError, TypeError, RecursionError):
        markup = r"(?is)<(script|style)\b.*?(</\1>|$)|<[^>]*>"
        return _one_line(html.unescape(re.sub(markup, " ", text)))


def _one_line(text: str) -> str:
    """Short, and with nothing that a terminal would act on."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split()).rstrip(".")
    return line if len(line) <= 300 else f"{line[:300]}..."
