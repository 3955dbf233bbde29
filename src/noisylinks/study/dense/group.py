"""A group's reports as dense matrices."""

from dataclasses import dataclass

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.model import Model
from noisylinks.method.moments.form import Form
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.witnesses import Witnesses


@dataclass(frozen=True, eq=False)
class DenseGroup:
    sample: Arranged
    nodes: slice
    links: Array  # the H of the peer terms
    rates: Array  # its (p0, p1), as [i, j, 2]
    own_scale: Array  # 1 - p0 - p1 between two nodes of each node's category
    other: Array  # the H of the instruments
    targets: Array  # the nodes that it can name
    other_rates: Array | None  # its rates, if recentred instruments are adjusted too
    mirrored: bool  # they are one measure, read from its two ends
    witnesses: Witnesses | None
    cells: Array | None  # the nodes' labels, where rows are compared

    @classmethod
    def of(
        cls,
        sample: Arranged,
        model: Model,
        form: Form,
        measure: int,
        rates: Array,
        nodes: slice,
        cells: Array | None,
    ) -> "DenseGroup":
        """For the form of `measure`. `rates` is [measure, a, b, 2]."""
        witnesses, targets = form.witnesses, form.other.targets[nodes]
        links, pair_rates, other = _reports(sample, model, measure, rates, nodes, witnesses)
        if witnesses is None and sample.filled is not None:
            other = other * ~sample.filled[nodes]
        other_rates, kinds = None, sample.categories[nodes]
        if model.method == "adjusted" and sample.rates_follow_treatment:
            other_rates = form.other.rates(rates)[np.ix_(kinds, kinds)]
        return cls(
            sample=sample,
            nodes=nodes,
            links=links,
            rates=pair_rates,
            own_scale=1 - np.diagonal(pair_rates.sum(axis=-1)),
            other=other,
            targets=targets,
            other_rates=other_rates,
            mirrored=model.method == "adjusted" and len(sample.measures) == 1,
            witnesses=witnesses,
            cells=None if cells is None else cells[nodes],
        )

    @property
    def scale(self) -> Array:
        return 1 - self.rates.sum(axis=-1)

    @property
    def adjusted(self) -> Array:
        """W"""
        return (self.links - self.rates[..., 0]) / self.scale * (1 - np.eye(len(self.links)))

    @property
    def weights(self) -> Array:
        """w, which is 0 outside the rows."""
        return self.rows * (1.0 if self.sample.weights is None else self.sample.weights[self.nodes])

    @property
    def shares(self) -> Array:
        """[i, k]: k's part in the mean with which row i is compared."""
        if self.cells is None:
            return np.zeros(self.links.shape)
        alike = (self.cells[:, None] == self.cells) * self.weights
        return alike / np.maximum(alike.sum(axis=1, keepdims=True), 1e-300)

    @property
    def rows(self) -> Array:
        return (
            np.ones(len(self.links), bool)
            if self.sample.rows is None
            else self.sample.rows[self.nodes]
        )


def _reports(
    sample: Arranged,
    model: Model,
    measure: int,
    rates: Array,
    nodes: slice,
    witnesses: Witnesses | None,
) -> tuple[Array, Array, Array]:
    kinds, asked = sample.categories[nodes], sample.respondents[nodes]
    reports = [links[nodes, nodes].toarray() for links in sample.measures]
    pair_rates = [by_kind[np.ix_(kinds, kinds)] for by_kind in rates]
    if model.method == "naive":
        return reports[measure], pair_rates[measure], reports[measure]
    if len(reports) == 1:
        reports.append(reports[0].T)
        pair_rates.append(pair_rates[0].swapaxes(0, 1))
    if not model.uses_others_reports(sample) and measure < len(sample.measures):
        return reports[measure], pair_rates[measure], reports[1 - measure]
    theirs = 1 if sample.by_target is None else sample.by_target
    own = 1 - theirs
    if witnesses is not None:
        return reports[theirs], pair_rates[theirs], reports[own] * witnesses.enough[nodes]
    return (
        np.where(asked, reports[theirs], reports[own]),
        np.where(asked[:, None], pair_rates[theirs], pair_rates[own]),
        reports[own] * asked,
    )
