"""The docs' examples run, and their references are complete."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import noisylinks
from noisylinks.cli import main
from noisylinks.method.checks import cautions, symptoms
from noisylinks.microfinance.layout import RELATIONS
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import VARIABLES
from noisylinks.options.declare import declared
from noisylinks.options.fit import Options
from noisylinks.output import caveats
from noisylinks.output.cells import read_cells
from noisylinks.pipeline.config import Data, Keys, read_yaml
from noisylinks.pipeline.progress import DOING
from noisylinks.simulation.design import Table1
from noisylinks.simulation.validation.config import Validation, ValidationCase
from noisylinks.simulation.validation.suites import Suite, SuiteCase
from noisylinks.simulation.validation.surveys import Survey, Surveys
from noisylinks.simulation.validation.sweep import Feature, Sweep
from noisylinks.study.file import Study, StudySpec
from noisylinks.study.user_case import UserCase
from project import ROOT, spec_with

PATHS = {
    path.name: path
    for path in (ROOT / "README.md", ROOT / "CHANGELOG.md", *ROOT.glob("docs/**/*.md"))
}
PAGES = {name: path.read_text() for name, path in PATHS.items()}
SIMULATIONS = (
    Table1,
    Validation,
    ValidationCase,
    Surveys,
    Survey,
    Suite,
    SuiteCase,
    Sweep,
    Feature,
)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


def replayed(page):
    # In a doctest, a blank line would end the output.
    text = "".join(blocks(page, "pycon")).replace("\n\n", "\n<BLANKLINE>\n")
    session = doctest.DocTestParser().get_doctest(text, {}, page, None, 0)
    return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(session)


@pytest.fixture
def in_example(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "schools", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_the_simulators_examples_run():
    names = {}
    exec("\n".join(blocks("simulation.md", "python")), names)
    result = names["result"]
    assert abs(result.params["peer"] - names["drawn"].design.peer) < 4 * result.std_errors["peer"]


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_the_tutorials_output_is_real(real_archive, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NOISYLINKS_DATA", str(real_archive))
    outcome = replayed("tutorial.md")
    assert outcome.attempted > 15
    assert not outcome.failed


@pytest.mark.filterwarnings("error::noisylinks.NoisyLinksWarning")
def test_the_spillover_experiments_output_is_real(monkeypatch):
    monkeypatch.chdir(ROOT / "examples" / "spillover")
    outcome = replayed("experiments.md")
    assert outcome.attempted > 5
    assert not outcome.failed


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_every_recommended_formula_fits():
    drawn = noisylinks.simulate(groups=40, size=15, network="undirected", pi1=0.45, treated=0.3)
    nodes = drawn.nodes.rename(columns={"x2": "x", "treated": "t"})
    formulas = re.findall(r"\| `(y ~ [^`]+)` \|", PAGES["regressions.md"])
    assert len(formulas) > 5
    for formula in formulas:
        design = {"randomized": "t"} if "(t)" in formula else {}
        result = noisylinks.fit(formula, nodes, drawn.links[0], same="x1", **design)
        assert result.std_errors.gt(0).all()


def test_the_readmes_fit_runs_on_the_example(in_example, tmp_path):
    command = blocks("README.md", "sh")[1].replace("\\\n", "").splitlines()[0]
    assert main(shlex.split(command)[1:]) == 0
    assert (tmp_path / "fit.html").exists()


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_the_r_example_prints_what_the_page_shows(in_example, tmp_path):
    (tmp_path / "example.R").write_text(blocks("r-and-stata.md", "r")[0])
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["Rscript", "example.R"], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.stdout == blocks("r-and-stata.md", "text")[0], done.stderr


def test_the_study_on_the_page_is_the_example():
    (shown,) = map(yaml.safe_load, blocks("studies.md", "yaml"))
    assert shown == read_yaml(ROOT / "examples/schools/schools.yaml")


def test_the_spillover_study_gives_the_pages_estimates():
    study = Study.read(ROOT / "examples/spillover/spillover.yaml")
    fits = {name: UserCase(spec, study.folder).main for name, spec in study.specs.items()}
    assert f"is {fits['main'].params[0]:.4f} (standard" in " ".join(PAGES["experiments.md"].split())
    assert f"'peer_any(trained)': {fits['any'].params[0]:.2f}," in PAGES["experiments.md"]
    assert [fit.sample.randomized for fit in fits.values()] == [("trained",)] * 3


def test_the_specification_examples_are_valid():
    small, preferred, leaders = map(yaml.safe_load, blocks("specifications.md", "yaml"))
    assert small == read_yaml(ROOT / "config/examples/small.yaml")  # which the workflow tests run
    assert spec_with(**preferred["specs"]["preferred"]).vcov == "jackknife"
    assert len(spec_with(**leaders["specs"]["leaders"]).written_terms) == 3


@pytest.mark.parametrize(
    ("page", "names"),
    [
        (
            "config.md",
            [k for m in (Spec, Keys, Data, *SIMULATIONS) for k in m.model_fields],
        ),
        ("studies.md", sorted(StudySpec.model_fields.keys() - declared(Options).keys())),
        ("warnings.md", [*symptoms.KINDS, *cautions.UNTRUSTED, *caveats._BRIEF]),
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
    folder = PATHS[page].parent
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = folder / (file or page)
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@pytest.mark.parametrize("page", PAGES)
def test_inline_formulas_are_safe_from_markdown(page):
    """Between bare dollar signs, GitHub takes underscores and backslashes for its own."""
    prose = re.sub(r"```.*?```|\$`[^`]+`\$|`[^`]+`", "", PAGES[page], flags=re.DOTALL)
    assert re.findall(r".*\$.*", prose) == []


def anchors(path):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    links = {name: f"({path.relative_to(ROOT)})" for name, path in PATHS.items()}
    assert [name for name in links if links[name] not in PAGES["README.md"]] == ["README.md"]


@pytest.mark.parametrize("spec", ["as_printed", "paper"])
def test_the_readmes_headline_is_the_reference(spec):
    cells = read_cells(ROOT / "results/reference" / spec / "cells.csv")
    row = " | ".join(f"{cells['4', 'peer', column, 'estimate']:.4f}" for column in "abcde")
    assert re.search(rf"`{spec}`[^|]* \| {re.escape(row)} \|", PAGES["README.md"])
