"""Sentences that state what an estimate is."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from noisylinks.errors import listed
from noisylinks.method.moments.paper_form import PaperForm
from noisylinks.method.terms import contextual_of, of_outcome, weights_rows
from noisylinks.output.nouns import joined, plural

if TYPE_CHECKING:
    from noisylinks.method.estimator import Estimate


def errors_phrase(
    vcov: str,
    unit: str,
    first_step: bool,
    small_sample: bool,
    draws: int,
    columns: Sequence[str] = (),
) -> str:
    """`first_step` says whether the rates were estimated. `columns` name the clusters."""
    units = f"the clusters of {listed(columns)}" if columns else plural(unit)
    redone = ", redoing both steps" if first_step else ""
    if vcov == "classical":
        return "classical, not clustered"
    if vcov == "jackknife":
        return f"from the jackknife over {units}{redone}"
    if vcov == "bootstrap":
        return f"from {draws:,} bootstrap draws of {units}{redone}"
    if not first_step:
        step = ""
    elif vcov == "cluster":
        step = ", include the error of the estimated rates"
    else:
        step = ", take the estimated rates as known"
    factor = "a" if small_sample else "no"
    by = "over the clusters of groups" if unit == "cluster" else f"by {unit}"
    if columns:
        by = f"by {listed(columns)}"
    return f"clustered {by}{step} and have {factor} small-sample factor"


def describe(fit: "Estimate", cluster_columns: Sequence[str] = ()) -> dict[str, str]:
    model, estimated = fit.model, fit.rates.influence is not None
    effects = "group fixed effects" if model.fixed_effects else "no fixed effects"
    if fit.sample.effects:
        effects = f"fixed effects for {joined(effect_names(fit))}"
    if fit.within.has_effects and len(fit.forms) == 2:
        effects = f"{model.stacked_effects} {effects}"
    rates = "estimated" + _pairs_used(fit) if estimated else "given"
    if estimated and fit.sample.size_names:
        rates += f", in {len(set(fit.sample.size_names))} classes of group size"
    if model.one_sided:
        rates += ", with p0 = 0"
    unit = fit.sample.unit
    return {
        "estimator": "; ".join([_estimator(fit), *_model(fit), effects, *_survey(fit)]),
        "rates": rates if model.method == "adjusted" else "taken as zero",
        "errors": errors_phrase(
            model.vcov, unit, estimated, model.small_sample, model.draws, cluster_columns
        ),
        "reports": " ".join(_reports(fit)),
        "survey": " ".join(f"{clause[0].upper()}{clause[1:]}." for clause in _survey(fit)),
    }


def effect_names(fit: "Estimate") -> list[str]:
    return [name or "group" for name in fit.sample.every_effect]


def _reports(fit: "Estimate") -> Iterator[str]:
    """Sentences for a table's note, on whose reports the adjustment takes for what."""
    model, others = fit.model, "what others report of each node"
    if model.cap is not None:
        yield f"The survey allowed at most {model.cap} names."
    if model.uses_others_reports(fit.sample):
        yield f"Adjusted peer terms are built from {others}, and instruments from own reports."
    elif model.method == "adjusted" and model.form == "both":
        yield "Adjusted peer terms take each end's reports in turn, instrumented by the other's."
    elif model.method == "adjusted":
        source = "the other measure" if len(fit.sample.measures) == 2 else others
        yield f"Adjusted peer terms are instrumented from {source}."


def _estimator(fit: "Estimate") -> str:
    model, sample = fit.model, fit.sample
    name = f"{model.method} 2SLS"
    if fit.is_least_squares:
        name = "naive least squares"
    if len(fit.forms) == 2:
        return f"stacked {name}" + " from both ends of one measure" * (model.form == "both")
    if model.uses_others_reports(sample):
        return (
            f"{name} under a cap of {model.cap} names, with what others say of a node in the peer "
            "term and its own reports in the instruments"
        )
    if model.form in (1, 2) or sample.by_target is not None:
        return f"{name} with measure {model.forms(sample)[0] + 1} in the peer term"
    if model.method != "adjusted":
        return name
    capped = "" if model.cap is None else f" under a cap of {model.cap} names"
    return f"{name} from one measure{capped}, with instruments from what others say of a node"


def _model(fit: "Estimate") -> Iterator[str]:
    terms = fit.model.terms(fit.sample)
    kinds = {term.kind.model for term in of_outcome(terms)}
    if len(kinds) == 1:
        yield kinds.pop()
    if weights_rows(terms) and fit.model.method == "adjusted":
        yield "rows weighted so that the means need only the rate of false links"
    elif weights_rows(terms):
        yield "a node that names nobody has a mean of 0"


def _survey(fit: "Estimate") -> Iterator[str]:
    model, sample, questions = fit.model, fit.sample, len(fit.given.measures)
    terms = model.terms(sample)
    contextual = isinstance(fit.forms[0], PaperForm) and contextual_of(terms)
    if model.degree_instrument or (model.uses_others_reports(sample) and contextual):
        yield "the degree is an instrument"
    if sample.randomized:
        cells = "groups and strata" if sample.strata is not None else "groups"
        yield f"instruments are recentred over the random assignment within {cells}"
    if sample.weights is not None:
        yield "the regression has sampling weights"
    if questions > len(sample.measures):
        yield f"{questions} questions are merged into one measure"
    if sample.by_target is not None:
        yield f"measure {sample.by_target + 1} is reported by the links' targets"
    if sample.asked is not None:
        yield f"the {(~sample.asked).sum():,} nodes that were not asked are peers only"
    if fit.forms[0].witnesses:
        yield "the peers who answered are weighted up to stand for the rest"
    elif sample.filled is not None:
        only_outcomes = sample.no_outcome is not None and sample.no_outcome[sample.filled].all()
        lacking = "an outcome" if only_outcomes else "a value"
        shifted = ", shifted by what their covariates predict" if sample.predicted else ""
        yield f"{sample.filled.sum():,} peers without {lacking} take their group's mean{shifted}"


def _pairs_used(fit: "Estimate") -> str:
    sample = fit.sample
    if sample.asked is None:
        return ""
    if sample.by_asked:
        return " apart for pairs of two respondents and of one"
    if len(sample.measures) == 1 or sample.by_target is not None:
        return " from pairs of two respondents"
    return " from the respondents' reports"
