"""Which column of the node table plays which part."""

from dataclasses import dataclass

from noisylinks.inputs.formula import Terms, parse_formula, parse_terms
from noisylinks.options.fit import Options


@dataclass(frozen=True)
class Roles:
    id: str
    group: str
    outcome: Terms
    covariates: Terms
    instruments: Terms | None
    contextual: Terms | None
    same: str | None
    rates_by: str | None
    subset: str | None

    @classmethod
    def of(cls, formula: str, options: Options) -> "Roles":
        instruments, contextual = (
            None if terms is None else parse_terms(terms, f"`{name}`")
            for name, terms in (
                ("instruments", options.instruments),
                ("contextual", options.contextual),
            )
        )
        return cls(
            options.id,
            options.group,
            *parse_formula(formula, options.fixed_effects),
            instruments,
            contextual,
            options.same,
            options.rates_by,
            options.subset,
        )

    @property
    def uses(self) -> list[tuple[str, bool]]:
        sides = (self.covariates, self.instruments, self.contextual)
        return [use for side in sides if side for use in side.uses]

    @property
    def variables(self) -> list[str]:
        names = [*self.outcome.variables, *dict(self.uses), self.same, self.rates_by, self.subset]
        return [name for name in dict.fromkeys(names) if name is not None]
