"""Signs that a survey breaks the method's assumptions in a way that was not declared."""

import numpy as np

from noisylinks.errors import IdentificationError, p_value_text
from noisylinks.method.checks import diagnostics
from noisylinks.method.checks.degree_patterns import pile_at_maximum, unexplained_silence
from noisylinks.method.checks.diagnostics import REJECTION_LEVEL
from noisylinks.method.checks.excess_agreement import excess_agreement
from noisylinks.method.checks.rate_contrasts import RateContrast, size_contrast, treatment_contrast
from noisylinks.method.checks.stray_rows import stray_rows
from noisylinks.method.checks.ties import ties
from noisylinks.method.checks.unlinked_block import unlinked_block
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import only_means
from noisylinks.method.sample import Sample, is_symmetric
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.reporters import unasked_coverage

KINDS = (
    *("non_response", "cap", "same_respondent", "group_size", "rates_by_treatment"),
    *("ends_differ", "rejection", "stray_rows"),
)
_ENOUGH_LINKS = 200_000  # more add time, and no power that matters
_SELDOM = 0.5  # of the links that chance would give the unasked, and of the unasked
_DECLARE_RESPONDENTS = "give `respondent`, a 0/1 column that marks those who answered."


def symptoms(fit: Estimate) -> dict[str, str]:
    """A warning for each kind of sign that shows. Only the adjusted fit rests on what most test."""
    strays = " ".join(stray_rows(fit))
    if fit.model.method != "adjusted":
        return {"stray_rows": strays} if strays else {}
    part, declared = _some_groups(fit.sample), fit.given.asked is not None
    texts = (
        _seldom_named(fit.given) if declared else _non_response(part, fit.model.merge),
        _cap(fit.given, fit.model.merge) if _cap_would_harm(fit) else "",
        _same_respondent(fit, part),
        _group_size(fit),
        _rates_by_treatment(fit, part),
        _ends_differ(fit),
        _rejection(fit),
        strays,
    )
    return {kind: text for kind, text in zip(KINDS, texts, strict=True) if text}


def _some_groups(sample: Arranged) -> Arranged:
    """All groups, or of a large sample a fixed random choice."""
    count, links = sample.groups.count, sum(measure.nnz for measure in sample.measures)
    if links <= _ENOUGH_LINKS:
        return sample
    chosen = np.random.default_rng(0).permutation(count)[: count * _ENOUGH_LINKS // links + 1]
    return sample.of_groups(np.sort(chosen))


def _non_response(sample: Arranged, merged: bool) -> str:
    for t, links in enumerate(sample.measures):
        if evidence := unexplained_silence(links):
            silent, expected = evidence
            where = "the merged measure" if merged else f"measure {t + 1}"
            return (
                f"In {where}, {silent:.1%} of the nodes that others name do not name "
                "anybody themselves, where the numbers who give one, two and three names suggest "
                f"{expected:.1%}. If they were not asked, or did not answer, the estimate is "
                f"biased: {_DECLARE_RESPONDENTS}"
            )
    symmetric = [links for t, links in enumerate(sample.measures) if is_symmetric(sample, t)]
    if symmetric and (share := unlinked_block(sum(symmetric), sample.groups)) is not None:
        return (
            "A block of pairs looks as if it could not be linked: the nodes that seem to be in it "
            f"have {1 - share:.0%} fewer links with each other than their degrees imply. That "
            "happens when the reports of part of a group are symmetrized, and it biases the "
            f"estimate. If not everyone was asked, {_DECLARE_RESPONDENTS}"
        )
    return ""


def _seldom_named(sample: Sample) -> str:
    for t in range(len(sample.measures)):
        if (coverage := unasked_coverage(sample, t)) and max(coverage) < _SELDOM:
            return (
                f"In measure {t + 1}, those who were not asked have only {coverage[0]:.0%} of the "
                "links that their number suggests. If some links to them were left out of the "
                "table, the estimate is biased: give those too."
            )
    return ""


def _cap_would_harm(fit: Estimate) -> bool:
    return fit.model.cap is None and not only_means(fit.sample)


def _cap(sample: Sample, merged: bool) -> str:
    group_size = sample.groups.spread(sample.group_sizes)
    for t, links in enumerate(sample.measures):
        if (evidence := pile_at_maximum(links, group_size)) and not is_symmetric(sample, t):
            largest, share, above = evidence
            more = f"only {above:,} beyond that" if above else "none gives more"
            merge = " and `merge`" if len(sample.measures) > 1 and not merged else ""
            return (
                f"In measure {t + 1}, {share:.0%} of the nodes give exactly {largest} "
                f"name{'s' if largest > 1 else ''} and {more}. If the survey limited the "
                "names, those with many links lost the most and the estimate is biased: give "
                f"`cap={largest}`{merge}."
            )
    return ""


def _same_respondent(fit: Estimate, sample: Arranged) -> str:
    from_two_people = sample.by_target is not None
    if len(sample.measures) != 2 or from_two_people or fit.model.true_network == "directed":
        return ""
    if not (evidence := excess_agreement(sample)):
        return ""
    within, across = evidence
    return (
        f"Of the names in measure 1, the same respondent repeats {within:.0%} in measure 2, but "
        f"the person named confirms only {across:.0%}. If true links are mutual, the two measures "
        "miss the same links and the estimate is biased: give `merge`. If some true links go one "
        "way only, which looks the same, do not merge: give `true_network='directed'`. The "
        "estimate is then right only if the two measures err independently, as when they come "
        "from different people."
    )


def _group_size(fit: Estimate) -> str:
    if fit.model.rates_by_size or fit.rates.moments is None or not (found := size_contrast(fit)):
        return ""
    return (
        f"{_differs(found)} One rate for all sizes then biases the estimate: give `rates_by_size`."
    )


def _differs(found: RateContrast) -> str:
    what = {"p0": "false links, p0,", "p1": "missed links, p1,"}[found.rate]
    first, second = (f"{v:.2g} {of}" for v, of in zip(found.values, found.classes, strict=True))
    return f"The rate of {what} is {first} and {second}."


def _rates_by_treatment(fit: Estimate, sample: Arranged) -> str:
    """Of the first yes/no variable of the peer terms, whether or not it is declared randomised."""
    known = np.ones(len(sample.y), bool) if sample.filled is None else ~sample.filled
    names = [*sample.treatments, *(sample.contextual.names if sample.contextual else ())]
    marks = (name for name in names if np.isin(sample.exogenous[name][known], (0, 1)).all())
    if fit.rates.moments is None or (variable := next(marks, None)) is None:
        return ""
    if not (found := treatment_contrast(fit, sample, variable)):
        return ""
    return (
        f"{_differs(found)} The reports then depend on that variable, and one rate for all biases "
        "its effects: give its column as `rates_by`."
    )


def _ends_differ(fit: Estimate) -> str:
    sample = fit.sample
    needs_mutual = len(fit.forms) == 2 or not (only_means(sample) or fit.model.rates is not None)
    if not (sample.randomized and len(sample.measures) == 1 and needs_mutual):
        return ""
    try:
        test = ties(fit).ends_alike
    except IdentificationError:
        return ""
    if not test.pvalue < REJECTION_LEVEL:
        return ""
    return (
        "A treated peer has another effect if the person alone names the tie than if the peer "
        f"alone does ({p_value_text(test.pvalue)}). The correction from one measure takes true "
        "links to be mutual, so it is biased here. Report the effects by kind of tie, or add a "
        "second measure."
    )


def _rejection(fit: Estimate) -> str:
    tests = {
        "the overidentification test": diagnostics.overidentification(fit),
        "the test that the forms agree": diagnostics.forms_agree(fit),
    }
    rejecting = [
        f"{name} ({p_value_text(test.pvalue)})"
        for name, test in tests.items()
        if test.pvalue < REJECTION_LEVEL
    ]
    if not rejecting:
        return ""
    return (
        f"The model is rejected at {REJECTION_LEVEL:.0%} by {' and '.join(rejecting)}. A narrow "
        "or empty weak-instrument set reflects that rejection, and is not precision. "
        f"Possible causes: {'; '.join(_possible_causes(fit))}."
    )


def _possible_causes(fit: Estimate) -> list[str]:
    sample, one_measure = fit.sample, len(fit.sample.measures) == 1
    needs_mutual = one_measure and (len(fit.forms) == 2 or not only_means(sample))
    how = "add peer terms of them" if sample.terms else "`contextual`"
    omitted = f"peers' covariates have an effect of their own ({how})"
    if sample.contextual is not None:
        omitted = "more of the peers' covariates have an effect than the model allows"
    causes = {
        omitted: True,
        "not everyone was asked (`respondent`)": fit.given.asked is None,
        "the names were limited (`cap`)": _cap_would_harm(fit),
        "both measures are one person's answers (`merge`)": not one_measure,
        "some true links are not mutual, which takes a second measure": needs_mutual,
    }
    return [cause for cause, possible in causes.items() if possible]
