"""What a reader should know of what was done, though it is no reason to doubt the estimate."""

from noisylinks.errors import listed
from noisylinks.method.checks.rate_checks import outside_unit_interval
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import only_means
from noisylinks.method.terms import contextual_of, of_outcome


def notes_for(fit: Estimate) -> list[str]:
    found = _survey_notes(fit)
    found += [
        f"Instruments that add nothing to the others were left out: {listed(form.z.redundant)}."
        for form in fit.equations
        if form.z.redundant
    ]
    if outside := outside_unit_interval(fit, 0):
        found.append(f"{listed(outside)} is outside [0, 1] and is used as it is.")
    if fit.model.method == "adjusted" and fit.rates.measures == 1:
        found += _one_measure_notes(fit)
    if fit.sample.randomized and of_outcome(fit.model.terms(fit.sample)):
        found.append(
            "The peers' outcome is also instrumented by any covariates that were not randomised, "
            "so this fit needs the links to be unrelated to the error, as any other does."
        )
    if fit.sample.strata is not None and not fit.sample.effects:
        found.append(
            "The strata protect the peer terms alone. If they were treated at different rates, the "
            "coefficient of a node's own treatment also needs them as controls, after a |."
        )
    if fit.model.shares_effects(fit.sample):
        found.append("Group effects shared by both forms pull the peer effect toward zero.")
    return found


def _one_measure_notes(fit: Estimate) -> list[str]:
    found, others = [], fit.model.uses_others_reports(fit.sample)
    if len(fit.forms) == 2:
        found.append(
            "Stacking both ends' forms assumes that true links are mutual, even for a mean."
        )
    elif only_means(fit.sample):
        if fit.rates.influence is not None:
            found.append(
                "A mean needs only p0, which comes out right if one-way links are like the mutual "
                "ones. The rate p1 also counts the true links that are not returned."
            )
    elif others:
        found.append(
            "Under a cap, the true network is taken to be undirected, and the rate of missed "
            "links includes the names that the cap cut off."
        )
    elif fit.rates.influence is not None:
        found.append(
            "Rates from one measure assume that the true network is undirected. If it is "
            "directed, one measure needs known rates."
        )
    if of_outcome(fit.model.terms(fit.sample)):
        differs = "peer term" if others else "instruments"
        found.append(
            f"The naive fit differs in its {differs} as well as its rates: it uses a node's own "
            "reports for both the peer term and the instruments."
        )
    return found


def _survey_notes(fit: Estimate) -> list[str]:
    sample, terms, found = fit.sample, fit.model.terms(fit.sample), []
    if (lone := sample.lone_rows) and sample.effects:
        found.append(
            f"Rows that a fixed effect absorbs, being alone with it, are peers only: {lone:,}."
        )
    elif lone:
        found.append(
            f"{lone:,} {'group has' if lone == 1 else 'groups have'} a single regression row, "
            "which the fixed effect absorbs. Each counts as neither a group nor a row."
        )
    if fit.within is not sample.within:
        found.append(
            "Several fixed effects lie within the groups. With one measure or a mean, a row is "
            "compared only with those that share them all, which costs some precision."
        )
    if fit.model.uses_others_reports(sample) and of_outcome(terms) and contextual_of(terms):
        found.append(
            "A cap leaves more bias with contextual effects than without, and the more so the "
            "more nodes are at the cap."
        )
    if sample.turned:
        numbers = " and ".join(str(t + 1) for t in sample.turned)
        found.append(
            f"Measure {numbers} was reported by the links' targets. It is read the other way "
            "round, as their reports of their own links, which assumes that links are mutual."
        )
    if sample.by_asked and fit.model.method == "adjusted" and fit.rates.influence is None:
        found.append(
            "A symmetrized pair has two reporters or one, so its rates differ. To give known "
            "rates for each kind of pair, make the `respondent` column `rates_by` too."
        )
    if sample.filled is not None and fit.model.method != "ols":
        given = ", given the covariates" if sample.predicted else ""
        found.append(f"Filling in outcomes assumes that they are missing at random{given}.")
    return found
