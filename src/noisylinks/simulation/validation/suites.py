"""Named groups of designs, each fitted as declared and beside the naive fit."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from noisylinks.options.fit import Options
from noisylinks.options.schema import Strict
from noisylinks.simulation.design import Design, Name, Replications
from noisylinks.simulation.validation.trials import (
    FORMULA,
    Fit,
    Trial,
    on_true_network,
    true_values,
)

DECLARED, NAIVE, TRUE = "declared", "naive", "true_network"


class Setup(Strict):
    """What is drawn and how it is fitted. A suite's is the start of each of its cases'."""

    title: str
    design: dict[str, Any] = {}
    formula: str | None = None
    truth: dict[str, float] = {}
    declare: dict[str, Any] = {}
    compare: dict[Name, dict[str, Any]] = {}  # further fits, as their changes to `declare`


class SuiteCase(Setup):
    networks: Literal["microfinance"] | None = None
    replications: Replications | None = None  # if not the suite's


class Suite(Setup):
    replications: Replications
    also: list[Literal["true_network", "against_naive"]] = []
    cases: Annotated[dict[Name, SuiteCase], Field(min_length=1)]

    @model_validator(mode="after")
    def _valid_designs(self) -> Self:
        self.trials()
        return self

    def trials(self) -> list[Trial]:
        return [self._trial(name, case) for name, case in self.cases.items()]

    def _trial(self, name: str, case: SuiteCase) -> Trial:
        design = Design.checked(self.design | case.design, f"the design of `{name}`")
        if case.networks:
            design.check_takes_given_links("`networks`")
        declared, compared = self.declare | case.declare, self.compare | case.compare
        if taken := compared.keys() & {DECLARED, NAIVE, TRUE}:
            raise ValueError(f"no fit under `compare` may be named {taken.pop()!r}")
        fits = {}
        for fit, changes in [(DECLARED, {}), *compared.items()]:
            Options.of(declared | changes)
            fits[fit] = Fit(
                options=declared | changes,
                intervals=["jackknife"],
                against_naive="against_naive" in self.also,
            )
        fits[NAIVE] = Fit(options=declared, naive=True)
        if TRUE in self.also:
            fits[TRUE] = on_true_network(declared)
        formula = case.formula or self.formula or FORMULA
        # A case with a formula of its own has other coefficients than its suite.
        stated = case.truth if case.formula else self.truth | case.truth
        truth = true_values(design, formula, stated)
        return Trial(label=name, case=name, design=design, formula=formula, truth=truth, fits=fits)
