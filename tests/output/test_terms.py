"""Peer terms, wherever a result is shown."""

import json

import pytest

import noisylinks
from noisylinks.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")

SPILLOVER = "y ~ treated * peer_any(treated) + peer_sum(kind) + peer_count() + x2"


@pytest.fixture(scope="module")
def trial():
    return noisylinks.simulate(groups=40, size=15, network="undirected", pi1=0.3, treated=0.3)


@pytest.fixture(scope="module")
def fit(trial):
    return lambda formula, **more: noisylinks.fit(
        formula, trial.nodes, trial.links, same="x1", **more
    )


def test_peer_terms_have_their_own_panel_and_their_variables_labels(fit):
    table = noisylinks.compare([fit(SPILLOVER)], labels={"treated": "T", "kind": "Track"}).table
    peer, own = ([row[0] for row in panel[::2]] for panel in table.panels[:2])
    assert peer == [
        "Any peer: T",
        "Any peer: T \u00d7 own T",
        "Peers' sum of Track: b",
        "Number of peers",
    ]
    assert own == ["T", "x2"]


def test_a_term_stands_for_its_dummies(fit):
    table = noisylinks.compare([fit(SPILLOVER)], rows=["peer_sum(kind)"], statistics=[])
    assert set(table.to_frame()["term"]) == {"peer_sum(kind)[T.b]"}


def test_a_plot_shows_each_fits_own_headline(fit):
    fits = [fit("y ~ x1 + x2"), fit(SPILLOVER), fit("y ~ peer_sum(y) + peer_count() + x1 + x2")]
    sums, spillover = noisylinks.compare(fits).plot().axes
    assert list(sums.lines[0].get_xdata()) == [fits[0].params["peer"], fits[2].params.iloc[0]]
    assert list(spillover.lines[0].get_xdata()) == [fits[1].params["peer_any(treated)"]]
    assert "peer_any(treated)" in fits[1].plot().axes[0].get_xlabel()


@pytest.mark.parametrize(
    ("formula", "method", "said", "unsaid"),
    [
        (SPILLOVER, "adjusted", "adjusted 2SLS; separate group fixed effects", "linear-in"),
        (SPILLOVER, "naive", "naive least squares", "2SLS"),
        ("y ~ peer_mean(y) + x2", "adjusted", "linear-in-means; rows weighted", "sums"),
        ("y ~ peer_mean(y) + x2", "naive", "2SLS; linear-in-means; a node that names", "weighted"),
        ("y ~ peer_sum(y) + peer_mean(x2) + x2", "adjusted", "linear-in-sums", "in-means"),
    ],
)
def test_the_description_says_what_was_estimated(fit, formula, method, said, unsaid):
    description = fit(formula, method=method).description["estimator"]
    assert said in description
    assert unsaid not in description


def test_the_command_line_gives_the_same_fit_and_its_page(fit, trial, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in zip(("nodes", "go", "come"), (trial.nodes, *trial.links), strict=True):
        table.to_csv(f"{name}.csv", index=False)
    files = ["nodes.csv", "--links", "go.csv", "--links", "come.csv"]
    outputs = ["--output", "fit.json", "--report", "fit.html"]
    assert main(["fit", *files, "--formula", SPILLOVER, "--same", "x1", *outputs]) == 0
    stored = json.loads((tmp_path / "fit.json").read_text())
    estimates = {each["term"]: each["estimate"] for each in stored["coefficients"]}
    assert estimates == pytest.approx(fit(SPILLOVER).params.to_dict())
    page = (tmp_path / "fit.html").read_text()
    assert "effect on y of having any peer for whom treated is true" in page
