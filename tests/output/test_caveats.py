"""What cannot be trusted is no headline, and a table's note stays short."""

import numpy as np
import pytest

import noisylinks

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


def note_of(latex):
    return latex.partition("\\footnotesize\n")[2].partition("\\end{minipage}")[0]


@pytest.fixture(scope="module", params=["instruments are weak", "adjustment is too noisy"])
def doubtful(request, drawn):
    if "weak" in request.param:
        nodes = drawn.nodes.assign(noise=np.random.default_rng(0).normal(size=len(drawn.nodes)))
        result = noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, same="x1", instruments="noise")
    else:
        dense = noisylinks.simulate(groups=30, size=50, peers="mean", peer=0.4)
        result = noisylinks.fit("y ~ x1 + x2", dense.nodes, dense.links, same="x1", peers="mean")
    return result, request.param


def test_the_doubt_and_the_robust_set_come_before_the_estimate(doubtful):
    result, cause = doubtful
    estimate, robust = f"{abs(result.params['peer']):.4f}", str(result.weak_instrument_set())
    for text in (result.summary, result._repr_html_(), result.to_html()):
        before = " ".join(text.partition(estimate)[0].split())
        assert estimate in text
        assert all(part in before for part in ("cannot be trusted", cause, robust))
    assert cause in note_of(result.to_latex()).splitlines()[0]


def test_such_a_column_has_no_stars(doubtful):
    table = str(noisylinks.compare([doubtful[0]], statistics=[]))
    assert "*" not in table.partition("cannot be trusted")[0]
    assert doubtful[0].pvalues["x2"] < 0.01


def test_the_plots_draw_the_set_in_place_of_the_interval(doubtful):
    result, cause = doubtful
    figure = result.plot()
    assert cause in " ".join(figure.get_suptitle().split())
    for axes in (figure.axes[0], noisylinks.compare([result]).plot().axes[0]):
        assert np.isnan(axes.lines[0].get_xdata()[0])
        thick = [line.get_xdata() for line in axes.lines if line.get_linewidth() > 3]
        expected = np.clip(result.weak_instrument_set().intervals, *axes.get_xlim())
        np.testing.assert_allclose(thick[: len(expected)], expected)


def test_a_sound_fit_leads_with_its_estimate(drawn):
    result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
    assert result.summary.startswith("The correction changes the estimate")
    assert "trusted" not in result.to_html()


def test_a_tables_note_has_no_paths_and_no_advice_and_loses_no_warning(drawn, tmp_path):
    nodes = drawn.nodes[drawn.nodes["group"] < 15].assign(x3=lambda table: table["x2"] ** 2)
    nodes.loc[:3, "x3"] = np.nan
    nodes.assign(town="K\u00f6ln").to_csv(tmp_path / "people.csv", index=False, encoding="cp1252")
    links = drawn.links
    result = noisylinks.fit("y ~ x1 + x2 + x3 + x3", tmp_path / "people.csv", links, same="x1")
    assert any("people.csv" in said for said in result.warnings + result.notes)
    note = note_of(result.to_latex())
    assert "With so few clusters" in note
    assert "about the data" in note
    assert not any(sign in note for sign in (".csv", "asciigrave", "Set aside"))
    assert len(note) < 900
    assert "people.csv" in result.to_html()


def test_the_summary_gives_the_estimate_with_the_count_as_a_control(drawn):
    plain = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
    formula = "y ~ peer_sum(y) + peer_count() + x1 + x2"
    controlled = noisylinks.fit(formula, drawn.nodes, drawn.links, same="x1")
    (line,) = (line for line in plain.summary.splitlines() if line.startswith("With peer_count()"))
    for term in ("peer_sum(y)", "peer_count()"):
        assert f"{controlled.params[term]:.4f} ({controlled.std_errors[term]:.4f})" in line
    assert plain.to_dict()["count_control"]["estimate"] == pytest.approx(controlled.params.iloc[0])
    assert controlled.to_dict()["count_control"] is None
    assert "With peer_count()" not in controlled.summary
