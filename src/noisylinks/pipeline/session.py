"""The start and the end of a run."""

import atexit
import os
import re
import sys
import time
from pathlib import Path
from typing import IO, NoReturn

BUSY = "Another run is working in this folder. Wait for it, or stop it."
_LOCK = Path(".snakemake/noisylinks.lock")
_STARTED = time.time()
_LOGS = Path("logs")
_ERROR = re.compile(r"^error: .*", re.MULTILINE | re.DOTALL)
_held: list[IO[bytes]] = []
_last_words: list[str] = []
atexit.register(lambda: print(*_last_words, sep="\n", end="", flush=True))


def refuse(message: object) -> NoReturn:
    """Leave at once. Raised inside a Snakefile, any error would come with a traceback."""
    print(f"error: {message}", file=sys.stderr, flush=True)
    os._exit(2)


def say_last(text: str) -> None:
    """Print after Snakemake's own closing lines."""
    _last_words[:] = ["", text.rstrip("\n") + "\n"]


def step_errors() -> list[str]:
    """What the steps of this run have said of their own failures."""
    fresh = (log for log in _LOGS.rglob("*.log") if log.stat().st_mtime >= _STARTED)
    texts = (log.read_text(encoding="utf-8", errors="replace") for log in fresh)
    return sorted({found[0] for text in texts if (found := _ERROR.search(text))})


def repeat_errors() -> None:
    """Other steps may have gone on since one failed, and buried its message."""
    say_last("".join(step_errors()) or f"The run failed. See the messages above, and {_LOGS}/.")


def memory_mark(path: Path) -> str:
    """A file as old as Snakemake's records, for every rule to depend on.

    Without the records, as in a copy that left hidden folders behind, Snakemake cannot see a
    changed config, and would pass old results off as new ones.
    """
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        path.touch()
    return str(path)


def lock() -> None:
    """Keep a second run out. Unlike Snakemake's lock, this one ends with a killed process."""
    _held.append(_LOCK.open("ab"))
    if not _locked(_held[-1]):
        refuse(BUSY)


def is_busy(folder: Path) -> bool:
    if not (folder / _LOCK).exists():
        return False
    with (folder / _LOCK).open("ab") as file:
        return not _locked(file)


def _locked(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some cluster file systems have no locks
    return True
