"""The real data against the paper, and the check against the reference."""

import shutil

import pandas as pd
import pytest

from noisylinks.microfinance.comparison import compare, read_comparison, tally
from noisylinks.output.cells import read_cells, write_cells
from noisylinks.pipeline.config import read_yaml
from noisylinks.study.reference import abridged, differences
from project import ROOT, Project, edited

REFERENCE = ROOT / "results" / "reference"


@pytest.fixture(scope="module")
def replicated(real_archive, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("replication"))
    config = {"data": {"path": str(real_archive)}}
    return project, config, project.run(config=config)


@pytest.mark.workflow
def test_the_printed_numbers_match(replicated):
    project, _, said = replicated
    comparison = read_comparison(project.root / "results/replication.csv")
    counts = tally(comparison)
    assert counts["as_printed"] == counts["published_rates"] == (333, 342)
    assert (counts["rates"], counts["paper"], counts["means"]) == ((6, 6), (317, 342), (168, 168))
    assert comparison["spec"].iloc[0] == "as_printed"
    assert "input" not in set(comparison.loc[comparison["spec"] == "as_printed", "verdict"])
    reasons = comparison.loc[comparison["verdict"] == "differs", "reason"]
    assert not reasons.str.contains("^$|Unexplained").any()
    row = "0.0523 0.0499 0.0550 0.0542 0.0515"
    assert f"printed in the paper {row} as_printed {row} paper" in " ".join(said.split())
    page = (project.root / "results/report.html").read_text()
    assert page.count("<small>printed") == len(reasons)
    assert "://" not in page


@pytest.mark.workflow
def test_the_estimated_rates_and_effects(replicated):
    cells = read_cells(replicated[0].root / "results/paper/cells.csv")

    def rounded(table, rows, columns, statistic):
        return [round(cells[table, r, c, statistic], 5) for r in rows for c in columns]

    rates = rounded("rates", ["pi1", "pi0", "p0_1", "p1_1", "p0_2", "p1_2"], [""], "estimate")
    assert rates == [0.03950, 0.01578, 0.00109, 0.12603, 0.00083, 0.13891]
    assert rounded("4", ["peer"], "bde", "estimate") == [0.05093, 0.05229, 0.05120]
    assert rounded("4", ["peer"], "bde", "std_error") == [0.00902, 0.00840, 0.00844]
    stages = ["census", "surveyed", "merged", "regressed"]
    assert rounded("flow", stages, [""], "count") == [9598, 4224, 4149, 4134]


@pytest.mark.workflow
def test_the_report_examines_who_was_surveyed_in_place_of_a_warning(replicated):
    project, _, said = replicated
    cells = read_cells(project.root / "results/assumptions.csv")
    shares = [cells["pairs", pairs, "linked", "share"] for pairs in ("both", "one", "neither")]
    assert [round(share, 4) for share in shares] == [0.05, 0.022, 0]
    assert [round(cells["pairs", p, "pi1", "estimate"], 4) for p in ("both", "one")] == [
        0.0882,
        0.0407,
    ]
    assert [round(cells["4", "peer", c, "estimate"], 5) for c in "bd"] == [0.05096, 0.05251]
    assert "4,414 of the 9,598 households" in (project.root / "results/report.html").read_text()
    assert "warning" not in said.lower()


@pytest.mark.workflow
def test_the_examples_and_every_covariate_as_instrument(replicated):
    project, config, _ = replicated
    specs = {}
    for example in (ROOT / "config/examples").glob("*.yaml"):
        specs |= read_yaml(example)["specs"]
    targets = [f"results/{name}/tables.tex" for name in (*specs, "all_instruments", "realigned")]
    said = project.run(*targets, config=config | {"specs": specs})
    assert "Cleaning the census" not in said
    assert "peer:leader" in (project.root / "results/contextual/tables/table4.tex").read_text()
    cells = read_cells(project.root / "results/all_instruments/cells.csv")
    assert [round(cells["4", "peer", c, "estimate"], 5) for c in "ae"] == [0.05718, 0.05621]
    cells = read_cells(project.root / "results/realigned/cells.csv")
    assert [round(cells["4", "peer", c, "estimate"], 5) for c in "bde"] == [
        0.05087,
        0.05253,
        0.0514,
    ]


@pytest.mark.workflow
def test_the_check_fails_when_one_input_value_changes(replicated, real_archive, tmp_path):
    project, config, _ = replicated
    assert "equal results/reference" in project.run("check", config=config)

    def flip_first(content):
        return (b"1" if content[:1] == b"0" else b"0") + content[1:]

    copy = edited(real_archive, tmp_path / "one changed.zip", {"MF1.csv": flip_first})
    said = project.run("check", config={"data": {"path": str(copy)}}, fails=True)
    assert "paper/cells.csv: cell 4,peer,a,estimate is" in said
    assert "not the reference data" in said


@pytest.mark.parametrize(("shift", "count"), [(5e-9, 0), (2e-8, 1), (float("nan"), 1)])
def test_cells_are_compared_to_1e_8(tmp_path, shift, count):
    results = shutil.copytree(REFERENCE, tmp_path / "results")
    cells = read_cells(results / "paper/cells.csv")
    cells["4", "peer", "e", "estimate"] += shift
    write_cells(results / "paper/cells.csv", [(*key, value) for key, value in cells.items()])
    assert len(differences(REFERENCE, results, list(results.rglob("*.*")))) == count


def test_a_failed_check_leads_with_the_peer_effect_of_each_specification(tmp_path):
    results = shutil.copytree(REFERENCE, tmp_path / "results")
    for name in ("as_printed", "paper"):
        cells = read_cells(results / name / "cells.csv")
        write_cells(results / name / "cells.csv", [(*k, value + 1) for k, value in cells.items()])
    shown = list(abridged(differences(REFERENCE, results, list(results.rglob("*.*")))))
    assert len(shown) == 14
    assert shown[0].startswith("as_printed/cells.csv: cell 4,peer,a,estimate is 1.05")
    assert shown[7].startswith("paper/cells.csv: cell 4,peer,a,estimate is 1.05")
    assert shown[13] == f"paper/cells.csv: and {len(cells) - 6} more"


def test_tables_are_compared_byte_for_byte_and_none_may_be_absent(tmp_path):
    results = shutil.copytree(REFERENCE, tmp_path / "results")
    with (results / "paper/tables/table3.tex").open("a") as file:
        file.write(" ")
    (results / "paper/tables/table5.tex").unlink()
    spaced, absent, *_ = abridged(differences(REFERENCE, results, list(results.rglob("*.*"))))
    assert "table5.tex: in the reference, but not built" in absent
    assert "table3.tex: line" in spaced
    assert "is ' ', and '' in the reference" in spaced


@pytest.mark.parametrize(
    "key",
    [
        ("4", "peer", "e", "std_error"),
        ("5", "overpredicted", "d", "percent"),
        ("4", "age", "a", "estimate"),
    ],
)
def test_a_new_difference_gets_no_old_excuse(key):
    results = {path.name: read_cells(path / "cells.csv") for path in REFERENCE.iterdir()}
    results["as_printed"][key] += 0.02
    printed = pd.read_csv(ROOT / "published.csv", dtype=str, keep_default_na=False)
    comparison = compare(printed, results, "").set_index(
        ["spec", "table", "row", "column", "statistic"]
    )
    assert comparison.loc[("as_printed", *key), "reason"] == "Unexplained."
