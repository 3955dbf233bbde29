"""`noisylinks study`, from a user's files to her report and her check."""

import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest

import noisylinks
from noisylinks.output.cells import read_cells
from noisylinks.pipeline.latex import can_compile
from project import ROOT

pytestmark = pytest.mark.workflow

FOLDER = "my {study} $(touch marker)"
LABEL = "<b>50% & x_#"


class Place:
    def __init__(self, root):
        self.root, self.files = root, root / FOLDER
        self.results = root / "results" / "schools"
        shutil.copytree(
            ROOT / "examples" / "schools", self.files, ignore=shutil.ignore_patterns("*.reference")
        )
        self.edit("schools.yaml", "Age in years", f"'{LABEL}'")

    def edit(self, name, old, new):
        path = self.files / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new, 1))

    def start(self, *flags):
        return subprocess.Popen(
            [sys.executable, "-m", "noisylinks", "study", f"{FOLDER}/schools.yaml", *flags],
            cwd=self.root,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *flags, fails=False):
        process = self.start(*flags)
        said = process.communicate(timeout=900)[0]
        assert (process.returncode != 0) == fails, said
        assert "Traceback" not in said
        return said


def steps(said):
    return set(re.findall(r"^\[\d+/\d+\] (.*)", said, re.MULTILINE))


@pytest.fixture(scope="module")
def place(tmp_path_factory):
    """Built by a run that is killed, and by one that finishes the work and freezes it."""
    place = Place(tmp_path_factory.mktemp("study"))
    process = place.start("--cores", "1")
    lines = []
    for line in process.stdout:
        lines.append(line)
        if line.startswith("[4/"):
            break
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    place.finished_early, place.said = steps("".join(lines[:-2])), place.run("--freeze")
    return place


def test_a_kill_loses_no_finished_step(place):
    assert len(place.finished_early) == 2
    assert not place.finished_early & steps(place.said)


@pytest.mark.parametrize(
    ("spec", "column", "links", "options"),
    [
        ("main", "e", ["friends", "helpers"], {}),
        ("main", "c", ["friends", "helpers"], {"method": "naive", "form": 2}),
        ("jackknife", "e", ["friends", "helpers"], {"vcov": "jackknife"}),
        ("friends_only", "b", ["friends"], {}),
    ],
)
def test_the_columns_are_those_of_fit(place, spec, column, links, options):
    result = noisylinks.fit(
        "grade ~ age + girl + track",
        place.files / "pupils.csv",
        [place.files / f"{name}.csv" for name in links],
        group="class",
        same="girl",
        **options,
    )
    cells = read_cells(place.results / spec / "cells.csv")
    for row in result.tidy().itertuples():
        assert cells["4", row.term, column, "estimate"] == pytest.approx(row.estimate, abs=1e-12)
        assert cells["4", row.term, column, "std_error"] == pytest.approx(row.std_error, abs=1e-12)
    if "method" not in options:
        assert abs(result.params["peer"] - 0.05) < 3 * result.std_errors["peer"]


def test_the_descriptives_are_those_of_the_files(place):
    cells = read_cells(place.results / "main" / "cells.csv")
    pupils, friends = (pd.read_csv(place.files / f"{n}.csv") for n in ("pupils", "friends"))
    assert cells["2a", "age", "", "sd"] == pytest.approx(pupils["age"].std())
    assert cells["2b", "track", "academic", "count"] == (pupils["track"] == "academic").sum()
    assert cells["3", "friends", "2", "count"] == (friends["source"].value_counts() == 2).sum()
    assert cells["flow", "regressed", "", "count"] == len(pupils)
    one = read_cells(place.results / "friends_only" / "cells.csv")
    assert {key[2] for key in one if key[:2] == ("4", "obs")} == {"ols", "a", "b"}


def test_the_results_speak_of_her_data_and_stay_in_her_folder(place):
    page = (place.results / "report.html").read_text()
    tables = "".join(path.read_text() for path in place.results.glob("*/tables/*.tex"))
    assert not re.search("village|household|microfinance", re.sub('src="[^"]*"', "", page) + tables)
    assert "pupils in 80 classes" in page
    assert "&lt;b&gt;50% &amp; x_#" in page
    assert r"50\% \& x\_\#" in tables
    assert page.count("<img") == 4
    assert {path.name for path in place.root.iterdir()} == {FOLDER, "results"}
    assert [path.name for path in (place.root / "results").iterdir()] == ["schools"]
    assert not list(place.root.rglob("marker"))
    assert (place.results / "main/tables.pdf").exists() == can_compile()
    assert "overflows" not in place.said


def test_the_report_goes_from_the_conclusion_to_the_checks(place):
    page = (place.results / "report.html").read_text()
    parts = re.findall(r'<p class="(lead)">|<h2 id="(\w+)">|<h3>Table (\d+)\.', page)
    assert " ".join(map("".join, parts)) == (
        "lead estimates 1 sample 2 3 4 network 5 6 checks 7 8 9 specifications 10 lead lead run"
    )
    assert "vcov = jackknife" in page
    document = (place.results / "main" / "tables.tex").read_text()
    assert re.findall(r"thetable}{(.*)}", document) == list("123456789")


def test_the_record_has_the_inputs_hashes(place):
    record = json.loads((place.results / "run.json").read_text())
    expected = hashlib.sha256((place.files / "pupils.csv").read_bytes()).hexdigest()
    assert record["inputs"]["pupils.csv"] == expected
    assert {"python", "noisylinks", "numpy"} <= set(record["versions"])


def test_only_what_changed_reruns(place):
    (place.files / "pupils.csv").touch()
    assert "Nothing to be done" in place.run()
    place.edit("schools.yaml", "title: Jackknife errors", "title: Leaving out classes")
    try:
        rerun = {step for step in steps(place.run()) if "PDF" not in step}
    finally:
        place.edit("schools.yaml", "title: Leaving out classes", "title: Jackknife errors")
    expected = {"jackknife: writing the tables", "Comparing the specifications"}
    assert rerun == expected | {"Writing the report"}


def test_the_check_passes_in_a_copy_and_fails_when_one_value_changes(place, tmp_path):
    copy = Place(tmp_path)
    shutil.copytree(place.files / "schools.reference", copy.files / "schools.reference")
    assert "equal schools.reference/" in copy.run("--check").splitlines()[-1]
    copy.edit("helpers.csv", "\n0,", "\n1,")
    said = copy.run("--check", fails=True)
    assert "main/cells.csv: cell" in said
    assert "helpers.csv has changed since the study was frozen" in said


def test_the_release_that_froze_a_study_holds_it_to_its_words(place, tmp_path):
    copy = Place(tmp_path)
    shutil.copytree(place.files / "schools.reference", copy.files / "schools.reference")
    copy.edit("schools.yaml", "girl: Girl", "girl: Female")
    assert "main/tables/table4.tex: line" in copy.run("--check", fails=True)
    copy.edit("schools.reference/run.json", noisylinks.__version__, "0.0.1")
    assert "came out again" in copy.run("--check").splitlines()[-1]
