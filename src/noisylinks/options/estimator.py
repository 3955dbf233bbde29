"""The options that choose an estimator. `method.model.Model` carries them to it."""

from dataclasses import dataclass
from typing import Literal

from noisylinks.errors import InputError
from noisylinks.options.declare import PAPER_ONLY, Declared, option

Peers = Literal["sum", "mean", "mean_filled"]
WhichForm = Literal[1, 2, "both", None]
Stacking = Literal["separate", "shared"]
Vcov = Literal["cluster", "second_step", "jackknife", "bootstrap"]
MIN_DRAWS, MAX_DRAWS = 50, 100_000


@dataclass(frozen=True, eq=False, kw_only=True)
class EstimatorOptions(Declared):
    method: Literal["adjusted", "naive"] = option(
        "adjusted", "model", "Adjust for errors in the links, or take the links as the truth."
    )
    form: WhichForm = option(
        None,
        "model",
        "With two measures, put only this one in the peer term, not both in turn. With one "
        "measure of mutual links, both stacks the forms of its two ends, which is more precise.",
    )
    peers: Peers = option(
        "sum",
        "model",
        "Add up the peers' outcomes, or average them. A node with no link has a mean of 0, or "
        "with mean_filled that of its whole group. Prefer peer_mean() in the formula to both.",
    )
    fixed_effects: bool = option(
        True, "model", "Give each group an effect of its own, in place of one intercept."
    )
    degree_instrument: bool = option(
        False,
        "model",
        "Add the number of reported peers to the instruments. The estimate then does not depend "
        "on a covariate's origin or reference level.",
    )
    merge: bool = option(
        False,
        "survey",
        "The measures are questions put to the same respondents: take their union as one measure. "
        "The true links must be mutual.",
    )
    cap: int | None = option(
        None,
        "survey",
        "The most names that a question allowed. What others say of a node then stands for its "
        "links, which must be mutual.",
        metavar="NAMES",
    )
    stacked_effects: Stacking = option(
        "separate",
        PAPER_ONLY,
        "Whether the two measures' equations each have their own group effects. Sharing them "
        "biases the peer effect toward zero, and exists to reproduce the paper.",
    )
    stacked_covariates: Stacking = option(
        "separate",
        PAPER_ONLY,
        "Whether a covariate is an instrument in each measure's equation, or one for both, as in "
        "the paper's printed numbers.",
    )
    rates_by_size: bool = option(
        False, "rates", "Estimate the rates apart for small, middling and large groups."
    )
    one_sided: bool = option(
        False, "rates", "Assume that links are missed but never invented; `same` is then optional."
    )
    unknown: Literal["different", "class", "drop"] = option(
        "different",
        "rates",
        "Where `same` is unknown, count the pair as different, make unknown a class of its own, "
        "or drop the pair from the estimate of the rates.",
    )
    rate_weights: Literal["paper", "equal"] = option(
        "paper",
        PAPER_ONLY,
        "How the groups' link shares are pooled: by the paper's formula, or as their plain mean.",
    )
    true_network: Literal["directed", "undirected", None] = option(
        None, "rates", "Say what the true links are, to have measures that contradict it refused."
    )
    vcov: Vcov = option(
        "cluster",
        "errors",
        "The kind of standard error. cluster allows for the rates being estimated and second_step "
        "does not; jackknife and bootstrap estimate them anew in each resample.",
    )
    small_sample: bool = option(
        False, "errors", "Scale clustered variances by S/(S-1) * (N-1)/(N-K), and use t(S-1)."
    )
    draws: int = option(1000, "errors", "The number of bootstrap draws.")
    seed: int = option(0, "errors", "The seed of the bootstrap.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not MIN_DRAWS <= self.draws <= MAX_DRAWS:
            raise InputError(f"draws must be a whole number from {MIN_DRAWS} to {MAX_DRAWS:,}.")
        if self.cap is not None and self.cap < 1:
            raise InputError("cap must be the most names that a question allowed: 1 or more.")
        if self.seed < 0:
            raise InputError("seed must be a whole number, zero or more.")
