"""A line on the terminal that says what a slow fit is doing. It is gone when the fit ends."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

DELAY, TICK = 3.0, 0.5  # seconds
_stages: ContextVar[list[str] | None] = ContextVar("stages", default=None)


def stage(doing: str) -> None:
    if (stages := _stages.get()) is not None:
        stages.append(doing)


@contextmanager
def shown_if_slow() -> Iterator[None]:
    if _stages.get() is not None or not _on_terminal():
        yield
        return
    stages, done = ["starting"], threading.Event()
    token = _stages.set(stages)
    clock = threading.Thread(target=_show, args=(stages, done), daemon=True)
    clock.start()
    try:
        yield
    finally:
        done.set()
        clock.join()
        _stages.reset(token)


def _on_terminal() -> bool:
    try:
        return bool(sys.stderr.isatty())
    except (AttributeError, ValueError):  # there is none, or it is closed
        return False


def _show(stages: list[str], done: threading.Event) -> None:
    start, width = time.monotonic(), 0
    while not done.wait(TICK if width else DELAY):
        line = f"noisylinks: {stages[-1]}, {time.monotonic() - start:.0f} s"
        line = line[: shutil.get_terminal_size().columns - 1]  # one that wraps cannot be erased
        width = max(width, len(line))
        print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)
    if width:
        print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
