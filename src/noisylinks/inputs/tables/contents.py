"""The bytes of a file or a stream, unpacked if they are compressed."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.options.links import is_path

_CHUNK = 2**24
_TRUSTED = 2**29  # bytes that are unpacked before the whole size is known
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip")
_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd": lambda stream: pa.CompressedInputStream(stream, "zstd"),
}


@dataclass(frozen=True, eq=False)
class Contents:
    name: str
    suffix: str  # of the file inside, if it was compressed
    data: bytes


def is_stream(source: Any) -> bool:
    """Whether it can be read only once."""
    if is_path(source):
        return source == "-" or (os.path.exists(source) and Path(source).is_fifo())
    return isinstance(source, io.IOBase)


def load(source: Any, name: str) -> Contents:
    """`name` stands for an open file in messages. The path "-" is standard input."""
    if not is_path(source):
        own = getattr(source, "name", None)
        path = Path(own if isinstance(own, str) else "")
        with damage_explained(name, path.suffix):
            data = _bounded(source, name)
    elif source == "-":
        name, path = "standard input", Path()
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("The file - is standard input, but nothing is piped to it.")
        data = _bounded(getattr(sys.stdin, "buffer", sys.stdin), name)
    else:
        name, path = str(Path(source)), Path(source)
        data = _from_disk(path)
    with damage_explained(name, path.suffix):
        return _unpacked(name, path, data)


@contextmanager
def damage_explained(name: str, suffix: str, remedy: str = "Save it again.") -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each reader has its own errors for a damaged file
        raise InputError(
            f"{name} cannot be read as a {suffix or 'text'} file ({error}). {remedy}"
        ) from error


def check_unpacked_size(size: int, name: str) -> None:
    check_limit("bytes in a file", size, f"{name}, unpacked,")


def _from_disk(path: Path) -> bytes:
    try:
        if path.is_fifo():
            with path.open("rb") as pipe:
                return _bounded(pipe, str(path))
        if path.is_file():
            check_limit("bytes in a file", path.stat().st_size, str(path))
            return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None
    raise InputError(f"There is no file {path}. Check its name and the current folder.")


def _bounded(stream: Any, name: str) -> bytes:
    whole = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        whole.write(chunk.encode() if isinstance(chunk, str) else chunk)
        check_limit("bytes in a file", whole.tell(), name)
    return whole.getvalue()


def _unpacked(name: str, path: Path, data: bytes) -> Contents:
    suffix = path.suffix.lower()
    if suffix in (".zip", "") and data.startswith(b"PK\x03\x04"):
        return _only_member(name, data)
    if suffix in _PACKED_SUFFIXES:  # a browser may have unpacked it and kept the name
        suffix = Path(path.stem).suffix.lower()
    for mark, opener in _OPENERS.items():
        if re.match(mark, data):
            return Contents(name, suffix, _inflated(opener, data, name))
    return Contents(name, suffix, data)


def _inflated(opener: Callable[[Any], Any], data: bytes, name: str) -> bytes:
    """A small file can unpack to any size, so a large result is measured before it is kept."""
    stream, whole, size = opener(io.BytesIO(data)), io.BytesIO(), 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        check_unpacked_size(size, name)
        if size <= _TRUSTED:
            whole.write(chunk)
    return whole.getvalue() if size <= _TRUSTED else _bounded(opener(io.BytesIO(data)), name)


def _only_member(name: str, data: bytes) -> Contents:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not Path(member.filename).name.startswith(".")
    ]
    if len(members) != 1:
        raise InputError(
            f"{name} holds {len(members)} files, {listed((m.filename for m in members), 3)}. "
            "Unpack it, and name the one to read."
        )
    check_unpacked_size(members[0].file_size, name)
    suffix = Path(members[0].filename).suffix.lower()
    return Contents(name, suffix, _bounded(archive.open(members[0]), name))
