"""Which column of the node table plays which part."""

from dataclasses import dataclass

from noisylinks.inputs.formula import Terms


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

    @property
    def uses(self) -> list[tuple[str, bool]]:
        sides = (self.covariates, self.instruments, self.contextual)
        return [use for side in sides if side for use in side.uses]

    @property
    def variables(self) -> list[str]:
        names = [*self.outcome.variables, *dict(self.uses), self.same, self.rates_by]
        return [name for name in dict.fromkeys(names) if name is not None]
