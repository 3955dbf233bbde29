"""Which column of the node table plays which part."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

from noisylinks.errors import InputError
from noisylinks.inputs.formula.effects import Effects
from noisylinks.inputs.formula.parsing import Terms, parse_formula, parse_terms
from noisylinks.inputs.tables.table import Wanted
from noisylinks.inputs.variables.column_reader import Use
from noisylinks.options.declare import as_list
from noisylinks.options.fit import Options

_CONDITION = re.compile(r"[<>=&|~(]")


@dataclass(frozen=True)
class Roles:
    id: str
    group: Any  # one column, or several
    outcome: Terms
    covariates: Terms
    peer_terms: Terms
    effects: Effects
    instruments: Terms | None
    contextual: Terms | None
    same: str | None
    rates_by: str | None
    subset: str | None
    respondent: str | None = None
    clusters: Sequence[str] = ()
    fills: bool = False  # whether a peer's unknown values take its group's mean
    weights: str | None = None
    randomized: Sequence[str] = ()
    strata: Sequence[str] = ()
    is_condition: bool = False  # `subset` is one, and no column

    @classmethod
    def of(cls, formula: str, options: Options) -> "Roles":
        instruments, contextual = (
            None if terms is None else parse_terms(terms, f"`{name}`")
            for name, terms in (
                ("instruments", options.instruments),
                ("contextual", options.contextual),
            )
        )
        roles = cls(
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
            options.missing_outcome == "fill",
            options.weights,
            as_list(options.randomized),
            as_list(options.strata),
            bool(_CONDITION.search(options.subset or "")),
        )
        if roles.peer_terms.terms:
            roles._check_beside_peer_terms(options)
        return roles

    def _check_beside_peer_terms(self, options: Options) -> None:
        if options.peers != "sum":
            raise InputError(
                "The formula has peer terms, so it says by itself how peers enter. Leave out "
                f"peers={options.peers!r}, and write a mean as peer_mean()."
            )
        if options.contextual:
            raise InputError(
                "The formula has peer terms, so it must name them all. Leave out `contextual`, "
                "and write each of its variables in the formula, as in peer_mean(age)."
            )

    def check_instruments(self) -> None:
        if self.instruments is not None and not self.needs_peers_outcomes:
            raise InputError(
                "`instruments` are for the peers' outcome, and the formula has no term of that. "
                "Leave them out: each of its peer terms is instrumented by the other report."
            )

    @property
    def needs_peers_outcomes(self) -> bool:
        return not self.peer_terms.terms or len(self.of_peers.terms) < len(self.peer_terms.of_peers)

    @cached_property
    def of_peers(self) -> Terms:
        """What the formula's peer terms are of, other than the outcome."""
        each = ((factor,) for factor in self.peer_terms.of_peers)
        return Terms(tuple(term for term in each if (term,) != self.outcome.terms))

    @cached_property
    def own(self) -> Terms:
        """All that a regression row must have: the covariates, and what multiplies peer terms."""
        times = ((f,) for f in self.peer_terms.factors if not f.is_peer_function)
        return Terms((*self.covariates.terms, *times))

    @cached_property
    def condition(self) -> Terms:
        if re.search(r"[^=!<>]=[^=]", re.sub(r"`.*?`|'.*?'|\".*?\"", "", str(self.subset))):
            raise InputError(f"`subset` is {self.subset!r}. Write a test of equality with ==.")
        try:
            return parse_terms(f"I({self.subset})", "the condition")
        except InputError as error:
            raise InputError(f"`subset` is read as in I() of a formula. {error}") from None

    @property
    def explaining(self) -> list[Terms]:
        sides = (self.own, self.of_peers, self.instruments, self.contextual)
        return [side for side in sides if side]

    @property
    def uses(self) -> list[tuple[str, bool]]:
        return [use for side in self.explaining for use in side.uses]

    @property
    def readings(self) -> dict[str, Use]:
        """How to read each explaining column."""
        alone = {f.text for side in self.explaining for f in side.factors if f.is_column}
        inside = {name for name, as_category in self.uses if not as_category}
        return {
            name: "alone" if name in alone else "inside" if name in inside else "category"
            for name in dict(self.uses)
        }

    @property
    def variables(self) -> list[str]:
        subset: list[Any] = self.condition.variables if self.is_condition else [self.subset]
        names = [*self.outcome.variables, *dict(self.uses), *subset, *self.randomized]
        return [
            name
            for name in dict.fromkeys([*names, self.respondent, self.weights, *self.labels])
            if name is not None
        ]

    @property
    def labels(self) -> list[str]:
        """The columns whose values are only told apart."""
        names = (self.same, self.rates_by, *self.strata, *chain(*self.effects.values()))
        return [name for name in names if name is not None]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(as_list(self.group)))

    def wanted(self, others: Sequence[str]) -> Wanted:
        """The node table's columns. The `others` name things, as ids do."""
        naming = [self.id, *self.groups, *self.clusters, *others]
        categories = [name for name, as_category in self.uses if as_category]
        spelt = {*naming, *categories, *self.labels}
        numbers = [name for name in self.variables if name not in spelt]
        optional = [str(self.subset)] if self.is_condition else []
        return Wanted(list(dict.fromkeys([*naming, *self.variables])), optional, numbers)
