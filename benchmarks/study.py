"""A user's study, from nothing to its report: the example, and a million nodes."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import yaml

from files import write_csv
from large import COVARIATES, write_tables
from noisylinks.output.cells import read_cells
from noisylinks.output.files import read_json
from noisylinks.pipeline.checkout import project_root
from noisylinks.pipeline.latex import can_compile
from pipeline import empty_rule
from timing import Line, agree, best_of


def _noisylinks(folder: Path, *arguments: str) -> None:
    command = [sys.executable, "-m", "noisylinks", *arguments]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)


def _from_nothing(file: Path) -> None:
    shutil.rmtree(file.parent / "results", ignore_errors=True)
    _noisylinks(file.parent, "study", file.name)


def _example(folder: Path) -> Line:
    shutil.copytree(project_root() / "examples" / "schools", folder)
    empty = empty_rule()
    taken = best_of(3, lambda: _from_nothing(folder / "schools.yaml"))[0]
    label = "The example study, from nothing: time over one empty rule"
    return Line(label, f"{taken:.1f} s against {empty:.1f} s", taken / empty, 7, False)


def _million(folder: Path) -> Line:
    folder.mkdir()
    write_tables(folder, 1_000_000, 50)
    write_csv(folder, text_ids=False)
    formula = f"y ~ {' + '.join(COVARIATES)}"
    keys = {"nodes": "nodes.csv", "links": ["1.csv", "2.csv"], "formula": formula, "same": "kind"}
    (folder / "large.yaml").write_text(yaml.safe_dump(keys))
    fit = ["fit", "nodes.csv", "--links", "1.csv", "--links", "2.csv", "--formula", formula]
    alone = best_of(3, lambda: _noisylinks(folder, *fit, "--same", "kind", "--output", "f.json"))[0]
    taken = best_of(2, lambda: _from_nothing(folder / "large.yaml"))[0]
    cells = read_cells(folder / "results" / "large" / "main" / "cells.csv")
    peer = read_json(folder / "f.json")["coefficients"][0]
    agree(cells["4", "peer", "e", "estimate"], peer["estimate"])
    label = "A study of 1,000,000 nodes from CSV: time over `noisylinks fit`"
    return Line(label, f"{taken:.1f} s against {alone:.1f} s", taken / alone, 4, False)


def lines() -> Iterator[Line]:
    if not can_compile():
        print("Skipping study, whose targets include compiling the tables. Install LaTeX.")
        return
    with tempfile.TemporaryDirectory() as scratch:
        yield _example(Path(scratch, "example"))
        yield _million(Path(scratch, "million"))
