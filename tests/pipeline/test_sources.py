"""A step depends on every file that it imports, and an import that cannot be followed fails."""

import re
import shutil
import tomllib
from pathlib import Path

import grimp
import pytest

from noisylinks import NoisyLinksError
from noisylinks.pipeline.jobs import LIBRARIES
from noisylinks.pipeline.sources import PACKAGE, UNUSED_BY_STEPS, sources
from project import ROOT

STEPS = sorted(path.stem for path in (PACKAGE / "pipeline" / "steps").glob("[a-z]*.py"))


@pytest.fixture(scope="module")
def graph():
    built = grimp.build_graph("noisylinks", exclude_type_checking_imports=True, cache_dir=None)
    for module in UNUSED_BY_STEPS:
        built.remove_module(module)
    return built


def module_of(file):
    parts = Path(file).relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


@pytest.mark.parametrize("step", STEPS)
def test_the_scan_finds_what_grimp_finds(graph, step):
    expected, waiting = set(), {f"noisylinks.pipeline.steps.{step}"}
    while waiting:
        expected |= waiting
        imported = {found for each in waiting for found in graph.find_upstream_modules(each)}
        waiting = (imported | {each.rpartition(".")[0] for each in waiting}) - expected - {""}
    assert {module_of(file) for file in sources(step) if file.endswith(".py")} == expected


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(PACKAGE, tmp_path / "noisylinks", ignore=shutil.ignore_patterns("*.pyc"))


def test_imports_are_followed_through_an_init_file(copy):
    (copy / "extra").mkdir()
    (copy / "extra" / "__init__.py").write_text("from noisylinks.extra.inner import thing\n")
    (copy / "extra" / "inner.py").write_text("import noisylinks.cli\nthing = 1\n")
    (copy / "pipeline" / "steps" / "new.py").write_text("from noisylinks.extra import thing\n")
    assert {str(copy / "extra" / "inner.py"), str(copy / "cli.py")} <= set(sources("new", copy))


@pytest.mark.parametrize(
    ("line", "culprit"),
    [
        ("from noisylinks.method.moved import thing", "noisylinks.method.moved"),
        ("from noisylinks.method import moved", "noisylinks.method.moved"),
        ("import noisylinks.moved", "noisylinks.moved"),
        ("from noisylinks import fit", "noisylinks.fit"),
        ("import noisylinks", "bare package"),
        ("from . import fit", "relative"),
        ('TEMPLATE = "moved.tex.j2"', "moved.tex.j2"),
    ],
)
def test_what_cannot_be_followed_is_an_error(copy, line, culprit):
    (copy / "pipeline" / "steps" / "new.py").write_text(line + "\n")
    with pytest.raises(NoisyLinksError, match=f"new.py uses .*{re.escape(culprit)}"):
        sources("new", copy)


def test_an_upgrade_of_any_library_reruns_the_steps():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {re.split("[<>=]", each)[0] for each in required} - {"certifi"} == set(LIBRARIES)
