"""How a rule calls a step: its settings and its command."""

import base64
import gc
import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from noisylinks import __version__
from noisylinks.pipeline.sources import sources

# Every dependency but certifi, which can change no result.
LIBRARIES = (
    *("numpy", "scipy", "pandas", "pyarrow", "linearmodels", "statsmodels", "formulaic"),
    *("openpyxl", "pyreadstat", "rdata", "xlrd", "pyyaml"),
    *("jinja2", "matplotlib", "networkx", "pydantic", "snakemake"),
)


@cache
def versions() -> dict[str, str]:
    """Our own is the code's: an editable install keeps the one that it was installed with."""
    return {"noisylinks": __version__} | {name: metadata.version(name) for name in LIBRARIES}


def pack(**settings: Any) -> str:
    """Settings as letters and digits, so that no config value reaches the shell.

    The versions go with them: after an upgrade Snakemake sees new settings and reruns the step.
    """
    libraries = zlib.crc32(repr(versions()).encode())
    return base64.b32encode(
        zlib.compress(json.dumps([settings, libraries], default=str).encode())
    ).decode()


def unpack(packed: str) -> dict[str, Any]:
    return json.loads(zlib.decompress(base64.b32decode(packed)))[0]


def stamp(step: str, settings: Any) -> str:
    """Identifies what a step would compute: its settings, its code and the libraries."""
    code = b"".join(Path(path).read_bytes() for path in sources(step))
    return hashlib.sha256(pack(settings=settings).encode() + code).hexdigest()[:16]


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Spare the garbage collector the modules, which would take much of a short job's time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def command(step: str, reads: str, writes: str) -> str:
    """A rule's shell command. `reads` and `writes` name its inputs and outputs."""
    words = ["{PYTHON:q} -m noisylinks.pipeline.steps", step, "{params.settings} {log:q}"]
    words += [f"--read {name} {{input.{name}:q}}" for name in reads.split()]
    words += [f"--write {name} {{output.{name}:q}}" for name in writes.split()]
    return " ".join(words)
