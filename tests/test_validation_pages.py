"""The manual's simulated figures are those of docs/validation/, which are those of this code."""

import runpy
from types import SimpleNamespace

import pandas as pd
import pytest

from noisylinks.simulation.validation.config import chosen
from noisylinks.simulation.validation.replications import run_trials
from noisylinks.simulation.validation.summaries import summary_of
from project import ROOT

script = SimpleNamespace(**runpy.run_path(str(ROOT / "scripts" / "validation_tables.py")))
rows, row, shown, span, STUDY = script.rows, script.row, script.shown, script.span, script.STUDY
PARTS = STUDY.parts()
FILES = {"estimators": "validation", "clean": "surveys"}


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def percent(value, digits=0):
    return f"{shown(value, digits)}%"


def percents(values, digits=0):
    return span(values, digits, "%")


def adjusted(group):
    return rows(group).query("estimator not in ['naive', 'true_network']")


def of_validation():
    fits = adjusted("validation")
    fits = fits.assign(refused=100 * fits["failed"] / fits["replications"])
    small, large = (fits[fits["rates"] == each] for each in ("small", "large"))
    sums = small[~small["case"].str.startswith("means")]
    assert not small["failed"].any()
    yield f"overidentification test rejects {percents(sums['rejects_overidentification'], 1)} of"
    yield f"the forms agree {percents(sums['rejects_forms_agree'], 1)}."
    means = small.query("case == 'means' and size == 50")
    yield f"and {percent(means.query('groups == 50')['warned'].item())} of the samples drew"
    yield f"both tests reject {percents(means.filter(like='rejects').stack())} of the time"

    constant = large[~large["case"].isin(["rates_by", "means", "means_filled"])]
    yield (
        f"is biased by {percents(constant['bias'])}. The jackknife covers "
        f"{percents(constant['covers_jackknife'])}, and the weak-instrument set "
        f"{percents(constant['covers_robust'])}."
    )
    yield f"refused in {percents(large[large['case'] == 'rates_by']['refused'])} of samples"
    means = large[large["case"].str.startswith("means")]
    yield (
        f"are biased by {percents(means['bias'])}, with a warning in {percents(means['warned'])} "
        f"of samples. The weak-instrument set covers {percents(means['covers_robust'])}."
    )
    pooled = row("peer_means", "mean_by_size", "pooled")
    yield f"the bias is {percent(pooled.bias)}, and {percent(pooled.warned_group_size)} of the fits"


def of_surveys():
    def warned(kind, *cases):
        fits = (row("surveys", case, "undeclared", model="sum") for case in cases)
        return span(fit[f"warned_{kind}"] for fit in fits)

    caps = [f"cap_{names}" for names in (6, 4, 3, 2)]
    noisy = row("surveys", "cap_2", model="mean_filled").noisy_means
    yield f"With a cap of 2, {percent(noisy)} of the samples drew"
    yield f"unsymmetrized: {warned('non_response', 'not_asked_one', 'not_asked_two')} |"
    yield (
        f"50% not asked: {warned('non_response', 'not_asked_symmetrized')}; "
        f"with 25%: {warned('non_response', 'few_not_asked_symmetrized')} |"
    )
    yield f"pile up | Each cap: {warned('cap', *caps)} |"
    yield f"four questions: {warned('same_respondent', 'two_questions', 'four_questions')} |"
    yield f"absent: {warned('lost_links', 'no_outcome_one', 'no_outcome_two', 'all_at_once')} |"
    yield (
        f"rejects | Each cap: {warned('rejection', *caps)}; "
        f"60% of links mutual: {warned('rejection', 'partly_mutual')} |"
    )
    yield f"warning came in {percents(clean()['any_warning'], 1)} of"

    sweep = pd.read_csv(script.FOLDER / "sweep.csv")
    counts = sweep["verdict"].value_counts()
    yield f"fits {len(STUDY.sweep.features)} strong features"
    yield f"in {len(STUDY.sweep.triples)} likely triples"
    for words, verdict in {
        "Right": "right",
        "Refused, with the reason": "refused",
        "Off, with a warning": "warned",
        "Too noisy to tell": "unclear",
        "Off, with no warning": "WRONG",
    }.items():
        yield f"| {words} | {counts.get(verdict, 0)} |"
    gaps = 100 * (sweep["estimate"] - sweep["true_network"]) / sweep["truth"]
    yield f"alone leaves {percent(gaps[sweep['combination'] == 'cap'].item())}."
    off = sweep["verdict"] == "warned"
    in_cliques = off & sweep["combination"].str.contains("cliques")
    yield f"in cliques, by {percents(gaps[in_cliques])};"
    with_cap = off & ~in_cliques & sweep["combination"].str.contains("cap")
    yield f"or without fixed effects, by {percents(gaps[with_cap])};"

    idle, strong = row("warned", "idle_trait"), row("warned", "idle_trait", "strong_trait")
    yield (
        f"{percent(idle.warned_rates)} of the fits said so. The spread was {percent(idle.spread)}, "
        f"against {percent(strong.spread)} with"
    )
    few = row("warned", "few_returned")
    yield (
        f"{few.replications - few.failed} samples had an estimate. Of those, "
        f"{percent(few.warned_imprecise)} were called imprecise and "
        f"{percent(few.warned_weak_instruments)} weak."
    )
    stacked, one = row("warned", "stacked_any"), row("warned", "stacked_any", "one_form")
    yield (
        f"a bias of {percent(stacked.bias)} in 1,000 samples, of which "
        f"{percent(stacked.warned_approximate)} warned. With `form=1` it was {percent(one.bias)}."
    )
    plain, concave = (row("warned", case).bias for case in ("share_by_arm", "share_by_arm_concave"))
    yield f"had a bias of {percent(plain)}, and of {percent(concave)} in 1,000 samples"


def of_experiments():
    yield f"has a bias of {percent(row('controls', 'sampled', 'unweighted').bias)}."
    mutual = adjusted("experiments").query("case != 'partly_mutual_capped'")
    yield f"some warning came in {percents(mutual['any_warning'], 1)} of the samples"
    linear = row("undeclared", "linear_in_links")
    yield f"bias is {percent(linear.bias, 1)}, and some warning came in {linear.any_warning:.1f}%"
    few_missed, most_missed = percent(gain("30")), percent(gain("60"))
    yield f"spread by {few_missed} on average with 30% missed, and by {most_missed} with 60%"


def of_assumptions():
    def estimate(case, fit="declared", group="assumptions", digits=2):
        return shown(row(group, case, fit).estimate, digits)

    def bias(case, fit="declared", group="assumptions"):
        return percent(row(group, case, fit).bias)

    def warned(case, kind="any_warning"):
        return percent(row("assumptions", case)[kind])

    yield (
        f"was {estimate('hidden_trait')}, against {estimate('hidden_trait', 'naive')} uncorrected "
        f"and {estimate('hidden_trait', 'true_network')} on the true network"
    )
    yield f"rejected in only {warned('hidden_trait', 'warned_rejection')} of samples"
    yield f"had a bias of {bias('hidden_trait_randomized')} on such networks"
    yield (
        f"a bias of {bias('most_named')}. Of the fits, {warned('most_named')} warned, and giving "
        f"the treatment as `rates_by` left {bias('most_named', 'rates_by')}."
    )
    true, few_missed, most_missed = (
        estimate(*each, "averages", 1)
        for each in (
            ("share_by_links", "true_network"),
            ("share_by_links", "declared"),
            ("share_by_links_60", "declared"),
        )
    )
    yield f"at {true} on the true network, and at {few_missed} or {most_missed} with"
    yield (
        f"false interaction: {estimate('own_by_links')}, beside a spillover of 1. It warned in "
        f"{warned('own_by_links')} of samples. Write `t * peer_count()`, which left "
        f"{estimate('own_by_links_controlled')}."
    )
    mended = rows("unmended").query("estimator == 'other_trait_by_first'")
    yield f"That left {percents(mended['bias'], 1)} in the first two designs"
    yield (
        f"its bias was {bias('unlike_one_way')}, against {bias('unlike_one_way', 'naive')} "
        f"uncorrected, and {warned('unlike_one_way')} of the fits warned"
    )
    yield f"a bias of {bias('capped_share')} alone, and of {bias('capped_share_count')} beside"
    yield (
        f"had a bias of {bias('few_unequal_groups')}. Of the fits, "
        f"{warned('few_unequal_groups')} warned of something, mostly of noise, but "
        f"{warned('few_unequal_groups', 'warned_group_size')} of the sizes."
    )
    yield f"which left {bias('few_unequal_groups', 'by_size')}."


SENTENCES = {
    "validation.md": of_validation,
    "survey-validation.md": of_surveys,
    "experiment-validation.md": of_experiments,
    "assumptions.md": of_assumptions,
}


def clean():
    return adjusted("surveys").query("model == 'clean'")


def gain(missed):
    """By how much both forms cut the spread, on average over the terms."""
    spread = rows("both_forms").pivot(index="case", columns="estimator", values="spread")
    return 100 * (1 - spread["declared"] / spread["one_form"]).filter(like=missed).mean()


@pytest.mark.parametrize("name", SENTENCES)
def test_the_tables_are_the_rows(name):
    assert page(name) == script.refreshed(page(name)), "Run `make docs`."


def test_each_table_is_on_one_page():
    shown_tables = [found[2] for name in SENTENCES for found in script.TABLE.finditer(page(name))]
    assert sorted(shown_tables) == sorted(script.TABLES)


@pytest.mark.parametrize("name", SENTENCES)
def test_the_sentences_quote_the_rows(name):
    text = " ".join(page(name).split())
    assert [words for words in SENTENCES[name]() if words not in text] == []


def test_the_rows_are_of_every_design_with_all_its_samples():
    for part in PARTS:
        if part.group == "sweep":
            combinations = set(rows("sweep")["combination"])
            assert {trial.label for trial in part.trials} <= combinations
        else:
            found = rows(FILES.get(part.group, part.group))
            counts = found["replications"][found["case"] == part.case]
            assert set(counts) == {part.sharding.replications}, part.name


@pytest.mark.parametrize("name", ["warned.shifted_outcome", "assumptions.capped_share"])
def test_this_code_gives_the_rows(name):
    (part,) = chosen(PARTS, name)
    records = pd.DataFrame(run_trials(part.trials, part.sharding, 0))
    found = summary_of(STUDY, [part], records)
    stored = pd.read_csv(script.FOLDER / f"{part.group}.csv").query("case == @part.case")
    columns = ["bias", "spread", "covers_jackknife", "any_warning"]
    pd.testing.assert_frame_equal(found[columns], stored[columns].reset_index(drop=True), rtol=1e-6)


def test_no_sample_of_a_table_lacks_an_estimate():
    for group in STUDY.active_suites.keys() - {"warned", "assumptions"} | {"surveys"}:
        assert not rows(group)["failed"].any(), group


def test_controls_do_as_well_as_on_the_true_network():
    bias = rows("controls").pivot(index="case", columns="estimator", values="bias")
    fits = rows("controls").query("estimator == 'declared'")
    assert ((bias["declared"] - bias["true_network"]).abs() <= 3).all()
    assert fits["covers_jackknife"].between(92, 97).all()
    assert fits["covers_difference"].between(92, 97).all()


def test_declared_experiments_are_unbiased_and_their_tests_have_their_size():
    fits = adjusted("experiments")
    no_spillover = fits["truth"] == 0
    assert (fits["bias"].abs() <= (fits["spread"] / 5).where(no_spillover, 5)).all()
    assert fits["covers_jackknife"].between(92, 97).all()
    assert fits["finds_spillover"][no_spillover].between(3, 7).all()


def test_both_forms_are_more_precise():
    assert gain("60") >= 15
    assert rows("both_forms").query("estimator == 'declared'")["covers_jackknife"].min() >= 92


def test_clean_samples_seldom_warn():
    assert clean()["any_warning"].max() < 5
