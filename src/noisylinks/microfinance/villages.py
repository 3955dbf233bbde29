"""A specification's households and links, as the node and link tables that `fit` takes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from noisylinks.api import prepare
from noisylinks.errors import listed
from noisylinks.inputs.assemble import Assembled
from noisylinks.method.checks.cautions import by_kind
from noisylinks.method.model import Model
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import VARIABLES, terms
from noisylinks.output.cells import Entry
from noisylinks.result import Result
from noisylinks.study import descriptives
from noisylinks.study.case import Case


def known(households: pd.DataFrame, name: str) -> pd.Series:
    return households[terms(name) if VARIABLES[name].is_flags else [name]].notna().all(axis=1)


def links_among(links: pd.DataFrame, ids: pd.Series) -> pd.DataFrame:
    return links[links["source"].isin(ids) & links["target"].isin(ids)].reset_index(drop=True)


def _with_dummies(households: pd.DataFrame) -> pd.DataFrame:
    """Each level of a category as a column, under the name that Table 4 gives it."""
    dummies = {
        f"{name}-{level}": (households[name] == level).astype(float).where(known(households, name))
        for name, variable in VARIABLES.items()
        if variable.reference is not None
        for level in variable.levels or ()
    }
    return households.assign(**dummies)


def _terms(names: Sequence[str]) -> list[str]:
    return [term for name in names for term in terms(name)]


class Villages(Case):
    spec: Spec

    def __init__(self, households: pd.DataFrame, links: Sequence[pd.DataFrame], spec: Spec) -> None:
        self.spec, self._links = spec, links
        census = _with_dummies(households[households["village"].isin(spec.villages)])
        # The offset runs down the stacked census, across the villages' boundaries.
        self.census = census.assign(same=census[spec.same].shift(-spec.same_offset))
        self.merged = self.census[self.census["merged"]]

    @cached_property
    def _complete(self) -> pd.DataFrame:
        return self.merged.dropna(subset=[self.spec.outcome, *_terms(self.spec.covariates)])

    @property
    def nodes(self) -> pd.DataFrame:
        return self._complete if self.spec.links == "sample" else self.census

    @cached_property
    def links(self) -> list[pd.DataFrame]:
        return [links_among(links, self.nodes["hhid"]) for links in self._links]

    @cached_property
    def empty_terms(self) -> list[str]:
        """Dummies that cannot be estimated here, since their level or the reference is absent."""
        empty = []
        for name in self.spec.covariates:
            if VARIABLES[name].levels:
                dummies = self._complete[terms(name)]
                present = dummies.sum() > 0
                if (dummies.sum(axis=1) == 1).all():
                    present[present.idxmax()] = False
                empty += list(present.index[~present])
        return empty

    def prepare(self) -> tuple[Assembled, Model]:
        spec = self.spec
        covariates = [term for term in _terms(spec.covariates) if term not in self.empty_terms]
        written = [each for term in spec.written_terms for each in term.in_formula()]
        formula = f"{spec.outcome} ~ {' + '.join([*written, *(f'`{c}`' for c in covariates)])}"
        options = replace(
            spec.options,
            id="hhid",
            group="village",
            subset="regressed",
            same="same" if spec.same_offset else spec.same,
            instruments=_terms(spec.instruments) if spec.needs_peers_outcomes else None,
            contextual=_terms(spec.contextual),
        )
        nodes = self.nodes.assign(regressed=self.nodes.index.isin(self._complete.index))
        data, model = prepare(formula, nodes, self.links, options)
        # The tables' own notes cover what `inputs` would say of unknown values.
        empty = f"For want of households, {listed(self.empty_terms, 20)} has no coefficient."
        return replace(data, notes=[empty] if self.empty_terms else []), model

    @property
    def result(self) -> Result:
        """Without two warnings on which the report has a section each."""
        result = super().result
        covered = result.symptoms.get("non_response"), by_kind(self.main).get("count")
        result.warnings = [warning for warning in result.warnings if warning not in covered]
        return result

    def describe(self) -> Iterator[Entry]:
        spec, merged = self.spec, self.merged
        for name in (spec.outcome, *(name for name in VARIABLES if name in spec.covariates)):
            yield from self._variable_cells(name)
        peers = self.nodes
        if spec.missing_outcome == "drop":
            needed = [spec.outcome]
            if not spec.needs_peers_outcomes:
                needed = [term.variable for term in spec.written_terms if term.variable]
            peers = peers.dropna(subset=_terms(needed))
        for relation, links in zip(spec.measures, self.links, strict=True):
            degrees = links_among(links, peers["hhid"])["source"].value_counts()
            degrees = degrees.reindex(peers.loc[peers["merged"], "hhid"], fill_value=0)
            yield from descriptives.degree_cells(relation, degrees.to_numpy())
        stages = {
            "census": len(self.census),
            "surveyed": self.census["surveyed"].sum(),
            "merged": len(merged),
            "peers": len(peers),
            "villages": self.census["village"].nunique(),
        }
        lacking = {name: (~known(merged, name)).sum() for name in (spec.outcome, *spec.covariates)}
        yield from descriptives.flow_cells(stages, lacking)
        for name in ("pi1", "pi0"):
            if spec.rates and name in spec.rates:  # given for display alone
                yield "rates", name, "", "estimate", spec.rates[name]

    def _variable_cells(self, name: str) -> Iterator[Entry]:
        variable, total = VARIABLES[name], known(self.merged, name).sum()
        if variable.levels is None:
            return descriptives.variable_cells(name, self.merged[name])
        counts = {label: self.merged[f"{name}-{k}"].sum() for k, label in variable.levels.items()}
        if variable.is_flags:
            counts["Other"] = total - sum(counts.values())
        return descriptives.category_cells(name, counts, total)
