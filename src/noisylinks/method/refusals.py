"""The samples and the combinations of options that have no estimator."""

from contextlib import suppress

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, InputError, listed
from noisylinks.method.model import Model, only_means
from noisylinks.method.moments.paper_form import PaperForm
from noisylinks.method.moments.regressors import observed_terms
from noisylinks.method.sample import is_symmetric, same_links
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import of_outcome, weights_rows

MIN_GROUPS = 3
_GLANCE = 100  # groups, which in a large sample nearly always show that every term varies


def check_model(sample: Arranged, model: Model) -> None:
    """Refuse what has no valid estimator, and say why."""
    _check_form(sample, model)
    if sample.fitted_groups < MIN_GROUPS and (lone := sample.lone_rows):
        raise IdentificationError(
            f"Too few rows: {sample.nobs + lone} can be regressed, and {lone} of them are the only "
            "one with their fixed effect, which absorbs them. Add rows, or drop the effects."
        )
    _check_rows(sample, model)
    if model.method != "ols":
        _check_measures(sample)
        _check_terms(sample, model)
        _check_assignment(sample, model)
    if model.method == "adjusted":
        _check_cap(sample, model)
        _check_symmetry(sample, model)
        if model.rates is not None:
            _check_known_rates(model.rates, model.one_sided)


def check_terms_vary(sample: Arranged, model: Model, rates: Array) -> None:
    """Of a term that the fixed effects absorb, only rounding error would be left to fit."""
    terms = model.terms(sample)
    if not sample.within.absorbs or len(of_outcome(terms)) == len(terms):
        return
    if sample.groups.count > 10 * _GLANCE and sample.row_groups.sizes[:_GLANCE].any():
        with suppress(IdentificationError):
            return check_terms_vary(sample.of_groups(range(_GLANCE)), model, rates)
    constant = np.ones(len(terms), bool)
    for form in model.structural_forms(sample):
        values = observed_terms(sample, form.peers, form.terms, rates)
        left = form.within.residual(values)
        constant &= np.abs(left).max(axis=0) <= 1e-12 * np.abs(values).max(axis=0)
        if not constant.any():
            return
    raise IdentificationError(
        f"The peer term {form.terms[constant.argmax()].name!r} is constant within every "
        f"{form.within.unit}, as the links were reported, so the fixed effects absorb it. "
        "Leave it out."
    )


def _check_form(sample: Arranged, model: Model) -> None:
    if model.form is None:
        return
    if model.form == "both":
        return _check_both_ends(sample, model)
    if model.form > len(sample.measures):
        remedy = "`merge` makes one of them all:" if model.merge else "Give one, or"
        raise InputError(f"form=2 needs a second measure. {remedy} leave form out.")
    if model.method != "ols" and model.form - 1 not in model.possible_forms(sample):
        reason = (
            "its sources reported it, and the cap censors their own links"
            if model.uses_others_reports(sample)
            else "its targets reported it, so it lacks every peer who was not asked"
        )
        raise IdentificationError(
            f"Measure {model.form} cannot be in the peer term: {reason}. Leave form out."
        )


def _check_both_ends(sample: Arranged, model: Model) -> None:
    obstacles = {
        "it is for one measure, and two are stacked by default": len(sample.measures) == 2,
        "a cap makes one of the two forms wrong, and the fit picks the other": model.cap,
        "in a directed network, what others say of a node is about other links": (
            model.true_network == "directed"
        ),
        "'shared' stacking is for the paper's two measures": _shares(model),
    }
    if reason := next((reason for reason, holds in obstacles.items() if holds), None):
        raise IdentificationError(f"form='both' cannot be used: {reason}. Leave form out.")


def _shares(model: Model) -> bool:
    return "shared" in (model.stacked_effects, model.stacked_covariates)


def _check_rows(sample: Arranged, model: Model) -> None:
    if sample.fitted_groups < MIN_GROUPS:
        raise IdentificationError(
            f"Too few groups: {sample.fitted_groups} can be used, and errors clustered by group "
            f"need at least {MIN_GROUPS}. If this is one large network, name its blocks as the "
            "groups."
        )
    if sample.clusters < MIN_GROUPS:
        raise IdentificationError(
            f"Too few clusters: {sample.clusters} can be used, and clustered errors need at least "
            f"{MIN_GROUPS}. Name smaller clusters, or leave `cluster` out."
        )
    y, within = sample.regressed(sample.y), sample.within
    if np.abs(within.centred(y)).max() <= 1e-12 * np.abs(y).max():
        raise IdentificationError(f"The outcome does not vary{within.where}. Choose another.")
    if sample.nobs <= within.count + len(sample.covariates.names) + 1:
        raise IdentificationError(
            f"Too few rows: {sample.nobs} have all covariates, for {len(sample.covariates.names)} "
            f"regressors and {within.count} fixed effects. Use fewer of either."
        )
    if model.vcov == "classical" and model.method != "ols":
        raise IdentificationError(
            "vcov='classical' is for OLS alone: with a peer term the errors of a group are "
            "correlated. Use 'cluster' or 'jackknife'."
        )


def _check_terms(sample: Arranged, model: Model) -> None:
    terms, forms = model.terms(sample), model.structural_forms(sample)
    if len(forms) == 2 and sample.effects and _shares(model):
        raise IdentificationError(
            "'shared' stacking exists to reproduce the paper, which has no further fixed effects: "
            "each form needs its own. Leave out `stacked_effects` and `stacked_covariates`."
        )
    if (
        sample.within.crossed
        and sample.nobs <= forms[0].within.count + len(sample.covariates.names) + 1
    ):
        raise IdentificationError(
            "With one measure or a mean, only rows that share every effect within their group can "
            "be compared, and too few do. Leave out one of the effects after the |."
        )
    if model.shares_effects(sample) and not isinstance(forms[0], PaperForm):
        raise IdentificationError(
            "stacked_effects='shared' biases the estimate, and exists to reproduce the paper's "
            "model, which these peer terms are not. Use 'separate'."
        )
    if model.method != "adjusted" or not weights_rows(terms):
        return
    if any(term.kind.yes_or_no for term in terms):
        raise IdentificationError(
            "peer_any() cannot be adjusted beside peer_mean(): the mean is estimated from a "
            "multiple of the whole equation, and no such multiple of peer_any() is available. Fit "
            "them in two models, or use peer_sum() in place of one of them."
        )
    if model.uses_others_reports(sample) and sample.asked is not None:
        raise IdentificationError(
            "With a cap and people who were not asked, peer_mean() needs a node's own names, and a "
            "sum or a count what others say of it. No one equation holds both: fit the means and "
            "the sums in two models."
        )


def _check_assignment(sample: Arranged, model: Model) -> None:
    if sample.randomized and model.degree_instrument:
        raise IdentificationError(
            "`degree_instrument` would bring back the bias that `randomized` removes, since the "
            "number of links was not assigned at random. Leave it out. To control for that number, "
            "write peer_count() in the formula."
        )
    for name in sample.treatments:
        if not sample.shuffle.varies(sample.exogenous[name]):
            cell = "group" if sample.strata is None else "stratum of a group"
            raise IdentificationError(
                f"{name!r} is `randomized`, but never varies within a {cell}, so no other "
                "assignment could have changed a node's peers. Recentring needs a treatment that "
                "was drawn person by person. If it went to whole groups, households or strata, "
                "leave out `randomized`; otherwise name coarser `strata`."
            )


def _check_measures(sample: Arranged) -> None:
    for number, measure in enumerate(sample.measures, 1):
        if measure.nnz == 0:
            raise IdentificationError(
                f"Measure {number} has no link within a group. Check its ids and the groups."
            )
    if len(sample.measures) == 2 and same_links(*sample.measures):
        raise IdentificationError(
            "The two measures are identical, so neither says anything about the other's errors. "
            "Give two independent reports of the network, or one unsymmetrized report alone."
        )


def _check_cap(sample: Arranged, model: Model) -> None:
    if model.cap is None or sample.by_target is not None:
        return
    if model.true_network == "directed" and not only_means(sample):
        raise IdentificationError(
            "A cap censors a node's own reports, and in a directed network what others say of it "
            "is about other links. There is no estimator, short of a second question that asks "
            "each link's target."
        )
    if len(sample.measures) == 2:
        raise IdentificationError(
            "Under a cap, both of a respondent's answers lose more names the more links she has, "
            "so they are no independent reports. Add `merge`, which makes them one measure and "
            "compares the two ends of each pair. The true links must be mutual."
        )


def _check_symmetry(sample: Arranged, model: Model) -> None:
    single = len(sample.measures) == 1
    if single and is_symmetric(sample, 0):
        raise IdentificationError(
            "A single symmetric measure cannot be adjusted: H[i, j] and H[j, i] are the same "
            "report, so H'X is no valid instrument and the rates are not identified. Give the "
            "links as each node reported them (without `undirected`), or a second measure."
        )
    if model.true_network != "directed":
        return
    if single and model.rates is None and not only_means(sample):
        raise IdentificationError(
            "With a directed true network, one measure needs known rates: H[j, i] is then no "
            "second report of the link from i to j. Give `rates`, or "
            + (
                "ask each link's target too, without `merge`."
                if model.merge
                else "a second measure."
            )
        )
    symmetric = [t + 1 for t in range(len(sample.measures)) if is_symmetric(sample, t)]
    if symmetric:
        raise IdentificationError(
            f"Measure {listed(symmetric)} is symmetric, but the true network is declared "
            "directed. A symmetrized report mixes two links, against the paper's assumption "
            "(A1). Give the links as each node reported them."
        )


def _check_known_rates(rates: Array, one_sided: bool) -> None:
    if not np.isfinite(rates).all() or (rates < -0.1).any() or (rates >= 1).any():
        raise InputError("Known rates must be probabilities, such as 0.15 for 15%.")
    if (rates.sum(axis=-1) >= 1).any():
        raise IdentificationError(
            "Known rates must have p0 + p1 < 1, or the measure says nothing about the true "
            "links. p0 is the rate of false links and p1 that of missed links."
        )
    if one_sided and rates[..., 0].any():
        raise InputError("one_sided means p0 = 0, but `rates` has another p0. Drop one of them.")
