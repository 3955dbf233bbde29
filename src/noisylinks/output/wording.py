"""Sentences that state what an estimate is."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from noisylinks.method.estimator import Estimate

PEERS = {
    "sum": "linear-in-sums",
    "mean": "linear-in-means",
    "mean_filled": "linear-in-means, where an unlinked node takes its group's mean",
}


def errors_phrase(vcov: str, unit: str, first_step: bool, small_sample: bool, draws: int) -> str:
    """`first_step` says whether the rates were estimated."""
    redone = ", redoing both steps" if first_step else ""
    if vcov == "classical":
        return "classical, not clustered"
    if vcov == "jackknife":
        return f"from the jackknife over {unit}s{redone}"
    if vcov == "bootstrap":
        return f"from {draws:,} bootstrap draws of {unit}s{redone}"
    step = {"cluster": ", include the error of the estimated rates"}.get(
        vcov, ", take the estimated rates as known"
    )
    factor = "a" if small_sample else "no"
    return f"clustered by {unit}{step * first_step} and have {factor} small-sample factor"


def describe(fit: "Estimate") -> dict[str, str]:
    model, estimated = fit.model, fit.rates.influence is not None
    name = f"{model.method} 2SLS"
    if len(fit.forms) == 2:
        name = f"stacked {name}"
    elif model.form:
        name += f" with measure {model.form} in the peer term"
    elif model.method == "adjusted":
        name += " from one measure, with instruments H'X"
    effects = "group fixed effects" if model.fixed_effects else "no fixed effects"
    if model.fixed_effects and len(fit.forms) == 2:
        effects = f"{model.stacked_effects} {effects}"
    rates = ("estimated" if estimated else "given") + ", with p0 = 0" * model.one_sided
    return {
        "estimator": f"{name}; {PEERS[model.peers]}; {effects}",
        "rates": rates if model.method == "adjusted" else "taken as zero",
        "errors": errors_phrase(model.vcov, "group", estimated, model.small_sample, model.draws),
    }
