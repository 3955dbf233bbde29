"""Simulation designs, and Table 1's set of them."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from noisylinks.options.estimator import Peers
from noisylinks.options.schema import Probability, Strict
from noisylinks.simulation.effects import TREATED, Effect

MAX_QUESTIONS = 12
RatePair = Annotated[Sequence[Probability], Field(min_length=2, max_length=2)]
MeasureRates = Annotated[Sequence[RatePair], Field(min_length=1, max_length=MAX_QUESTIONS)]
Share = Annotated[float, Field(ge=0, lt=1)]
Coefficients = Annotated[Sequence[float], Field(min_length=2, max_length=2)]
Count = Annotated[int, Field(ge=3)]
Factor = Annotated[float, Field(ge=0, le=100)]
Exponent = Annotated[float, Field(ge=-3, le=3)]
Replications = Annotated[int, Field(ge=2, le=1_000_000)]
Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_-]*$")]
MAX_PAIRS = 200_000_000


def _plain(value: Any) -> Any:
    """numpy's numbers and arrays as Python's, at any depth."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return type(value)(map(_plain, value)) if type(value) in (list, tuple) else value


class Design(Strict):
    """What `simulate` draws. The defaults are the paper's design with its small rates.

    The model is y = peer * G y + X beta + G X contextual + `effects` + group effect + noise. For
    each field's meaning and default, see docs/simulation.md.

    Args:
        groups, size, sizes, size_exponents, cluster_size: The groups.
        peer, peers, beta, contextual, effects, concave, diminishing, strength_effect: The
            outcome's terms.
        group_effects, cell_effects, levels, cluster_shock, kind_shift: Its effects and shocks.
        network, pi1, pi0, mutual, mutual_across, cliques, kind_homophily, degree_spread,
            cross_links: The true links.
        rates, false_links, rate_spread, alike_factors, effort_spread, strength_recall,
            friends_of_friends, lavish, lavish_names: The errors in the reports.
        reported_by, symmetrized, cap, cap_keeps, count_names: The questions.
        not_asked, selection, absent, unlisted, no_outcome, no_trait, sampling: Who is observed.
        treated, treated_of_b, treated_not_asked, treated_factors, treated_end, targeted: An
            experiment.
    """

    groups: Count = 100
    size: Count = 50
    rates: MeasureRates = ((0.10, 0.20), (0.08, 0.16))
    peer: float = 0.05
    beta: Coefficients = (1.0, 2.0)
    contextual: Coefficients = (0.0, 0.0)
    pi1: Probability = 0.2
    pi0: Probability = 0.1
    network: Literal["directed", "undirected"] = "directed"
    symmetrized: bool = False
    peers: Peers = "sum"
    false_links: bool = True
    rate_spread: Share = 0.0
    cross_links: Annotated[float, Field(ge=0, le=1000)] = 0.0
    group_effects: bool = True
    treated: Share = 0.0
    effects: dict[str, float] = {}
    diminishing: Probability = 0.0
    concave: float = 0.0
    cell_effects: Annotated[float, Field(ge=0)] = 0.0
    levels: Annotated[int, Field(ge=0, le=10_000)] = 0
    sampling: Annotated[float, Field(ge=-10, le=10)] = 0.0
    # What experiments add
    treated_of_b: Share | None = None
    treated_not_asked: Share | None = None
    treated_factors: Annotated[Sequence[Factor], Field(min_length=2, max_length=2)] = (1.0, 1.0)
    treated_end: Literal["target", "source", "both"] = "target"
    targeted: bool = False
    # What real networks add
    sizes: Annotated[Sequence[Count], Field(min_length=1)] | None = None
    size_exponents: dict[Literal["pi", "p0", "p1"], Exponent] = {}
    cliques: Annotated[int, Field(ge=2)] | None = None
    kind_homophily: Factor = 1.0
    kind_shift: float = 0.0
    strength_effect: Probability = 0.0
    degree_spread: Annotated[float, Field(ge=0, le=2)] = 0.0
    mutual: Probability | None = None
    mutual_across: Probability | None = None
    # What real surveys add
    reported_by: Literal["source", "either_end", "each_end"] = "source"
    effort_spread: Share = 0.0
    cap: Annotated[int, Field(ge=1)] | None = None
    cap_keeps: Literal["any", "strongest"] = "any"
    strength_recall: Probability = 0.0
    alike_factors: Annotated[Sequence[Factor], Field(min_length=2, max_length=2)] = (1.0, 1.0)
    friends_of_friends: Probability = 0.0
    lavish: Share = 0.0
    lavish_names: Annotated[float, Field(ge=0)] = 10.0
    not_asked: Share = 0.0
    unlisted: Share = 0.0
    selection: Annotated[float, Field(ge=-10, le=10)] = 0.0
    no_outcome: Share = 0.0
    absent: bool = False
    no_trait: Share = 0.0
    count_names: bool = False
    cluster_size: Annotated[int, Field(ge=1)] = 1
    cluster_shock: Annotated[float, Field(ge=0)] = 0.0

    @model_validator(mode="before")
    @classmethod
    def _without_numpy(cls, keys: Any) -> Any:
        return _plain(keys) if isinstance(keys, dict) else keys

    @model_validator(mode="after")
    def _feasible(self) -> Self:
        rates = np.array([self.of_size(size).rates for size in self.sizes or [self.size]])
        factors = np.array([(1, 1), self.alike_factors, self.treated_factors])
        worst = (rates @ factors.T).max()
        if worst * (1 + self.rate_spread) >= 1:
            raise ValueError("each measure needs p0 + p1 < 1")
        if self.symmetrized and self.network == "directed":
            raise ValueError("symmetrized measures need `network: undirected`")
        if self.cross_links and (self.peers != "sum" or any(self.contextual)):
            raise ValueError("cross_links go with peers: sum and no contextual effects")
        if self.cross_links and (self.sizes or self.effects):
            raise ValueError("cross_links go with neither `sizes` nor `effects`")
        if self.groups * max(self.sizes or [self.size]) ** 2 > MAX_PAIRS:
            raise ValueError(f"groups * size^2 may be at most {MAX_PAIRS:,}")
        if self.sizes and len(self.sizes) > self.groups:
            raise ValueError("`sizes` may list at most as many sizes as there are `groups`")
        if self.cliques:
            self.check_takes_given_links("`cliques`")
        if (self.treatment_comes_first or self.treated_of_b is not None) and not self.treated:
            raise ValueError("the other fields on the treated need a share `treated`")
        at_random = self.treatment_comes_first or self.treated_of_b is not None
        if self.targeted and (at_random or not self.treated):
            raise ValueError(
                "`targeted` needs a share `treated`, and no other field on the treated"
            )
        if self.treated_not_asked is not None and (self.selection or not self.not_asked):
            raise ValueError(
                "`treated_not_asked` needs the others' `not_asked`, and no `selection`"
            )
        for effect in map(Effect.named, self.effects):
            if TREATED in (effect.own, effect.variable) and not self.treated:
                raise ValueError("an effect of the treatment needs a share `treated`")
        return self

    @property
    def treatment_comes_first(self) -> bool:
        """Whether it bears on the survey, and so is drawn before it."""
        return self.treated_not_asked is not None or tuple(self.treated_factors) != (1, 1)

    def check_takes_given_links(self, source: str) -> None:
        """Raise a ValueError if the design varies chances that given links do not have.

        Args:
            source: What gives the links, for the message.
        """
        if self.network == "directed":
            raise ValueError(f"{source} need `network: undirected`")
        if self.degree_spread or self.kind_homophily != 1 or "pi" in self.size_exponents:
            raise ValueError(
                f"{source} decide the links, and go with no `degree_spread`, `kind_homophily` or "
                "exponent of `pi`"
            )

    @model_validator(mode="after")
    def _feasible_survey(self) -> Self:
        by_person = self.effort_spread or self.cap or self.not_asked or self.unlisted
        if self.symmetrized and (by_person or self.reported_by != "source"):
            raise ValueError(
                "`symmetrized` draws one report for each pair, which is no person's; to join "
                "the reports of its two ends, use `reported_by: either_end` in its place"
            )
        if self.reported_by == "either_end" and self.network == "directed":
            raise ValueError("`reported_by: either_end` needs `network: undirected`")
        if self.reported_by == "each_end" and len(self.rates) != 2:
            raise ValueError("`reported_by: each_end` needs the rates of two measures")
        if self.mutual is not None and self.network == "undirected":
            raise ValueError("`mutual` needs `network: directed`")
        if self.mutual_across is not None and self.mutual is None:
            raise ValueError("`mutual_across` needs the other links' share `mutual`")
        if (self.selection or self.absent) and not self.not_asked:
            raise ValueError("`selection` and `absent` need a share `not_asked`")
        if self.cap_keeps != "any" and not self.cap:
            raise ValueError("`cap_keeps` needs a `cap`")
        if self.cluster_size > self.groups:
            raise ValueError("`cluster_size` may be at most `groups`")
        return self

    def of_size(self, size: int, groups: int | None = None) -> Self:
        """Narrow the design to the groups of one size.

        Args:
            size: Their number of nodes.
            groups: How many there are; by default `groups`.

        Returns:
            A design with the chances that hold at that size.
        """
        ratio, exponents = size / self.size, self.size_exponents
        links = ratio ** exponents.get("pi", 0)
        false, missed = ratio ** exponents.get("p0", 0), ratio ** exponents.get("p1", 0)
        changes = {
            "groups": groups or self.groups,
            "size": size,
            "sizes": None,
            "pi1": self.pi1 * links,
            "pi0": self.pi0 * links,
            "rates": [(p0 * false, p1 * missed) for p0, p1 in self.rates],
        }
        return self.model_copy(update=changes)

    def by_size(self) -> list[Self]:
        """Split the design by `sizes`.

        Returns:
            A design for each size. Each has as many of the groups, give or take one.
        """
        sizes = self.sizes or [self.size]
        return [
            self.of_size(size, len(range(k, self.groups, len(sizes))))
            for k, size in enumerate(sizes)
        ]

    def __hash__(self) -> int:
        return hash((self.groups, self.size, self.peer))  # some fields are dicts


class Sharding(Strict):
    seed: Annotated[int, Field(ge=0)]
    replications: Annotated[int, Field(ge=1)]
    shards: Annotated[int, Field(ge=1, le=10_000)]


class MonteCarlo(Sharding):
    replications: Replications
    rates: Annotated[dict[Name, MeasureRates], Field(min_length=1)]

    @staticmethod
    def label(rates: str, groups: int, size: int) -> str:
        return f"{rates} S={groups} n={size}"


class Table1(MonteCarlo):
    """Every combination of `rates`, `groups` and `sizes`."""

    groups: Annotated[list[Count], Field(min_length=1, max_length=2)]
    sizes: Annotated[list[Count], Field(min_length=1)]
    design: dict[str, Any] = {}

    @model_validator(mode="after")
    def _valid_designs(self) -> Self:
        if set(self.rates) != {"small", "large"} or any(len(r) != 2 for r in self.rates.values()):
            raise ValueError("`rates` has the keys small and large, each for two measures")
        if len(set(self.groups)) < len(self.groups) or len(set(self.sizes)) < len(self.sizes):
            raise ValueError("`groups` and `sizes` list each value once")
        self.designs()
        return self

    def designs(self) -> dict[str, Design]:
        return {
            self.label(name, groups, size): design_at(self.design, rates, groups, size)
            for name, rates in self.rates.items()
            for groups in self.groups
            for size in self.sizes
        }


def design_at(changes: dict[str, Any], rates: MeasureRates, groups: int, size: int) -> Design:
    fixed = {"rates": rates, "groups": groups, "size": size}
    if clash := fixed.keys() & changes.keys():
        raise ValueError(f"`{clash.pop()}` is set by the study, not under `design`")
    return Design.checked(changes | fixed, "its design")
