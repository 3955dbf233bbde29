"""Writing files whole or not at all."""

import glob
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOBase
from pathlib import Path
from typing import TYPE_CHECKING, Any

from noisylinks.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

Destination = str | os.PathLike[str] | TextIOBase | None
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch path that becomes `path` only if the block finishes."""
    for leftover in path.parent.glob(f".{glob.escape(path.name)}.*.part"):
        leftover.unlink(missing_ok=True)  # from a run that was killed
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def put(path: Path, text: str) -> None:
    """The same bytes on every system."""
    path.write_bytes(text.encode())


def write_text(path: Path, text: str) -> None:
    try:
        if path.exists() and not path.is_file():
            put(path, text)  # a device or a pipe must not be replaced
            return
        with atomic(path.resolve()) as scratch:
            put(scratch, text)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error


def deliver(text: str, path: Destination) -> str:
    """The text, which is also written to `path` if there is one."""
    if isinstance(path, str | os.PathLike):
        write_text(Path(path), text)
    elif isinstance(path, TextIOBase):
        path.write(text)
    elif path is not None:
        raise InputError(f"Give a path or an open text file, not a {type(path).__name__}.")
    return text


def guarded(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    risky = isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{value}" if risky else value


def unguarded(text: str) -> str:
    return text[1:] if guarded(text[1:]) == text else text


def spreadsheet_csv(table: "pd.DataFrame") -> str:
    text = table.select_dtypes(exclude="number")
    safe = table.assign(**{name: text[name].map(guarded) for name in text})
    safe.columns = safe.columns.map(guarded)
    return safe.to_csv(index=False, lineterminator="\n")


def put_json(path: Path, content: Any) -> None:
    put(path, json.dumps(content, indent=1) + "\n")


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())
