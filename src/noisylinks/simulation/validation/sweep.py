"""Options together: each combination on one very large sample, beside the true network's fit."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from noisylinks.errors import ConfigError
from noisylinks.options.fit import Options
from noisylinks.options.schema import Probability, Strict
from noisylinks.simulation.design import Design, Name, RatePair
from noisylinks.simulation.validation.surveys import Measures
from noisylinks.simulation.validation.trials import (
    FORMULA,
    Fit,
    Trial,
    on_true_network,
    true_values,
)

ALONE, AND = "alone", " + "


class Feature(Strict):
    """Something in a design, and the options that answer it."""

    design: dict[str, Any] = {}
    measures: Measures = 1
    declare: dict[str, Any] = {}
    known_rates: bool = False
    formula: str | None = None
    effects: str | None = None  # what follows the | of whichever formula
    truth: dict[str, float] = {}
    excludes: list[Name] = []  # the features that no survey can have with it


class Sweep(Strict):
    rates: RatePair
    design: dict[str, Any] = {}
    tolerance: Probability
    features: Annotated[dict[Name, Feature], Field(min_length=1)]
    triples: list[Annotated[list[Name], Field(min_length=3)]] = []

    @model_validator(mode="after")
    def _valid_designs(self) -> Self:
        named = [*self.triples, *(feature.excludes for feature in self.features.values())]
        if unknown := {name for names in named for name in names} - self.features.keys():
            raise ValueError(f"there is no feature {unknown.pop()!r}")
        if ALONE in self.features:
            raise ValueError(f"no feature may be named {ALONE!r}")
        for feature in self.features.values():
            Options.of(feature.declare)
        for names in [*([name] for name in self.features), *self.triples]:
            self._trial(names)
        return self

    def trials(self) -> list[Trial]:
        return list(self._possible())

    def _possible(self) -> Iterator[Trial]:
        singly = ([name] for name in self.features)
        for names in (*singly, *combinations(self.features, 2), *self.triples):
            try:
                yield self._trial(names)
            except ConfigError:
                continue

    def _trial(self, names: Sequence[str]) -> Trial:
        """A combination is a case of its last feature, so that a new one reruns no other's."""
        features = [self.features[name] for name in names]
        label = AND.join(names)
        formulas = [feature.formula for feature in features if feature.formula]
        if len(formulas) > 1 or any(set(feature.excludes) & set(names) for feature in features):
            raise ConfigError(f"no design has all of {label}")
        keys = {"rates": [self.rates] * max(feature.measures for feature in features)}
        changes = _joined([feature.design for feature in features], label)
        design = Design.checked(keys | self.design | changes, f"the design of `{label}`")
        options = _joined([feature.declare for feature in features], label)
        if any(feature.known_rates for feature in features):
            options["rates"] = [(p0 if design.false_links else 0, p1) for p0, p1 in design.rates]
        formula = formulas[0] if formulas else FORMULA
        if effects := [feature.effects for feature in features if feature.effects]:
            formula += f" | {' + '.join(effects)}"
        stated = _joined([feature.truth for feature in features], label)
        return Trial(
            label=label,
            case=max(names, key=list(self.features).index) if len(names) > 1 else ALONE,
            design=design,
            formula=formula,
            truth=true_values(design, formula, stated),
            fits={
                "declared": Fit(options=options, intervals=["cluster"]),
                "true": on_true_network(options),
            },
            may_be_refused=True,
        )


def _joined(parts: list[dict[str, Any]], label: str) -> dict[str, Any]:
    joined: dict[str, Any] = {}
    for part in parts:
        for key, value in part.items():
            if joined.setdefault(key, value) != value:
                raise ConfigError(f"the features of {label} set `{key}` differently")
    return joined
