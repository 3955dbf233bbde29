"""Designs of real surveys, each fitted without the option that it needs and with it."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from noisylinks.options.fit import Options
from noisylinks.options.schema import Strict
from noisylinks.simulation.design import MAX_QUESTIONS, Design, Name, RatePair, Replications
from noisylinks.simulation.validation.trials import Fit, Trial

CLEAN = "clean"
Measures = Annotated[int, Field(ge=1, le=MAX_QUESTIONS)]


class Survey(Strict):
    """A design, and the options of `fit` that answer it."""

    title: str
    design: dict[str, Any] = {}
    measures: Measures = 1
    declare: dict[str, Any] = {}


class Surveys(Strict):
    """Every case under every model, and the clean designs, each as its changes to `design`."""

    replications: Replications
    rates: RatePair
    design: dict[str, Any] = {}
    models: Annotated[dict[Name, dict[str, Any]], Field(min_length=1)]
    cases: Annotated[dict[Name, Survey], Field(min_length=1)]
    clean: dict[Name, Survey] = {}

    @model_validator(mode="after")
    def _valid_designs(self) -> Self:
        if CLEAN in self.models:
            raise ValueError(f"no model may be named {CLEAN!r}")
        self.trials()
        return self

    def trials(self) -> list[Trial]:
        return [
            *(
                self._trial(name, case, model, changes)
                for model, changes in self.models.items()
                for name, case in self.cases.items()
            ),
            *(self._trial(name, case, CLEAN, {}) for name, case in self.clean.items()),
        ]

    def _trial(self, name: str, case: Survey, model: str, changes: dict[str, Any]) -> Trial:
        label = f"{name} {model}"
        keys = {"rates": [self.rates] * case.measures} | self.design | changes | case.design
        design = Design.checked(keys, f"the design of `{label}`")
        Options.of(case.declare)
        options = {"peers": design.peers}
        plain = Fit(options=options, intervals=["cluster", "jackknife", "robust"])
        # Whoever does not know of `merge` has to choose two of the questions.
        fits = {"undeclared": plain.model_copy(update={"links": "first_two"})}
        if case.declare:
            fits["declared"] = plain.model_copy(update={"options": options | case.declare})
        truth = {"peer": design.peer}
        return Trial(label=label, case=name, model=model, design=design, truth=truth, fits=fits)
