"""From the cleaned households and links to a specification's sample."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.method.groups import Array
from noisylinks.method.sample import Columns, Sample
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import VARIABLES, terms


def known(households: pd.DataFrame, name: str) -> pd.Series:
    return households[terms(name) if VARIABLES[name].is_flags else [name]].notna().all(axis=1)


def columns(households: pd.DataFrame, names: Sequence[str]) -> Columns:
    """A category becomes its dummies without the reference level. Unknown values become 0."""
    made = {}
    for name in names:
        for term in terms(name):
            is_dummy = term not in households
            values = households[name] == term.split("-")[1] if is_dummy else households[term]
            made[term] = values.to_numpy(float, na_value=0)
    values = np.column_stack(list(made.values())) if made else np.empty((len(households), 0))
    return Columns(values, tuple(made))


class Villages:
    """The households and links that a specification selects."""

    def __init__(self, households: pd.DataFrame, links: Sequence[pd.DataFrame], spec: Spec) -> None:
        self.spec, self._links = spec, links
        self.census = households[households["village"].isin(spec.villages)]
        self.merged = self.census[self.census["merged"]]

    @cached_property
    def regressed(self) -> pd.DataFrame:
        needed = [known(self.merged, name) for name in (self.spec.outcome, *self.spec.covariates)]
        return self.merged[np.logical_and.reduce(needed)]

    @cached_property
    def peers(self) -> pd.DataFrame:
        if self.spec.links == "sample":
            return self.regressed
        return self.census[known(self.census, self.spec.outcome)]

    @cached_property
    def measures(self) -> tuple[sparse.csr_array, ...]:
        index, matrices = pd.Index(self.peers["hhid"]), []
        for links in self._links:
            ends = np.array([index.get_indexer(links[end]) for end in ("source", "target")])
            ends = ends[:, (ends >= 0).all(axis=0)]
            entries = (np.ones(ends.shape[1]), tuple(ends))
            matrices.append(sparse.csr_array(entries, shape=(len(index), len(index))))
        return tuple(matrices)

    def _codes(self, name: str) -> tuple[Array, tuple[str, ...]]:
        codes, levels = pd.factorize(self.peers[name], sort=True)
        return codes, tuple(f"{v:g}" if isinstance(v, float) else v for v in levels)

    def _require_known(self, key: str, names: Sequence[str]) -> None:
        if gaps := [name for name in names if not known(self.peers, name).all()]:
            raise InputError(
                f"`{key}` has {listed(gaps)}, which is unknown for some peers. Choose another "
                "variable, or make it a covariate and set `links: sample`."
            )

    @cached_property
    def network(self) -> Sample:
        """All that the first step needs."""
        spec, nothing = self.spec, columns(self.peers, [])
        sample = Sample(
            y=self.peers[spec.outcome].to_numpy(float),
            covariates=nothing,
            instruments=nothing,
            group_sizes=self.peers.groupby("village").size().to_numpy(),
            measures=self.measures,
            same=self._codes(spec.same)[0],
        )
        if spec.rates_by is None:
            return sample
        self._require_known("rates_by", [spec.rates_by])
        codes, names = self._codes(spec.rates_by)
        check_limit("categories of rates_by", len(names), repr(spec.rates_by), "Choose another.")
        return replace(sample, category=codes, category_names=names)

    @cached_property
    def empty_terms(self) -> list[str]:
        """Dummies that cannot be estimated here, since their level or the reference is absent."""
        empty = []
        for name in self.spec.covariates:
            variable, made = VARIABLES[name], columns(self.regressed, [name])
            if variable.levels:
                present = made.values.sum(axis=0) > 0
                if made.values.sum(axis=1).min() == made.values.sum(axis=1).max() == 1:
                    present[present.argmax()] = False
                empty += [term for term, flag in zip(made.names, present, strict=True) if not flag]
        return empty

    @cached_property
    def sample(self) -> Sample:
        spec = self.spec
        self._require_known("contextual", spec.contextual)
        every = columns(self.peers, spec.covariates)
        keep = [k for k, name in enumerate(every.names) if name not in self.empty_terms]
        return replace(
            self.network,
            covariates=Columns(every.values[:, keep], tuple(every.names[k] for k in keep)),
            instruments=columns(self.peers, spec.instruments),
            contextual=columns(self.peers, spec.contextual) if spec.contextual else None,
            rows=self.peers.index.isin(self.regressed.index),
        )
