"""The files that a step's result depends on, found by following its imports.

Every run does this for every step, so only the import statements are parsed. Whatever cannot be
followed is an error: an edit of a file that was missed would rerun nothing.
"""

import ast
import re
from functools import cache
from pathlib import Path

from noisylinks.errors import NoisyLinksError

PACKAGE = Path(__file__).parents[1]
# `fit` imports these, but no step shows a result this way: an edit of a template refits nothing.
UNUSED_BY_STEPS = ("noisylinks.result.display", "noisylinks.output.comparison")
_IMPORT = re.compile(
    r"^[ \t]*(from (?:noisylinks\b|\.)[\w.]* import (?:\([^)]*\)|.*)|import .*\bnoisylinks\b.*)",
    re.MULTILINE,
)
_FOR_TYPES_ONLY = re.compile(r"^if TYPE_CHECKING:\n(?:    .*\n)+", re.MULTILINE)
_TEMPLATE = re.compile(r'"([\w.]+\.(?:j2|css))"')


@cache
def sources(step: str, package: Path = PACKAGE) -> list[str]:
    """Every module and template that a step uses, so that an edit reruns just those steps."""
    unused = {_module_file(name, package, Path(__file__)) for name in UNUSED_BY_STEPS}
    found: set[Path] = set()
    waiting = _with_packages(f"noisylinks.pipeline.steps.{step}", package, Path(__file__))
    while waiting:
        found |= waiting
        waiting = {needed for path in waiting for needed in _needs(path, package)} - found - unused
    return sorted(map(str, found))


@cache
def _needs(path: Path, package: Path) -> set[Path]:
    """The package's own modules and templates that a file names."""
    text = _run_time_text(path)
    found = {_template_file(name, package, path) for name in _TEMPLATE.findall(text)}
    for statement in _IMPORT.findall(text):
        for module in _imported(statement, package, path):
            found |= _with_packages(module, package, path)
    return found


def _run_time_text(path: Path) -> str:
    return _FOR_TYPES_ONLY.sub("", path.read_text(encoding="utf-8"))


def _imported(statement: str, package: Path, importer: Path) -> list[str]:
    node = ast.parse(statement).body[0]
    if isinstance(node, ast.Import):
        names = [alias.name for alias in node.names if alias.name.split(".")[0] == "noisylinks"]
        if "noisylinks" in names:
            raise _lost("the bare package, whose names load on first use", importer)
        return names
    assert isinstance(node, ast.ImportFrom)
    if node.level:
        raise _lost("a relative import", importer)
    module = str(node.module)
    file = _module_file(module, package, importer)
    if file.name != "__init__.py":
        return [module]
    return [module if a.name in _bound(file) else f"{module}.{a.name}" for a in node.names]


@cache
def _bound(init: Path) -> set[str]:
    """The names that a package's own code defines or imports."""
    names = set()
    for node in ast.walk(ast.parse(_run_time_text(init))):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
    return names


def _with_packages(module: str, package: Path, importer: Path) -> set[Path]:
    """A module's file, and the `__init__.py` of each package above it, which run first."""
    parts = module.split(".")
    above = (".".join(parts[:depth]) for depth in range(len(parts), 0, -1))
    return {_module_file(name, package, importer) for name in above}


def _module_file(module: str, package: Path, importer: Path) -> Path:
    if file := _find_module(module, package):
        return file
    raise _lost(f"the module {module}, which has no file", importer)


@cache
def _find_module(module: str, package: Path) -> Path | None:
    base = package.joinpath(*module.split(".")[1:])
    return next((f for f in (base / "__init__.py", base.with_suffix(".py")) if f.is_file()), None)


def _template_file(name: str, package: Path, user: Path) -> Path:
    found = list(package.glob(f"*/templates/{name}"))
    if len(found) != 1:
        raise _lost(f"the template {name}, which has {len(found)} files", user)
    return found[0]


def _lost(what: str, user: Path) -> NoisyLinksError:
    return NoisyLinksError(
        f"{user} uses {what}. The workflow could not tell when to rerun a step. Name the file in "
        "full, as in `from noisylinks.method.sample import Sample`."
    )
