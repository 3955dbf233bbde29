"""The validation's config, and the parts of it that run alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from noisylinks.errors import ConfigError, listed, nearest
from noisylinks.options.schema import Strict
from noisylinks.simulation.design import Count, Design, MonteCarlo, Name, Sharding, design_at
from noisylinks.simulation.validation.suites import Suite
from noisylinks.simulation.validation.surveys import CLEAN, Surveys
from noisylinks.simulation.validation.sweep import ALONE, Sweep
from noisylinks.simulation.validation.trials import Trial

ESTIMATORS, SURVEYS, SWEEP = "estimators", "surveys", "sweep"
_WORTH_A_JOB = 500  # replications; fewer take little longer than a job takes to start


class ValidationCase(Strict):
    """An estimator, and the design that it is meant for."""

    title: str
    design: dict[str, Any] = {}
    measures: Literal[1, 2] = 2
    known_rates: bool = False


class Point(Strict):
    rates: str
    size: Count
    groups: Count


@dataclass(frozen=True)
class ValidationPart:
    """One case of one group of designs: the least that runs alone, and whose results are kept."""

    group: str
    case: str
    sharding: Sharding
    trials: list[Trial]  # none for the estimators, which have fits of their own
    networks: str | None = None

    @property
    def name(self) -> str:
        return f"{self.group}.{self.case}"


class Validation(MonteCarlo):
    draws: Annotated[int, Field(ge=50, le=100_000)]
    points: Annotated[list[Point], Field(min_length=1)]
    cases: Annotated[dict[Name, ValidationCase], Field(min_length=1)]
    surveys: Surveys | None = None
    suites: dict[Name, Suite | None] | None = None
    sweep: Sweep | None = None

    @model_validator(mode="after")
    def _valid_designs(self) -> Self:
        if unknown := {point.rates for point in self.points} - set(self.rates):
            raise ValueError(f"a point uses the rates {unknown.pop()!r}, which `rates` lacks")
        if len(set(self.points)) < len(self.points):
            raise ValueError("`points` lists each point once")
        reserved = {ESTIMATORS, SURVEYS, SWEEP, CLEAN, "validation", "warnings"}
        if taken := self.active_suites.keys() & reserved:
            raise ValueError(f"no suite may be named {taken.pop()!r}")
        self.designs()
        return self

    @property
    def active_suites(self) -> dict[str, Suite]:
        return {name: suite for name, suite in (self.suites or {}).items() if suite}

    def designs(self) -> dict[str, Design]:
        """Those of the estimators."""
        return {
            f"{name} {self.label(point.rates, point.groups, point.size)}": design_at(
                case.design, self.rates[point.rates][: case.measures], point.groups, point.size
            )
            for name, case in self.cases.items()
            for point in self.points
        }

    def of_estimators(self, names: list[str]) -> Self:
        """Just some of the estimators' cases, and nothing that plays no part in their results."""
        cases = {name: self.cases[name].model_copy(update={"title": ""}) for name in names}
        rest = dict.fromkeys(("surveys", "suites", "sweep"))
        return self.model_copy(update={"cases": cases, **rest})

    def parts(self) -> list[ValidationPart]:
        shards = min(self.shards, self.replications)
        whole = Sharding(seed=self.seed, replications=self.replications, shards=shards)
        parts = [ValidationPart(ESTIMATORS, name, whole, []) for name in self.cases]
        if self.surveys:
            trials, count = self.surveys.trials(), self.surveys.replications
            parts += self._parts(SURVEYS, [t for t in trials if t.model != CLEAN], count)
            parts += self._parts(CLEAN, [t for t in trials if t.model == CLEAN], count)
        for name, suite in self.active_suites.items():
            for trial in suite.trials():
                case = suite.cases[trial.case]
                count = case.replications or suite.replications
                parts += self._parts(name, [trial], count, case.networks)
        if self.sweep:
            parts += self._parts(SWEEP, self.sweep.trials(), 1)
        return parts

    def _parts(
        self, group: str, trials: list[Trial], replications: int, networks: str | None = None
    ) -> Iterator[ValidationPart]:
        count = min(replications, self.replications)
        shards = min(self.shards, math.ceil(count / _WORTH_A_JOB))
        sharding = Sharding(seed=self.seed, replications=count, shards=shards)
        for case in dict.fromkeys(trial.case for trial in trials):
            own = [trial for trial in trials if trial.case == case]
            yield ValidationPart(group, case, sharding, own, networks)


def chosen(parts: list[ValidationPart], name: str) -> list[ValidationPart]:
    """The parts of a group of designs, or the one part that a case's name means."""
    if found := [part for part in parts if name in (part.group, part.name)]:
        # The sweep's verdicts rest on how each feature does alone.
        alone = f"{SWEEP}.{ALONE}" if found[0].group == SWEEP else None
        return [part for part in parts if name in (part.group, part.name) or part.name == alone]
    found = [part for part in parts if part.case == name and part.group != SWEEP]
    if len(found) > 1:
        options = listed(part.name for part in found)
        raise ConfigError(f"Several validation designs are named {name!r}. Give one of {options}.")
    if not found:
        groups = list(dict.fromkeys(part.group for part in parts))
        close = nearest(name, [*groups, *(each for p in parts for each in (p.case, p.name))])
        raise ConfigError(
            f"The validation has no design or group {name!r}; the nearest is {close!r}. Its "
            f"groups are {listed(groups, len(groups))}."
        )
    return found
