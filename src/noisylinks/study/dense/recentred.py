"""The recentred instruments of one group, a node at a time."""

from math import comb

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.peers.any_peer import ANY
from noisylinks.method.peers.kind import Kind
from noisylinks.study.dense.effects import shared_cells
from noisylinks.study.dense.group import DenseGroup


def recentred(group: DenseGroup, kind: Kind, variable: str) -> tuple[Array, Array]:
    """z [i], and the same without the link to k, as [i, k]."""
    sample, links = group.sample, group.other
    values = sample.exogenous[variable][group.nodes]
    labels = (sample.strata, sample.respondents, sample.filled)
    cell = shared_cells([each[group.nodes] for each in labels if each is not None])
    others = 1 - np.eye(len(links))
    alike = cell[:, None] == cell
    surprises = (values - (others * values) @ alike / np.maximum(others @ alike, 1)) * others
    if group.other_rates is not None:
        scale = 1 - group.other_rates.sum(axis=-1)
        whole = ((links - group.other_rates[..., 0] * group.targets) / scale * surprises).sum(
            axis=1
        )
        return whole, whole[:, None] - links / scale * surprises
    if kind is not ANY:
        total, names = (links * surprises).sum(axis=1), links.sum(axis=1)
        without = total[:, None] - links * surprises
        return total / kind.divisor(names), without / kind.divisor(names[:, None] - links)
    whole = np.array([_any(i, np.flatnonzero(row), cell, values) for i, row in enumerate(links)])
    without = np.tile(whole[:, None], len(links))
    for i, k in np.argwhere(links):
        without[i, k] = _any(i, np.setdiff1d(np.flatnonzero(links[i]), k), cell, values)
    return whole, without


def _any(node: int, named: Array, cell: Array, values: Array) -> float:
    chance = 1.0
    for label, count in zip(*np.unique(cell[named], return_counts=True), strict=True):
        pool = values[(cell == label) & (np.arange(len(cell)) != node)]
        chance *= comb(int((pool == 0).sum()), count) / comb(len(pool), count)
    return chance - (not values[named].any())
