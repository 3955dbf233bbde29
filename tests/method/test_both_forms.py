"""Both ends' forms of one measure, stacked."""

from dataclasses import replace

import numpy as np
import pytest

import noisylinks
from noisylinks.cli import main
from noisylinks.method.checks.diagnostics import forms_agree
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from termed import MODELS, ONE, SMALL, TWO, assert_equals_dense, case

pytestmark = pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")


@pytest.mark.parametrize("text", ["sum.y", *MODELS])
@pytest.mark.parametrize("survey", ["one", "absent", "rates vary"])
def test_equals_the_dense_calculation(text, survey):
    sample, model = case(text, survey)
    assert_equals_dense(sample, replace(model, form="both"))


def test_it_does_not_matter_which_end_reported():
    sample = noisylinks.simulate(SMALL, rates=ONE).sample()
    turned = replace(sample, measures=(sample.measures[0].T.tocsr(),))
    first, second = (estimate(each, Model(form="both")) for each in (sample, turned))
    np.testing.assert_allclose([first.params, first.std_errors], [second.params, second.std_errors])
    assert forms_agree(first).value == pytest.approx(forms_agree(first.refit(form=None)).value)


def test_one_way_links_make_the_forms_of_a_mean_disagree():
    changes = {"network": "directed", "mutual": 0.6, "peers": "mean", "peer": 0.4, "groups": 400}
    drawn = noisylinks.simulate(SMALL, rates=ONE, **changes)
    formula = "y ~ peer_mean(y) + x1 + x2"
    result = noisylinks.fit(formula, drawn.nodes, drawn.links, same="x1", form="both")
    assert result.forms_agree().pvalue < 0.001
    assert "not mutual" in result.symptoms["rejection"]


def test_the_command_line_takes_it(tmp_path, capsys):
    drawn = noisylinks.simulate(SMALL, rates=ONE)
    for name, table in {"nodes": drawn.nodes, "links": drawn.links[0]}.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    files = [str(tmp_path / "nodes.csv"), "--links", str(tmp_path / "links.csv")]
    main(["fit", *files, "--formula", "y ~ x1 + x2", "--same", "x1", "--form", "both"])
    assert "stacked adjusted 2SLS from both ends of one measure" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("rates", "options", "reason"),
    [
        (TWO, {}, "for one measure"),
        (ONE, {"cap": 16}, "a cap makes one of the two forms wrong"),
        (ONE, {"true_network": "directed"}, "in a directed network"),
        (ONE, {"stacked_covariates": "shared"}, "'shared' stacking"),
    ],
)
def test_it_is_refused_where_a_form_is_wrong(rates, options, reason):
    with pytest.raises(noisylinks.IdentificationError, match=reason):
        estimate(noisylinks.simulate(SMALL, rates=rates).sample(), Model(form="both", **options))
