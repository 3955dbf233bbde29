"""How a rule calls a step: its source files, its settings and its command."""

import ast
import base64
import hashlib
import json
import re
import zlib
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[1]
LIBRARIES = (
    *("numpy", "scipy", "pandas", "pyarrow", "linearmodels", "statsmodels"),
    *("jinja2", "matplotlib", "networkx", "pydantic", "snakemake"),
)
_IMPORT = re.compile(r"^[ \t]*(from noisylinks[\w.]* import (?:\([^)]*\)|.*))", re.MULTILINE)
_FOR_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?:    .*\n)+", re.MULTILINE)
_TEMPLATE = re.compile(r'"([\w.]+\.(?:j2|css))"')
_TEMPLATE_FOLDERS = list(PACKAGE.glob("*/templates"))
# `fit` imports these, but no step shows a result this way: an edit of a template refits nothing.
_UNUSED_BY_STEPS = {PACKAGE / "output" / name for name in ("display.py", "comparison.py")}


@cache
def _needs(path: Path) -> set[Path]:
    """The package's own modules and templates that a file names."""
    text = _FOR_TYPES_ONLY.sub("", path.read_text(encoding="utf-8"))
    found = {folder / name for name in _TEMPLATE.findall(text) for folder in _TEMPLATE_FOLDERS}
    for statement in _IMPORT.findall(text):
        (node,) = ast.parse(statement).body
        assert isinstance(node, ast.ImportFrom)
        base = PACKAGE.joinpath(*str(node.module).split(".")[1:])
        names = [base / alias.name for alias in node.names] if base.is_dir() else [base]
        found |= {name.with_suffix(".py") for name in names}
    return {file for file in found - _UNUSED_BY_STEPS if file.exists()}


@cache
def sources(step: str) -> list[str]:
    """Every file that a step's result depends on, so that an edit reruns just those steps."""
    found: set[Path] = set()
    waiting = {PACKAGE / "pipeline" / "steps" / f"{step}.py"}
    while waiting:
        found |= waiting
        waiting = {needed for path in waiting for needed in _needs(path)} - found
    return sorted(map(str, found))


@cache
def versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in ("noisylinks", *LIBRARIES)}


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


def command(step: str, reads: str, writes: str) -> str:
    """A rule's shell command. `reads` and `writes` name its inputs and outputs."""
    words = ["{PYTHON:q} -m noisylinks.pipeline.steps", step, "{params.settings} {log:q}"]
    words += [f"--read {name} {{input.{name}:q}}" for name in reads.split()]
    words += [f"--write {name} {{output.{name}:q}}" for name in writes.split()]
    return " ".join(words)
