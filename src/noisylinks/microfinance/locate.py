"""Finding the archive on disk, and reading its members by base name."""

import hashlib
import io
import os
import sys
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from noisylinks.errors import DataError
from noisylinks.microfinance.layout import CENSUS, SURVEYS, VILLAGES, key_file, participation_file
from noisylinks.microfinance.zips import FAULTS, by_base_name, wrapped
from noisylinks.output.files import read_json

HOW_TO_GET = (
    "Download datav4.0.zip from https://doi.org/10.7910/DVN/U3BIHX into data/raw/, or name it "
    "with `make DATA=PATH`, `noisylinks replicate --data PATH` or the config key data.path."
)
NOT_REPLICATED = (
    f"THE PAPER WAS NOT REPLICATED: the microfinance data were not found.\n{HOW_TO_GET}"
)


def _walk(folder: Path) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__MACOSX")
        yield from (os.path.join(parent, name) for name in sorted(names))


def _open_zip(path: Path) -> zipfile.ZipFile:
    outer = zipfile.ZipFile(path)
    inner = None if CENSUS in by_base_name(outer.namelist()) else wrapped(outer)
    return outer if inner is None else zipfile.ZipFile(io.BytesIO(inner))


class Archive:
    """A zip or an unpacked folder. Nothing is unpacked: the official one would take 2 GB."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._zip = None if path.is_dir() else _open_zip(path)
        except FAULTS as error:
            raise DataError(
                f"{path} is not a readable zip ({error}); it may be a cut-off download or a web "
                f"page. Remove it. {HOW_TO_GET}"
            ) from error
        self._members = by_base_name(self._zip.namelist() if self._zip else _walk(path))

    @classmethod
    def recorded_in(cls, source: Path) -> "Archive":
        return cls(Path(read_json(source)["path"]))

    @property
    def names(self) -> list[str]:
        return list(self._members)

    @property
    def survey(self) -> str:
        return next((name for name in SURVEYS if name in self), SURVEYS[0])

    def require_tables(self) -> None:
        """All but the matrices, of which a run needs only some."""
        by_village = (name(v) for v in VILLAGES for name in (key_file, participation_file))
        for name in (CENSUS, self.survey, *by_village):
            self.require(name)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def where(self, name: str) -> str:
        return f"{name} in {self.path}"

    def require(self, name: str) -> None:
        if name not in self:
            raise DataError(f"There is no {self.where(name)}. The copy is incomplete. {HOW_TO_GET}")

    def read(self, name: str) -> bytes:
        self.require(name)
        read = self._zip.read if self._zip else lambda member: Path(member).read_bytes()
        try:
            first, *others = map(read, self._members[name])
        except FAULTS as error:
            raise self.fault(name, f"cannot be read ({error})") from error
        if any(other != first for other in others):
            raise DataError(f"{self.path} holds different files named {name}. Keep one copy.")
        return first

    def fault(self, name: str, problem: str) -> DataError:
        return DataError(f"{self.where(name)} {problem}. Restore it from the original archive.")


@cache  # a run looks for the archive many times
def _name_unused(path: Path, reason: str) -> None:
    print(f"warning: {path} was not used: {reason}.", file=sys.stderr)


def _search(folders: Sequence[Path]) -> Path | None:
    """A damaged zip is an error only if there are no data besides: it may then be the archive."""
    found, damage = None, None
    for folder in folders:
        files = [Path(file) for file in _walk(folder) if file.lower().endswith((CENSUS, ".zip"))]
        if any(file.name == CENSUS for file in files):
            found = folder
        for file in files:
            if file.suffix.lower() != ".zip" or file.name.startswith("."):
                continue
            try:
                if found:
                    _name_unused(file, f"the data are read from {found}")
                elif CENSUS in Archive(file):
                    found = file
                else:
                    _name_unused(file, f"it holds no {CENSUS}")
            except DataError as error:
                damage = damage or error
                _name_unused(file, f"it is not a readable zip ({error.__cause__})")
        if found:
            return found
    if damage:
        raise damage
    return None


def find_archive(named: str | None, folders: Sequence[str]) -> Path | None:
    """A path that the user names must hold the data. In a folder, unpacked files come first."""
    if named is None:
        return _search([Path(folder).expanduser() for folder in folders])
    path = Path(named).expanduser()
    if not path.exists():
        raise DataError(f"The data path {path} does not exist. Correct it, or leave it unset.")
    found = _search([path]) if path.is_dir() else path if CENSUS in Archive(path) else None
    if found is None:
        raise DataError(f"There is no {CENSUS} in {path}. {HOW_TO_GET}")
    return found


def signature(path: Path) -> str:
    """Changes whenever a file of the archive does, without reading any."""
    files = _walk(path) if path.is_dir() else [str(path)]
    stats = ((file, os.stat(file)) for file in files if os.path.exists(file))
    marks = [(file, stat.st_size, stat.st_mtime_ns) for file, stat in stats]
    return hashlib.sha256(repr(marks).encode()).hexdigest()[:16]
