"""The whole workflow without the real data, under a path with spaces."""

import json
import os
import re
import shutil
from contextlib import contextmanager

import pytest

from noisylinks.microfinance.layout import VILLAGES
from project import QUICK, Project, edited, shipped

pytestmark = pytest.mark.workflow

TITLE = "<b>50% & $(touch marker); `touch marker` {x}_#"
MINE = {"title": TITLE, "outcome": "bed", "covariates": ["leader"], "villages": list(VILLAGES[:12])}
CONFIG = QUICK | {"specs": {"mine": MINE}}
# Below a file, where not even root can write.
NO_HOME = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"), f"{__file__}/home")
REPORTS = {"summary", "report"}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("workflow"))
    return project, project.run(config=CONFIG, env=NO_HOME)


@contextmanager
def changed(path, addition=b"\n"):
    before, stat = path.read_bytes(), path.stat()
    path.write_bytes(before + addition)
    try:
        yield
    finally:
        path.write_bytes(before)
        os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))


def test_synthetic_results_are_marked_and_kept_apart(built):
    project, said = built
    results = project.results()
    assert {name.split("/")[0] for name in results} == {"synthetic", "simulation"}
    tables = [name for name in results if name.startswith("synthetic/") and "/tables/" in name]
    assert len(tables) == 4 * 9
    unmarked = {results[name] for name in tables if b"SYNTHETIC DATA" not in results[name]}
    assert unmarked <= {b"% This table would be empty.\n"}
    assert not [name for name in results if "replication" in name]
    assert b"not replicated" in results["synthetic/report.html"]
    assert b"printed 0." not in results["synthetic/report.html"]
    assert "NOT REPLICATED" in said.splitlines()[-2]
    assert "doi.org" in said.splitlines()[-1]


def test_the_closing_lines_list_each_specification_and_its_warnings(built):
    lines = built[1][built[1].index("Peer effect") :].splitlines()
    assert [line.split()[0] for line in lines[1:4]] == ["as_printed", "paper", "mine"]
    assert lines[4].startswith("WARNING: mine: There are only 12 groups")


def test_a_run_prints_a_line_for_each_step_and_little_else(built):
    lines = built[1][: built[1].index("\nSYNTHETIC DATA")].splitlines()
    steps = [line for line in lines if re.match(r"\[\d+/\d+\] ", line)]
    assert steps[-1] == f"[{len(steps)}/{len(steps)}] Writing the report" or "PDF" in steps[-1]
    assert any(line.endswith("mine: writing the tables") for line in steps)
    assert len([line for line in lines if line not in steps and "warning:" not in line]) <= 2


def test_a_users_text_stays_text(built):
    project, _ = built
    results = project.results()
    assert b"&lt;b&gt;50% &amp; $(touch marker)" in results["synthetic/report.html"]
    assert rb"50\% \& \$(touch marker)" in results["synthetic/mine/tables.tex"]
    assert not list(project.root.rglob("marker"))
    assert not [log for log in project.root.rglob("pdf.log") if "overflows" in log.read_text()]


def test_the_run_is_recorded(built):
    record = json.loads(built[0].results()["synthetic/run.json"])
    assert record["config"]["specs"]["mine"]["instruments"] == ["leader", "latrine_code"]
    assert set(record["data"]["fingerprint"]) == {"households", "survey", "visitgo", "visitcome"}
    assert {"python", "numpy", "linearmodels"} <= set(record["versions"])


def test_a_second_run_does_nothing(built):
    said = built[0].run(config=CONFIG)
    assert "Nothing to be done" in said
    assert "NOT REPLICATED" in said


@pytest.mark.parametrize(
    ("file", "rules"),
    [
        ("output/templates/report.css", {"report"}),
        ("microfinance/templates/verdict.html.j2", {"report"}),
        ("study/figures.py", {"figures", "report"}),
        ("output/templates/table.tex.j2", {"tables", "table1", "report"}),
        ("study/prediction.py", {"fit", "cells", "tables", "figures"} | REPORTS),
        ("cli.py", set()),
    ],
)
def test_an_edit_reruns_just_what_it_affects(built, file, rules):
    project, _ = built
    with changed(project.root / "src/noisylinks" / file):
        assert project.planned(config=CONFIG) == rules


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ({"title": "Other"}, {"provenance", "cells", "tables"}),
        ({"vcov": "jackknife"}, {"provenance", "fit", "cells", "tables"}),
    ],
)
def test_a_changed_key_reruns_just_what_sees_it(built, change, rules):
    config = QUICK | {"specs": {"mine": MINE | change}}
    assert built[0].planned(config=config) == rules | REPORTS


def test_results_are_not_trusted_without_snakemakes_records(built):
    records, aside = built[0].root / ".snakemake", built[0].root / "aside"
    records.rename(aside)
    try:
        assert {"synthesize", "fit", "simulate"} <= built[0].planned(config=CONFIG)
    finally:
        shutil.rmtree(records)
        aside.rename(records)


def test_a_specifications_numbers_come_with_the_record_of_their_inputs(built):
    config = QUICK | {"specs": {"other": MINE}}
    planned = built[0].planned("results/synthetic/other/cells.csv", config=config)
    assert planned == {"provenance", "fit", "cells"}


def test_bad_config_or_absent_required_data_stop_before_any_job(built):
    project, _ = built
    said = project.run(config={"specs": {"mine": {"covariates": ["agee"]}}}, fails=True)
    assert said.splitlines()[-1].endswith("unknown variable 'agee'; the nearest is 'age'.")
    said = project.run(config=CONFIG | {"require_data": True}, fails=True)
    assert said.splitlines()[-1].startswith("error: The microfinance data were not found")


def test_a_number_that_linearmodels_does_not_confirm_fails_the_run(built):
    project, _ = built
    fault = b"""
_right = estimate_cells
def estimate_cells(fits):
    for *key, value in _right(fits):
        yield *key, value + 2e-8 * (key == ["4", "peer", "d", "estimate"])
"""
    with changed(project.root / "src/noisylinks/study/columns.py", fault):
        said = project.run("results/synthetic/mine/cells.csv", config=CONFIG, fails=True)
    assert "specification 'mine': the estimates of column d" in said.splitlines()[-1]


def test_validation_joins_the_report_while_it_is_current(built):
    project, _ = built
    points = [{"rates": "small", "size": 10, "groups": 100}]
    study = {"replications": 2, "shards": 1, "draws": 50, "points": points, "surveys": None}
    study["suites"] = dict.fromkeys(shipped()["validation"]["suites"].keys() - {"unmended"})
    config = QUICK | {"validation": study | {"sweep": None}}
    page, alone = "results/synthetic/report.html", "results/validation/only/weak_ties.csv"
    assert project.run(alone, config=config).count("Validating") == 1
    said = project.run("results/validation/only/weak_tie.csv", config=config, fails=True)
    assert "the nearest is 'weak_ties'" in said
    assert "unmended.weak_ties," not in project.run("validation", config=config)
    project.run(page, config=config)
    for title in ("Rates by category", "friends of friends", "for want of the data"):
        assert title in (project.root / page).read_text()
    study["suites"]["unmended"] = {"cases": {"filled_cliques": {"design": {"cliques": 4}}}}
    assert project.planned(alone, config=config) == {"validation_part"}
    config["validation"]["seed"] = 2
    assert project.planned(page, config=config) == REPORTS
    project.run(page, config=config)
    assert "Out of date" in (project.root / page).read_text()


def test_data_that_arrive_are_used_and_checked_against_the_fingerprint(built, synthetic_archive):
    project, _ = built
    folder = project.root / "data/raw"
    folder.mkdir()
    edited(synthetic_archive, folder / "it's {a} $(copy).zip", {})
    assert {"get_data", "fit", "compare"} <= project.planned()
    assert "warning: These are not the reference data" in project.run("results/paper/run.json")
