"""Validation of the config, and the effect of each key of a specification."""

import numpy as np
import pytest

from noisylinks.errors import ConfigError
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.villages import Villages
from noisylinks.microfinance.vocabulary import village_vocabulary
from noisylinks.output.latex_table import latex_table
from noisylinks.pipeline.config import merged, read_yaml, resolve
from noisylinks.study import crosscheck
from noisylinks.study.columns import estimate_cells
from noisylinks.study.estimate_tables import estimates_table
from noisylinks.study.findings import Findings
from project import cleaned, shipped, spec_with

BASE = {
    "covariates": ["leader", "age", "caste"],
    "villages": [1, 2, 3, 4, 6, 9, 12, 15, 19, 20, 21, 23],
    "draws": 50,
}
CHANGES = {
    "measures": ["lendmoney", "visitgo"],
    "outcome": "shg",
    "covariates": ["leader", "roof", "own"],
    "instruments": "covariates",
    "contextual": ["leader"],
    "peer_terms": ["peer_sum(outcome)", "peer_count()"],
    "villages": [1, 2, 3, 4, 6, 9, 12, 15],
    "links": "sample",
    "peers": "mean_filled",
    "same": "religion",
    "same_offset": 1,
    "unknown": "drop",
    "rates": {"p0_1": 0.0, "p1_1": 0.3, "p0_2": 0.001, "p1_2": 0.1},
    "rates_by": "leader",
    "rates_by_size": True,
    "one_sided": True,
    "respondent": "asked",
    "missing_outcome": "fill",
    "degree_instrument": True,
    "rate_weights": "equal",
    "fixed_effects": False,
    "stacked_effects": "separate",
    "stacked_covariates": "shared",
    "vcov": "jackknife",
    "ols_vcov": "same",
    "small_sample": True,
    "draws": 60,
    "seed": 5,
}

# What a key needs beside it to have any effect.
NEEDS = {
    "draws": {"vcov": "bootstrap"},
    "seed": {"vcov": "bootstrap"},
    "missing_outcome": {"outcome": "shg"},
}


@pytest.fixture(scope="module")
def run(synthetic_archive):
    households, networks = cleaned(synthetic_archive, ("visitgo", "visitcome", "lendmoney"))

    def fitted(changes):
        spec = spec_with(**changes)
        links = [networks[name] for name in spec.measures]
        if spec.respondent:  # in the synthetic archive, those not asked have links too
            asked = households.loc[households["asked"] == 1, "hhid"].tolist()
            links = [each[each.isin(asked).any(axis=1)] for each in links]
        data = Villages(households, links, spec)
        fits = data.fits
        cells = {entry[:4]: entry[4] for entry in (*data.describe(), *estimate_cells(fits))}
        details = data.result.to_dict()
        words = village_vocabulary(spec, cells, details["notes"], False, None)
        table = estimates_table(Findings(spec, cells, details, words))
        return fits, cells, latex_table(table)

    return fitted


def test_the_changes_cover_every_key():
    assert set(CHANGES) | {"title", "controls", "extends"} == set(Spec.model_fields)


@pytest.mark.parametrize("key", CHANGES)
def test_every_key_changes_the_numbers_and_linearmodels_agrees(run, key):
    base = BASE | NEEDS.get(key, {})
    (_, before, _), (fits, after, _) = run(base), run(base | {key: CHANGES[key]})
    assert (
        max(abs(after[k] - before[k]) for k in before.keys() & after.keys() if k[0] == "4") > 1e-6
    )
    for fit in (fits["c"], fits["e"]):
        theirs = crosscheck.refit(fit.sample, fit.model, fit.rates.by_measure())
        np.testing.assert_allclose(fit.params, theirs["estimates"], atol=1e-9)


def test_rows_and_notes_follow_the_specification(run):
    table = run(
        BASE | {"measures": ["lendmoney", "visitgo"], "controls": ["caste"], "vcov": "jackknife"}
    )[2]
    for expected in (
        "\nage &",
        "Controls: caste.",
        "H(1) holds the links of lendmoney",
        "jackknife over villages",
    ):
        assert expected in table
    assert "caste-obc" not in table
    assert "caste-obc" in run(BASE)[2]


def test_the_synthetic_archive_has_its_stated_peer_effect(run):
    stacked = run({"villages": "all", "stacked_effects": "separate"})[0]["e"]
    assert abs(stacked.params[0] - 0.05) < 3 * stacked.std_errors[0] < 0.045


@pytest.mark.parametrize("absent", ["gen", "scheduled"])
def test_an_absent_category_is_reported(synthetic_archive, absent):
    households, networks = cleaned(synthetic_archive)
    households["caste"] = households["caste"].replace(absent, "obc")
    data = Villages(households, list(networks.values()), spec_with(**BASE))
    assert data.empty_terms == ["caste-gen" if absent == "gen" else "caste-tribe"]
    assert len(data.data.sample.covariates.names) == 4


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"covariate": ["age"]}, "unknown key 'covariate'; the nearest is 'covariates'"),
        ({"covariates": ["agee"]}, "unknown variable 'agee'; the nearest is 'age'"),
        ({"measures": ["visitGo", "rel"]}, "unknown relation 'visitGo'; the nearest is 'visitgo'"),
        ({"measures": ["visitgo"]}, "one symmetric measure"),
        ({"measures": ["rel", "rel"]}, "listed twice"),
        ({"measures": ["rel", "andRelationships"]}, "adj_andRelationships_HH_vilno_1.csv"),
        ({"villages": [1, 2, 78]}, "village 78 .* the nearest is 77"),
        ({"villages": "some"}, "the word 'all' or a list"),
        ({"vcov": "jacknife"}, "'jackknife'.*, not 'jacknife'"),
        ({"fixed_effects": "no"}, "valid boolean"),
        ({"covariates": []}, "`covariates`: list should have at least 1 item"),
        ({"outcome": "caste"}, "several columns"),
        ({"instruments": ["y"]}, "cannot explain or instrument itself"),
        ({"controls": ["latrine_code"]}, "add it to `covariates`"),
        ({"contextual": ["age"]}, "links: sample"),
        ({"peer_terms": ["peer_sum(y)", "peer_sum(age)"]}, "links: sample"),
        ({"peer_terms": ["peer_avg(y)"]}, "Write each as"),
        ({"peer_terms": ["peer_sum(leeder)"]}, "nearest is 'leader'"),
        ({"peer_terms": ["caste:peer_count()"]}, "several columns"),
        ({"peer_terms": ["peer_mean(outcome)"]}, "stacked_effects: separate"),
        ({"peer_terms": ["peer_sum(y)"], "peers": "mean"}, "names them all"),
        ({"rates": {"p0_1": 0.1}}, "add 'p1_1', 'p0_2', 'p1_2'"),
        ({"rates": dict.fromkeys(CHANGES["rates"], 0.5)}, r"p0 \+ p1 < 1"),
        ({"rates_by": "census_caste"}, "has to vary"),
        ({"draws": 3}, "draws must be"),
        ({"extends": "papr"}, "no specification 'papr'; the nearest is 'paper'"),
        ({"extends": "mine"}, "Break the circle"),
    ],
)
def test_a_bad_specification_is_named(changes, message):
    with pytest.raises(ConfigError, match=f"Specification 'mine'.*{message}"):
        spec_with(**changes)


@pytest.mark.parametrize(
    ("section", "changes", "message"),
    [
        (None, {"ofline": True}, "nearest is 'offline'"),
        ("data", {"folder": ["x"]}, "`data`: unknown key 'folder'; the nearest is 'folders'"),
        ("data", {"urls": ["file:///x.zip"]}, "data.urls"),
        ("simulation", {"design": {"per": 0.1}}, "nearest is 'peer'"),
        ("simulation", {"replications": 0}, "simulation.replications"),
        ("specs", {"../up": {}}, "names a folder"),
        ("specs", {"a; touch b": {}}, "names a folder"),
        ("specs", {"Reference": {}}, "is taken"),
        ("specs", {"jackknife": {}}, "is taken"),
    ],
)
def test_a_bad_config_is_refused(section, changes, message):
    raw = shipped()
    (raw[section] if section else raw).update(changes)
    with pytest.raises(ConfigError, match=message):
        resolve(raw)


def test_a_key_given_twice_is_refused(tmp_path):
    (tmp_path / "c.yaml").write_text("specs:\n  a: {}\n  a: {links: sample}\n")
    with pytest.raises(ConfigError, match="line 3: 'a' is given twice"):
        read_yaml(tmp_path / "c.yaml")


def test_the_recorded_config_resolves_to_itself():
    config = resolve(shipped())
    assert resolve(config.resolved()).specs == config.specs


def test_a_specification_extends_another():
    spec = spec_with(extends="sample_only", vcov="jackknife")
    assert (spec.links, spec.same, spec.vcov, spec.title) == (
        "sample",
        "caste",
        "jackknife",
        "mine",
    )
    assert spec.covariates == spec_with().covariates


def test_users_specifications_inherit_no_offset():
    assert (spec_with().same_offset, spec_with().rate_weights) == (0, "paper")
    own = resolve(merged(shipped(), {"specs": {"realigned": {"links": "sample"}}})).specs
    assert (own["realigned"].extends, own["realigned"].same) == ("paper", "census_caste")


def test_changing_a_shipped_specification_is_like_extending_it():
    changes = {"covariates": ["leader", "age"], "outcome": "room"}
    specs = resolve(merged(shipped(), {"specs": {"paper": changes}})).specs
    assert specs["paper"].controls == specs["as_printed"].controls == []
    specs = resolve(merged(shipped(), {"specs": {"paper": {"outcome": "bed"}}})).specs
    assert "bed" not in specs["paper"].covariates


def test_peer_terms_need_not_have_the_outcome(run):
    written = ["peer_any(leader)", "leader:peer_any(leader)", "peer_sum(latrine)", "peer_count()"]
    fits, _, table = run(
        BASE | {"peer_terms": written, "stacked_effects": "separate", "missing_outcome": "drop"}
    )
    dummies = ("peer_sum(`latrine-common`)", "peer_sum(`latrine-none`)")
    assert fits["e"].names[:5] == (*written[:2], *dummies, "peer_count()")
    assert "Any peer: leader" in table
    assert "latrine\\_code" not in table


@pytest.mark.parametrize(
    "changes", [{"peers": "mean"}, {"contextual": ["leader"]}, {"outcome": "shg"}]
)
def test_the_checks_with_peer_terms_follow_a_changed_paper(changes):
    spec = resolve(merged(shipped(), {"specs": {"paper": changes}})).specs["with_peer_mean"]
    assert spec.written_terms[0].in_formula() == [f"peer_mean({changes.get('outcome', 'y')})"]


@pytest.mark.parametrize("name", ["with_peer_count", "with_peer_mean"])
def test_the_checks_with_peer_terms_run_on_the_synthetic_archive(run, name):
    changes = shipped()["robustness"][name]
    fit = run(BASE | changes)[0]["e"]
    assert fit.names[0] == changes["peer_terms"][0].replace("outcome", "y")
    theirs = crosscheck.refit(fit.sample, fit.model, fit.rates.by_measure())
    np.testing.assert_allclose(fit.params, theirs["estimates"], atol=1e-9)


def test_the_papers_own_specifications_keep_its_peer_term():
    with pytest.raises(ConfigError, match="a name of your own"):
        resolve(merged(shipped(), {"specs": {"paper": {"peer_terms": ["peer_sum(y)"]}}}))
