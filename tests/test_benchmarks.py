"""The benchmarks that reach into the package still run, and their two sides agree."""

import runpy

import pytest

from noisylinks.microfinance.locate import Archive
from noisylinks.pipeline.config import resolve
from project import ROOT, shipped


@pytest.fixture
def lines_of(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.setattr("timing.best_of", lambda _, work: (1.0, work()))
    return lambda name: runpy.run_path(str(ROOT / "benchmarks" / f"{name}.py"))["lines"]


def test_the_application_agrees_with_dense_matrices(lines_of, synthetic_archive):
    lines = lines_of("application")(Archive(synthetic_archive), resolve(shipped()).specs["paper"])
    assert next(lines).work.startswith("Table 4")


def test_the_monte_carlo_agrees_with_linearmodels(lines_of):
    study = resolve(shipped()).keys.simulation.model_copy(update={"replications": 2})
    assert next(lines_of("monte_carlo")(study)).work.startswith("Table 1")
