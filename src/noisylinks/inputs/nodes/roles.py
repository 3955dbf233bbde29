"""Which column of the node table plays which part."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from noisylinks.inputs.formula.parsing import Terms, parse_formula, parse_terms
from noisylinks.inputs.tables.table import Wanted
from noisylinks.options.declare import as_list
from noisylinks.options.fit import Options


@dataclass(frozen=True)
class Roles:
    id: str
    group: Any  # one column, or several
    outcome: Terms
    covariates: Terms
    instruments: Terms | None
    contextual: Terms | None
    same: str | None
    rates_by: str | None
    subset: str | None
    respondent: str | None = None
    clusters: Sequence[str] = ()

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
            options.respondent,
            as_list(options.cluster),
        )

    @property
    def uses(self) -> list[tuple[str, bool]]:
        sides = (self.covariates, self.instruments, self.contextual)
        return [use for side in sides if side for use in side.uses]

    @property
    def variables(self) -> list[str]:
        names = [*self.outcome.variables, *dict(self.uses), self.same, self.rates_by, self.subset]
        return [name for name in dict.fromkeys([*names, self.respondent]) if name is not None]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(as_list(self.group)))

    def wanted(self, others: Sequence[str]) -> Wanted:
        """The node table's columns. The `others` name things, as ids do."""
        naming = [self.id, *self.groups, *self.clusters, *others]
        categories = [name for name, as_category in self.uses if as_category]
        spelt = {*naming, *categories, self.same, self.rates_by}
        numbers = [name for name in self.variables if name not in spelt]
        return Wanted(list(dict.fromkeys([*naming, *self.variables])), numbers=numbers)
