"""The command line, and what it exports."""

import inspect
import io
import json
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import noisylinks
from noisylinks.cli import TABLES, build_parser, main

AWKWARD = ["a_b%c&d#e", "=1+1", "[x]~^\\{y}<é>ಕ"]


@pytest.fixture
def command(drawn, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = dict(zip(["x1", "x2", "z"], AWKWARD, strict=True))
    nodes = drawn.nodes.assign(
        z=drawn.nodes["id"] % 4, group="=v" + drawn.nodes["group"].astype(str)
    )
    nodes.assign(**{new: nodes[old] for old, new in names.items()}).to_csv("nodes.csv", index=False)
    for name, links in zip(("go.csv", "come.csv"), drawn.links, strict=True):
        links.to_csv(name, index=False)
    return ["fit", "nodes.csv", "--links", "go.csv", "--links", "come.csv", "--same", "x1"]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--rates 0.1,0.2 --rates 0.08,0.16", {"rates": [(0.1, 0.2), (0.08, 0.16)]}),
        ("--instruments x1,x2 --contextual x2", {"contextual": ["x2"]}),
        ("--vcov bootstrap --draws 60 --seed 4", {"vcov": "bootstrap", "draws": 60, "seed": 4}),
        ("--no-fixed-effects --rates-by kind", {"fixed_effects": False, "rates_by": "kind"}),
    ],
)
@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_csv_equals_the_library(drawn, command, capsys, flags, options):
    assert main([*command, "--formula", "y ~ x1 + x2", "--format", "csv", *flags.split()]) == 0
    expected = noisylinks.fit(
        "y ~ x1 + x2", pd.read_csv("nodes.csv"), drawn.links, same="x1", **options
    ).tidy()
    printed = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(printed.columns[:3]) == ["term", "estimate", "std_error"]
    pd.testing.assert_frame_equal(printed, expected, rtol=1e-5)


def test_every_option_of_fit_is_a_flag():
    parser = build_parser()._subparsers._group_actions[0].choices["fit"]
    assert set(inspect.signature(noisylinks.fit).parameters) <= {a.dest for a in parser._actions}


@pytest.mark.parametrize("table", TABLES)
def test_other_tables_in_every_format(command, capsys, table):
    shown = {}
    for kind in ("csv", "json", "text", "latex"):
        assert main([*command, "--formula", "y ~ x2", "--table", table, "--format", kind]) == 0
        shown[kind] = capsys.readouterr().out
    column = "statistic" if table == "diagnostics" else "estimate"
    value = json.loads(shown["json"])[0][column]
    assert pd.read_csv(io.StringIO(shown["csv"]))[column][0] == pytest.approx(value)
    assert all(f"{value:.4f}" in shown[kind] for kind in ("text", "latex"))
    assert "\n=" not in shown["csv"]


def test_awkward_names_stay_text(command, tmp_path):
    formula = "y ~ " + " + ".join(f"`{name}`" for name in AWKWARD)
    for name in ("fit.csv", "fit.tex"):
        assert main([*command, "--formula", formula, "--output", name]) == 0
    assert pd.read_csv("fit.csv")["term"].tolist() == ["peer", AWKWARD[0], "'=1+1", AWKWARD[2]]
    assert r"a\_b\%c\&d\#e" in (tmp_path / "fit.tex").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_awkward_names_compile(command, tmp_path):
    from noisylinks.output.render import escape_latex

    formula = "y ~ " + " + ".join(f"`{name}`" for name in AWKWARD)
    main([*command, "--formula", formula, "--output", "fit.tex"])
    every_character = " ".join(escape_latex(chr(code)) for code in range(0x400))
    (tmp_path / "main.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{fit}"
        f"\n{every_character}\n"
        r"\end{document}"
    )
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "main"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--formula", "y ~ x9", "--output", "out.csv"], "nodes.csv has no column 'x9'"),
        (["--formula", "y ~ x2", "--output", "nowhere/out.csv"], "Cannot write nowhere"),
        (["--formula", "y ~ x2", "--output", "./go.csv"], "one of the inputs"),
        (["--formula", "y ~ x2", "--report", "nodes.csv"], "one of the inputs"),
        (["--formula", "y ~ x2", "--report", "a.html", "--output", "no/a.csv"], "Cannot write"),
        (["--formula", "y ~ x2", "--rates", "low"], "--rates takes P0,P1"),
    ],
)
def test_errors_are_one_line_and_write_nothing(command, capsys, tmp_path, flags, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main([*command, *flags]) == 2
    said = capsys.readouterr()
    assert (said.out, said.err.count("\n")) == ("", 1)
    assert message in said.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_counts_reach_the_terminal_when_the_output_is_csv(command, capsys):
    with open("go.csv", "a") as file:
        file.write("3,3\n")
    main([*command, "--formula", "y ~ x2", "--format", "csv"])
    assert "self-links in measure 1: 1" in capsys.readouterr().err


@pytest.mark.parametrize(
    "arguments", [["-c", "import noisylinks; noisylinks.fit"], ["-m", "noisylinks", "--help"]]
)
def test_heavy_libraries_are_not_loaded(arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "noisylinks.errors" in loaded
    assert not [
        n for n in ("matplotlib", "statsmodels", "snakemake", "linearmodels") if n in loaded
    ]


def test_the_report_is_one_offline_page_beside_the_usual_output(command, capsys, tmp_path):
    formula = "y ~ " + " + ".join(f"`{name}`" for name in AWKWARD)
    assert main([*command, "--formula", formula, "--format", "csv", "--report", "fit.html"]) == 0
    peer = pd.read_csv(io.StringIO(capsys.readouterr().out))["estimate"][0]
    page = (tmp_path / "fit.html").read_text()
    assert f"<b>{peer:.4f}</b>" in page
    assert "&lt;é&gt;" in page
    assert page.count("data:image/svg+xml") == 1
    assert "://" not in page


def test_every_flag_has_help_and_every_command_an_example():
    for name, parser in build_parser()._subparsers._group_actions[0].choices.items():
        assert all(action.help for action in parser._actions)
        example = parser.description.partition("For example:")[2].replace("\\\n", "")
        assert build_parser().parse_args(shlex.split(example)[1:]).command == name
