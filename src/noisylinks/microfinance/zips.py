"""Looking into zips that may be damaged, or may come from anywhere."""

import zipfile
import zlib
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

OFFICIAL = "datav4.0.zip"
MAX_BYTES = 200_000_000  # the official zip has 16 MB, and what the workflow reads unpacks to 70
# zipfile raises RuntimeError for an encrypted member, and ValueError for some broken headers.
FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def by_base_name(members: Iterable[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for member in members:
        if "__MACOSX" not in member and not member.endswith("/"):
            found.setdefault(PurePosixPath(member.replace("\\", "/")).name, []).append(member)
    return found


def read_bounded(archive: zipfile.ZipFile, members: Sequence[str]) -> dict[str, bytes]:
    """At most MAX_BYTES in all, even from a zip that understates its members' sizes."""
    entries = [archive.getinfo(member) for member in members]
    if sum(entry.file_size for entry in entries) > MAX_BYTES:
        raise zipfile.BadZipFile(f"it would unpack to more than {MAX_BYTES / 1e6:g} MB")
    contents = {}
    for entry in entries:
        # zipfile unpacks the other kinds without a limit.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile(f"{entry.filename!r} has an unusual kind of compression")
        with archive.open(entry) as file:
            contents[entry.filename] = file.read(entry.file_size)
    return contents


def wrapped(archive: zipfile.ZipFile) -> bytes | None:
    """The zip inside Dataverse's download of the whole data set, if this is one."""
    members = by_base_name(archive.namelist()).get(OFFICIAL)
    return read_bounded(archive, members[:1])[members[0]] if members else None
