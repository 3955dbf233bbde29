"""Whether an estimate rests on the way in which the number of links is controlled for."""

from dataclasses import replace

import numpy as np

from noisylinks.errors import IdentificationError
from noisylinks.method.checks.restrictions import difference
from noisylinks.method.estimator import Estimate, estimate

_LEVEL = 0.005
# Of the reported number of links. A covariate that is no function of the reports explains at most
# their reliability, which is below this in any survey that needs correcting.
_EXPLAINED = 0.8
_ENOUGH_ROWS = 20_000


def any_rests_on_links(fit: Estimate) -> str:
    """Recentring within groups is valid wherever the model is, so the two estimates must agree."""
    sample, terms = fit.sample, fit.model.terms(fit.sample)
    marks = [t for t in terms if t.kind.yes_or_no and t.variable not in sample.randomized]
    if not marks:
        return ""
    variables = (*sample.randomized, *(str(term.variable) for term in marks))
    model, place = replace(fit.model, vcov="cluster", small_sample=True), terms.index(marks[0])
    try:
        recentred = estimate(replace(sample, randomized=variables), model, fit.rates)
        if difference(replace(fit, model=model), recentred, place).pvalue >= _LEVEL:
            return ""
    except IdentificationError:
        return ""
    return (
        f"The estimate of {marks[0].name} rests on how the outcome varies with the number of "
        f"links: among people with as many names it is {recentred.params[place]:.3g} "
        f"({recentred.std_errors[place]:.2g}). If {marks[0].variable!r} was assigned at random, "
        "give its column as `randomized`, with any `strata`. If not, the well linked may simply "
        "differ from the rest."
    )


def names_as_weights(fit: Estimate) -> str:
    """Such weights multiply each row's error by a function of that error."""
    sample = fit.sample
    if sample.weights is None:
        return ""
    weights = np.log(sample.regressed(sample.weights))
    for form in fit.forms:
        names = sample.regressed(np.diff(form.peers.links.indptr))
        pair = np.column_stack([weights, np.log(np.maximum(names, 0.5))])
        pair -= sample.row_groups.spread(sample.row_groups.mean(pair))
        (first, both), (_, second) = pair.T @ pair
        if first > 1e-12 * len(pair) and both**2 > _EXPLAINED * first * second:
            return (
                "The weights follow the number of names that a node gave. They then have the same "
                "errors as the peer term, which biases the estimate. Build them from the sampling "
                "design alone."
            )
    return ""


def names_as_covariate(fit: Estimate) -> str:
    """The reported number of links has the peer term's errors. Recentring is immune to that."""
    if fit.model.terms(fit.sample)[0].variable in fit.sample.randomized:
        return ""
    z, rows = fit.equations[0].z, slice(None, None, fit.sample.nobs // _ENOUGH_ROWS + 1)
    x = z.grams.values[rows, : z.covariates] / z.grams.scale[: z.covariates]
    merged = fit.given.measures if fit.model.merge and fit.model.cap is None else ()
    for links in (*(form.peers.links for form in fit.forms), *merged):
        names = fit.sample.regressed(np.diff(links.indptr)).astype(float)
        names = fit.within.scale(fit.within.centred(names))[rows]
        slopes = np.linalg.lstsq(x.T @ x, x.T @ names, rcond=1e-12)[0]
        if ((names - x @ slopes) ** 2).sum() < (1 - _EXPLAINED) * (names @ names):
            parts = np.abs(slopes) * x.std(axis=0)
            return (
                f"{z.names[parts.argmax()]!r} is, or nearly is, the number of names that a node "
                "gave. It then has the same errors as the peer term, which biases the estimate. "
                "Leave it out, and write peer_count() in the formula, which is corrected too."
            )
    return ""
