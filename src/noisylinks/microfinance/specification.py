"""A specification: every choice that lies between the cleaned data and the tables."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from noisylinks.errors import listed, nearest
from noisylinks.microfinance.layout import MISSHAPEN, RELATIONS, VILLAGES, matrix_file
from noisylinks.microfinance.peer_terms import VillageTerm
from noisylinks.microfinance.variables import VARIABLES
from noisylinks.study.specification import Keys, with_options

GIVEN_RATES = ("p0_1", "p1_1", "p0_2", "p1_2")


# The options of `fit` that the archive or the six columns settle.
_FIXED = (
    *(
        "id",
        "group",
        "subset",
        "weights",
        "cluster",
        "undirected",
        "encoding",
        "decimal",
        "missing",
    ),
    *("method", "form", "true_network", "merge", "cap", "randomized", "strata"),
)


class Spec(with_options(_FIXED)):  # type: ignore[misc]
    """docs/replication/config.md describes each key."""

    measures: list[str]
    outcome: str
    covariates: Annotated[list[str], Field(min_length=1)]
    instruments: Annotated[list[str], Field(min_length=1)]
    contextual: list[str]
    peer_terms: list[str] = []
    villages: Annotated[list[int], Field(min_length=3)]
    links: Literal["census", "sample"]
    same: str
    same_offset: Annotated[int, Field(ge=-1000, le=1000)] = 0
    rates: dict[str, float] | None  # None: estimated

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthands(cls, keys: dict[str, Any]) -> dict[str, Any]:
        meanings = {
            "villages": ("all", list(VILLAGES)),
            "instruments": ("covariates", keys.get("covariates")),
            "rates": ("estimated", None),
        }
        for key, (word, meaning) in meanings.items():
            if keys.get(key) == word:
                keys = keys | {key: meaning}
            elif isinstance(keys.get(key), str):
                form = "the given rates by name" if key == "rates" else "a list in [brackets]"
                raise ValueError(f"`{key}` is the word {word!r} or {form}, not {keys[key]!r}")
        return keys

    @field_validator("covariates", "controls", "instruments", "contextual")
    @classmethod
    def _known_variables(cls, names: list[str]) -> list[str]:
        return _known(names, VARIABLES, "variable")

    @field_validator("outcome", "same", "rates_by", "respondent")
    @classmethod
    def _single_column(cls, name: str | None, info: ValidationInfo) -> str | None:
        if name is not None:
            variable = VARIABLES[_known([name], VARIABLES, "variable")[0]]
            if variable.is_flags or (variable.levels and info.field_name == "outcome"):
                raise ValueError(
                    f"{name!r} makes several columns; choose a variable that makes one"
                )
        return name

    @field_validator("measures")
    @classmethod
    def _two_relations(cls, names: list[str]) -> list[str]:
        if len(_known(names, RELATIONS, "relation")) != 2:
            raise ValueError(
                "name two relations. The archive's are symmetrized, and one symmetric measure "
                "gives neither rates nor valid instruments"
            )
        return names

    @field_validator("villages")
    @classmethod
    def _known_villages(cls, villages: list[int]) -> list[int]:
        if absent := [village for village in villages if village not in VILLAGES]:
            closest = min(VILLAGES, key=lambda village: abs(village - absent[0]))
            raise ValueError(
                f"village {absent[0]} is not among the 49 with recorded participation; the "
                f"nearest is {closest}"
            )
        return sorted(_once_each(villages))

    @field_validator("rates")
    @classmethod
    def _possible_rates(cls, rates: dict[str, float] | None) -> dict[str, float] | None:
        if rates is None:
            return None
        _known(list(rates), ("pi1", "pi0", *GIVEN_RATES), "rate")
        if lacking := [name for name in GIVEN_RATES if name not in rates]:
            raise ValueError(f"add {listed(lacking)}")
        sums = (rates[f"p0_{t}"] + rates[f"p1_{t}"] for t in (1, 2))
        if min(rates.values()) < -0.1 or max(*rates.values(), *sums) >= 1:
            raise ValueError("give probabilities, with p0 + p1 < 1 for each measure")
        return rates

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.outcome in (*self.covariates, *self.instruments, *self.contextual):
            raise ValueError(f"the outcome {self.outcome!r} cannot explain or instrument itself")
        if stray := [name for name in self.controls if name not in self.covariates]:
            raise ValueError(f"`controls` has {listed(stray)}; add it to `covariates` as well")
        for relation in self.measures:
            if broken := [v for v in MISSHAPEN.get(relation, ()) if v in self.villages]:
                raise ValueError(
                    f"the archive's {matrix_file(relation, broken[0])} has more rows than the "
                    f"census; leave the villages {broken} out of `villages`"
                )
        self._check_rate_options()
        self._check_peer_terms()
        of_peers = [term.variable for term in self.written_terms if self.missing_outcome == "drop"]
        if self.links == "census" and not VARIABLES[self.outcome].survey:
            for name in filter(None, (*self.contextual, *of_peers, self.rates_by)):
                if VARIABLES[name].survey:
                    raise ValueError(
                        f"{name!r} is needed for every peer, but only surveyed households have "
                        "it; choose a census variable, or set `links: sample`"
                    )
        return self

    @property
    def written_terms(self) -> list[VillageTerm]:
        return [VillageTerm.read(text, self.outcome) for text in self.peer_terms]

    @property
    def needs_peers_outcomes(self) -> bool:
        return not self.peer_terms or any(t.variable == self.outcome for t in self.written_terms)

    def _check_peer_terms(self) -> None:
        if not self.written_terms:
            return
        if self.peers != "sum" or self.contextual:
            raise ValueError("`peer_terms` names them all; set `peers: sum` and `contextual: []`")
        plain_sums = all(t.function in ("sum", "count") and not t.times for t in self.written_terms)
        shared = self.stacked_effects == "shared" and self.fixed_effects
        if shared and not (plain_sums and self.needs_peers_outcomes):
            raise ValueError(
                "shared village effects serve the paper's model alone; with these `peer_terms`, "
                "set `stacked_effects: separate`"
            )

    def _check_rate_options(self) -> None:
        if self.rates and self.rates_by:
            raise ValueError("given `rates` are the same for all pairs; remove `rates_by`")
        if self.rates and self.one_sided and (self.rates["p0_1"] or self.rates["p0_2"]):
            raise ValueError("`one_sided` means p0 = 0, but `rates` has another p0")
        if self.rates_by == self.same and not self.one_sided:
            raise ValueError("`same` has to vary within the categories of `rates_by`; change one")


def _known(names: list[str], valid: Collection[str], kind: str) -> list[str]:
    for name in names:
        if name not in valid:
            raise ValueError(f"unknown {kind} {name!r}; the nearest is {nearest(name, valid)!r}")
    return _once_each(names)


def _once_each(items: list[Any]) -> list[Any]:
    if twice := [item for k, item in enumerate(items) if item in items[:k]]:
        raise ValueError(f"{twice[0]!r} is listed twice; remove one")
    return items


def override(base: Keys, changes: Keys) -> Keys:
    """`base` with `changes`, less what only made sense for the base."""
    kept = dict(base)
    if "covariates" in changes:
        kept["controls"] = []
    for key in ("covariates", "controls", "instruments"):
        if isinstance(kept.get(key), list):
            kept[key] = [item for item in kept[key] if item != changes.get("outcome")]
    return kept | changes


def for_synthetic_data(spec: Spec) -> Spec:
    """In the synthetic archive everyone reports, and only the census's caste bears on links."""
    changes: Keys = {"respondent": None} if spec.respondent == "asked" else {}
    if spec.same == "head_caste":
        changes |= {"same": "census_caste", "same_offset": 0}
    return spec.model_copy(update=changes)
