"""The docs' examples run, and their references are complete."""

import inspect
import re
import shlex

import pytest
import yaml

import noisylinks
from noisylinks.cli import main
from noisylinks.microfinance.layout import RELATIONS
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import VARIABLES
from noisylinks.output.cells import read_cells
from noisylinks.pipeline.config import Data, Keys, read_yaml
from noisylinks.pipeline.progress import DOING
from noisylinks.simulation.design import Case, Table1, Validation
from project import ROOT, spec_with

PAGES = {path.name: path.read_text() for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    result = names["result"]
    assert abs(result.params["peer"] - names["drawn"].design.peer) < 4 * result.std_errors["peer"]
    for command in blocks(page, "sh"):
        if command.startswith("noisylinks fit"):
            assert main(shlex.split(command.replace("\\\n", ""))[1:]) == 0


def test_the_specification_examples_are_valid():
    small, preferred = map(yaml.safe_load, blocks("specifications.md", "yaml"))
    assert small == read_yaml(ROOT / "config/examples/small.yaml")  # which the workflow tests run
    assert spec_with(**preferred["specs"]["preferred"]).vcov == "jackknife"


@pytest.mark.parametrize(
    ("page", "names"),
    [
        (
            "config.md",
            [k for m in (Spec, Keys, Data, Table1, Validation, Case) for k in m.model_fields],
        ),
        ("library.md", list(inspect.signature(noisylinks.fit).parameters)[3:]),
        ("data.md", [*VARIABLES, *RELATIONS]),
        ("simulation.md", list(noisylinks.Design.model_fields)),
    ],
)
def test_every_name_is_documented(page, names):
    assert [name for name in names if not re.search(rf"[`.]{name}[`.]", PAGES[page])] == []


def test_the_rule_graph_has_every_rule():
    text = "".join(
        path.read_text() for path in (ROOT / "Snakefile", *ROOT.glob("workflow/**/*.smk"))
    )
    (graph,) = blocks("architecture.md", "mermaid")
    rules = re.findall(r"^(?:rule|checkpoint) (\w+):", text, re.MULTILINE)
    assert set(re.findall(r"\w+", graph)) - {"flowchart", "LR"} == set(rules)
    assert set(rules) - set(DOING) == {"all", "robustness", "validation"}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = folder / (file or page)
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
        assert not anchor or anchor in [heading.lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("spec", ["as_printed", "paper"])
def test_the_readmes_headline_is_the_reference(spec):
    cells = read_cells(ROOT / "results/reference" / spec / "cells.csv")
    row = " | ".join(f"{cells['4', 'peer', column, 'estimate']:.4f}" for column in "abcde")
    assert re.search(rf"`{spec}`[^|]* \| {re.escape(row)} \|", PAGES["README.md"])
