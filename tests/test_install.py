"""The Makefile's choice of a Python, among stand-ins that install nothing; and the pins."""

import shutil
import subprocess
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from project import ROOT

STAND_IN = """#!/bin/sh
case "$1 $2" in
    -c*) echo {version} ;;
    "-m venv") rm -rf .venv; mkdir -p .venv/bin; cp "$0" .venv/bin/python; touch .venv/pyvenv.cfg ;;
    "-m pip") echo "pip of {version}: $*" ;;
esac
"""
BROKEN = None


@pytest.fixture
def make(tmp_path):
    if not shutil.which("make"):
        pytest.skip("needs make")
    path, checkout = tmp_path / "bin", tmp_path / "a checkout"
    shutil.copytree(ROOT / "scripts", checkout / "scripts")
    for name in ("Makefile", "requirements.txt", "requirements-test.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, checkout)
    path.mkdir()
    for tool in ("make", "sh", "rm", "mkdir", "cp", "touch"):
        (path / tool).symlink_to(shutil.which(tool))

    def run(pythons, *arguments, **environment):
        for name, version in pythons.items():
            script = STAND_IN.format(version=version) if version else "#!/bin/sh\nexit 127\n"
            (path / name).write_text(script)
            (path / name).chmod(0o755)
        command, environment = (
            ["make", ".venv/installed", *arguments],
            {"PATH": str(path)} | environment,
        )
        done = subprocess.run(
            command, cwd=checkout, env=environment, capture_output=True, text=True
        )
        assert (done.returncode != 0) == ("error: " in done.stderr)
        return done.stdout + done.stderr

    run.venv = checkout / ".venv"
    return run


@pytest.mark.parametrize(
    ("pythons", "chosen"),
    [
        ({"python3": 311, "python3.13": 313}, 311),
        ({"python3": 314, "python3.13": BROKEN, "python3.12": 312}, 312),
        ({"python3": 309, "python3.14": 314, "python": 313}, 313),
        ({"python3": 309, "python3.15": 315}, 315),
    ],
)
def test_a_python_that_needs_no_compiler_is_preferred(make, pythons, chosen):
    said = make(pythons)
    assert f"pip of {chosen}" in said
    assert ("needs a C compiler" in said) == (chosen > 313)
    assert "pip of" not in make({"python3.11": 311})


def test_a_named_python_wins_and_is_kept(make):
    assert "pip of 314" in make({"python3": 312, "mine": 314}, PYTHON="mine")
    assert "pip of 312" in make({}, "PYTHON=python3")
    assert "pip of" not in make({}, "PYTHON=python3") + make({}, PYTHON="mine")
    assert "'absent' does not run as Python 3.11" in make({}, "PYTHON=absent")
    assert (make.venv / "installed").exists()


def test_a_half_made_or_broken_environment_is_made_anew(make):
    assert "Install Python 3.11" in make({"python3": 310})
    make({"python3": 314})
    (make.venv / "installed").unlink()  # as when there was no compiler
    assert "pip of 313" in make({"python3.13": 313})
    (make.venv / "bin/python").unlink()  # as when that Python was removed
    assert "pip of 313" in make({})


def test_the_tools_come_only_with_the_targets_that_use_them(make):
    assert "requirements-test.txt" not in make({"python3": 312}, "all")
    assert "requirements-test.txt" in make({}, "test")
    assert "pip of" not in make({}, "test-all")
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"][
        "optional-dependencies"
    ]
    pinned = {line.split("==")[0] for line in (ROOT / "requirements.txt").read_text().splitlines()}
    assert not pinned & set(map(canonicalize_name, extras["test"]))


@pytest.mark.parametrize("python", ["3.11.0", "3.12.0", "3.15.0"])
def test_every_dependency_has_one_pin_within_its_bounds(python):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    lines = [
        line for file in ROOT.glob("requirements*.txt") for line in file.read_text().splitlines()
    ]
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    pins = [p for p in pins if not p.marker or p.marker.evaluate({"python_full_version": python})]
    for needed in map(Requirement, [*project["dependencies"], *extras["test"], *extras["slurm"]]):
        ((pin,),) = (p.specifier for p in pins if p.name == canonicalize_name(needed.name))
        assert pin.version in needed.specifier, needed
