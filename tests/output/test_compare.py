"""Several fits in one table, and a fit's plot and its display in a notebook."""

import io
import re
import shutil
import subprocess

import matplotlib as mpl
import pandas as pd
import pytest

import noisylinks

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")

AWKWARD = "=50% <b>&$x_$"


def row_labels(table):
    body = str(table).rpartition("---\n")[0].splitlines()[3:]
    return [re.split(r"\s\s+", line)[0] for line in body if line[0].isalpha()]


@pytest.fixture(scope="module")
def fits(drawn):
    few = drawn.nodes[drawn.nodes["group"] < 15]
    full = noisylinks.fit("y ~ x1 + x2 + kind", drawn.nodes, drawn.links, same="x1")
    small = noisylinks.fit("y ~ x1 + x2", few, drawn.links, same="x1", vcov="jackknife")
    return {"Naive": full.naive, "Adjusted": full, AWKWARD: small}


def test_the_csv_holds_each_fits_own_numbers(fits):
    text = noisylinks.compare(fits).to_csv()
    table = pd.read_csv(io.StringIO(text), index_col=[0, 1])
    assert list(table) == ["Naive", "Adjusted", f"'{AWKWARD}"]
    for column, result in zip(table, fits.values(), strict=True):
        numbers = table[column].dropna().to_dict()
        for term in result.params.index:
            assert numbers[term, "estimate"] == pytest.approx(result.params[term])
            assert numbers[term, "std_error"] == pytest.approx(result.std_errors[term])
        weakest = min(test.value for test in result.first_stage())
        assert numbers["first_stage", "value"] == pytest.approx(weakest)
        assert numbers["nobs", "value"] == result.nobs
        assert numbers["groups", "value"] == result.n_groups
        assert numbers.get(("p1_2", "estimate")) == pytest.approx(result.rates.get("p1_2"))


def test_estimates_stand_over_errors_with_stars(fits):
    lines = str(noisylinks.compare(list(fits.values()))).splitlines()
    assert lines[2].split() == ["(1)", "(2)", "(3)"]
    at = next(k for k, line in enumerate(lines) if line.startswith("x2"))
    stars = ["***", "***", ""]  # the small fit's instruments are weak
    estimates = (f"{r.params['x2']:.4f}" for r in fits.values())
    assert lines[at].split()[1:] == list(map(str.__add__, estimates, stars))
    assert lines[at + 1].split() == [f"({r.std_errors['x2']:.4f})" for r in fits.values()]
    assert "(3): With so few clusters" in " ".join(lines)


def test_rows_statistics_and_labels_are_chosen(fits):
    labels = {"peer": "Peer effect", "kind": "Track", "nobs": "Pupils"}
    table = noisylinks.compare(fits, rows=["kind", "peer"], statistics=["nobs"], labels=labels)
    assert row_labels(table) == ["Peer effect", "Track: b", "Pupils"]
    assert set(table.to_frame()["term"]) == {"kind[T.b]", "peer", "nobs"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rows": ["x22"]}, "no row 'x22'; the nearest is 'x2'"),
        ({"rows": 3}, "no row 3"),
        ({"statistics": "rate"}, "the nearest is 'rates'"),
        ({"labels": ["Age"]}, "`labels` maps"),
        ({"results": {}}, "Give results"),
        ({"results": {"a": None}}, "Give results"),
    ],
)
def test_a_bad_argument_is_named(fits, arguments, message):
    with pytest.raises(noisylinks.InputError, match=message):
        noisylinks.compare(**{"results": fits} | arguments)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_users_text_stays_text_and_the_table_compiles(fits, tmp_path):
    table = noisylinks.compare(fits, labels={"x1": AWKWARD}, caption=AWKWARD)
    assert "<b>" not in table._repr_html_()
    table.to_latex(tmp_path / "table.tex")
    (tmp_path / "main.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "main"]
    done = subprocess.run(command, capture_output=True, cwd=tmp_path)
    assert done.returncode == 0
    assert b"Overfull" not in done.stdout


def test_the_plots_show_the_fits_and_leave_the_users_style_alone(fits, drawn):
    before = dict(mpl.rcParams)
    figure, result = noisylinks.compare(fits).plot(), fits["Adjusted"]
    dots, *others = figure.axes[0].lines
    (cross,) = (line for line in others if line.get_marker() == "x")
    drawn_at = [*dots.get_xdata()[:2], *cross.get_xdata()]
    assert drawn_at == [r.params["peer"] for r in fits.values()]
    assert figure._repr_png_().startswith(b"\x89PNG")
    effects, sensitivity, degrees = result.plot().axes
    assert list(effects.lines[0].get_xdata()) == [
        result.params["peer"],
        result.naive.params["peer"],
    ]
    assert sensitivity.lines[0].get_ydata()[0] == result.sensitivity()["estimate"][0]
    assert sum(bar.get_height() for bar in degrees.containers[0]) == len(drawn.nodes)
    assert len(result.naive.plot().axes) == 3
    assert {k: v for k, v in mpl.rcParams.items() if k != "backend"}.items() <= before.items()


def test_a_result_shows_in_a_notebook_with_its_warnings(fits):
    page = fits[AWKWARD]._repr_html_()
    assert f"{fits[AWKWARD].params['peer']:.4f}" in page
    assert '<p class="alert">There are only 15 groups' in page


def test_the_rates_of_merged_questions_are_not_called_the_first_ones(fits):
    drawn = noisylinks.simulate(groups=40, network="undirected")
    merged = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1", merge=True)
    alone = merged.to_latex()
    assert "Missed links, merged measures" in alone
    assert "With two measures" not in alone
    both = repr(noisylinks.compare([merged, fits["Adjusted"]]))
    assert "Missed links, measure 1 or merged measures" in both
    assert "Missed links, measure 2  " in both


def test_a_coefficient_in_tiny_units_is_not_printed_as_zero(drawn):
    nodes = drawn.nodes.assign(x2=drawn.nodes["x2"] * 1e14)
    result = noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, same="x1")
    assert f"{result.params['x2']:.1e}***" in repr(noisylinks.compare([result]))


@pytest.mark.parametrize("term", ["track", "C(track)", "C(track, contr.treatment('a'))"])
def test_a_dummy_is_known_by_its_origin_whatever_its_level_holds(drawn, term):
    levels = pd.Series(["a", "b: [x]", "c [other]"])[drawn.nodes["id"] % 3].to_numpy()
    nodes = drawn.nodes.assign(track=levels, **{"track[T.z]": drawn.nodes["x2"] ** 2})
    result = noisylinks.fit(f"y ~ x1 + `track[T.z]` + x2*{term}", nodes, drawn.links, same="x1")

    def shown(row):
        table = noisylinks.compare([result], rows=[row], statistics=[], labels={"track": "Track"})
        return row_labels(table)

    assert shown("track") == shown(term) == ["Track: b: [x]", "Track: c [other]"]
    assert shown(f"x2:{term}") == ["x2 \u00d7 Track: b: [x]", "x2 \u00d7 Track: c [other]"]
    assert shown("track[T.z]") == ["track[T.z]"]


def test_effects_of_different_things_get_axes_of_their_own(fits, drawn):
    mean = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1", peers="mean_filled")
    sums, means = noisylinks.compare([fits["Naive"], mean, fits["Adjusted"]]).plot().axes
    assert [label.get_text() for label in sums.get_yticklabels()] == ["(1)", "(3)"]
    assert list(means.lines[0].get_xdata()) == [mean.params["peer"]]
    assert "mean of the peers' outcomes" in means.get_xlabel()


def test_a_product_has_one_row_in_whichever_order_it_is_written(drawn):
    sides = ("x1 * peer_sum(x2) + kind * x2", "peer_sum(x2) * x1 + x2 * kind")
    fits = [noisylinks.fit(f"y ~ {side}", drawn.nodes, drawn.links, same="x1") for side in sides]
    table = noisylinks.compare(fits, statistics=[]).to_frame().query("statistic == 'estimate'")
    assert list(table["term"]) == list(fits[0].params.index)
    assert list(table["(2)"]) == pytest.approx(list(fits[0].params))
    by_second = noisylinks.compare(fits, rows=["peer_sum(x2):x1"], labels={"peer_sum(x2):x1": "Z"})
    assert row_labels(by_second)[0] == "Z"
    assert by_second.plot("peer_sum(x2):x1").axes
