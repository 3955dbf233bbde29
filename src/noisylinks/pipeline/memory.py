"""The memory that a study's fit asks of a cluster. docs/replication/slurm.md has the figures."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

_LEAST_MB = 2000
# Bytes of memory for a byte of file. Other formats are compressed, or hold numbers in fewer bytes.
_FOR_TEXT, _FOR_OTHERS = 8, 30
_TEXT = (".csv", ".tsv", ".tab", ".txt")


def fit_memory_mb(files: Iterable[Path], attempt: int) -> int:
    """A job that is tried again gets more, since a file's size does not show its dummies."""
    needed = sum(
        path.stat().st_size * (_FOR_TEXT if path.suffix.lower() in _TEXT else _FOR_OTHERS)
        for path in files
    )
    return attempt * (_LEAST_MB + needed // 10**6)


def profile_memory_mb(workflow: Any) -> int:
    """What the profile gives every job, if it is a number. A rule's own figure would replace it."""
    defaults = dict((workflow.resource_settings.default_resources or {}).items())
    given = (defaults[name] for name in ("mem_mb", "mem") if name in defaults)
    return max((each.value for each in given if not each.is_evaluable()), default=0)
