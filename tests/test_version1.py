"""What was written against format version 1 still runs, and gives the numbers that it gave then."""

import json
import runpy
import shutil

import pandas as pd
import pytest

from noisylinks.cli import main
from noisylinks.microfinance.villages import Villages
from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.config import merged, resolve
from noisylinks.study.columns import estimate_cells
from noisylinks.study.prediction import predictions
from project import ROOT, cleaned, shipped

OLD = ROOT / "tests" / "version1"


def assert_holds(new, old, where=""):
    """Keys may have been added, and wording may have changed."""
    if isinstance(old, dict):
        for key in old:
            assert_holds(new[key], old[key], f"{where}/{key}")
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair, where)
    elif isinstance(old, int | float):
        assert new == pytest.approx(old, rel=1e-7, abs=1e-12), where
    else:
        assert type(new) is type(old), where


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_the_program(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(OLD / "program.py"))
    assert_holds(
        json.loads(capsys.readouterr().out), json.loads((OLD / "program.json").read_text())
    )


def test_the_config(synthetic_archive):
    specs = resolve(merged(shipped(), read_yaml(OLD / "config.yaml"))).specs
    households, networks = cleaned(synthetic_archive)
    then = pd.read_csv(OLD / "config.csv", keep_default_na=False, dtype={"table": str})
    for name, rows in then.groupby("spec"):
        case = Villages(households, [networks[m] for m in specs[name].measures], specs[name])
        entries = [*case.describe(), *estimate_cells(case.fits), *predictions(case.fits)[0]]
        now = {entry[:4]: entry[4] for entry in entries}
        for _, *key, value in rows.itertuples(index=False):
            assert now[tuple(key)] == pytest.approx(value, abs=1e-8), (name, key)


def test_the_config_that_a_run_recorded(monkeypatch):
    monkeypatch.delenv("NOISYLINKS_OFFLINE")
    old = json.loads((OLD / "recorded_config.json").read_text())
    new, now = resolve(merged(shipped(), old)), resolve(shipped())
    assert_holds(new.resolved(), old)
    for name, spec in now.specs.items():
        assert new.specs[name].without(["title"]) == spec.without(["title"])
    assert new.keys.data.fingerprints == now.keys.data.fingerprints


@pytest.mark.workflow
def test_the_frozen_study(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(shutil.copytree(OLD / "schools", tmp_path / "schools"))
    for file in (ROOT / "examples" / "schools").glob("*.csv"):
        shutil.copy(file, ".")
    status, said = main(["study", "schools.yaml", "--check"]), capfd.readouterr()
    assert status == 0, said.err
    assert "schools.reference/" in said.out.splitlines()[-1]
    assert "has changed since" not in said.err
