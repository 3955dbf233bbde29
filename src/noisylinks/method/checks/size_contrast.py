"""Whether the rates differ between the smallest and the largest groups."""

from typing import NamedTuple

import numpy as np
from scipy import special

from noisylinks.arrays import Array
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import only_means
from noisylinks.method.rates.closed_form import (
    NAMES,
    admissible,
    group_moments,
    influence_on_rates,
    solve_rates,
)
from noisylinks.method.rates.pairs import PAIRS
from noisylinks.method.surveys.sizes import class_names, size_classes

_LEVEL = 0.005  # for each of the two rates
_MATERIAL = 0.05  # the share of a node's reported links that the difference amounts to


class SizeContrast(NamedTuple):
    rate: str
    values: tuple[float, float]
    classes: tuple[str, str]


def size_contrast(fit: Estimate) -> SizeContrast | None:
    """The rate that differs most surely, if one does so beyond noise and by enough to matter."""
    sample, model = fit.sample, fit.model
    classes = size_classes(sample.group_sizes)
    if not classes.any():
        return None
    by_group = group_moments(sample, model.unknown, model.rate_weights)
    ends = [classes == 0, classes == classes.max()]
    moments = [sample.group_clusters.sum(by_group * end.reshape(-1, 1, 1, 1, 1)) for end in ends]
    totals = np.array([each.sum(axis=0) for each in moments])
    values = solve_rates(totals, model.one_sided)
    # The pairs of categories that both classes can estimate, weighted by the rarer side.
    weights = (totals[..., PAIRS].sum(axis=-1) * admissible(values, totals)).min(axis=0)
    clusters = min(np.count_nonzero(each[..., PAIRS].any(axis=(1, 2, 3))) for each in moments)
    if not weights.any() or clusters < 3:
        return None

    def pooled(by_pair: Array) -> Array:
        """[..., (p0, p1)] from [..., a, b, NAMES], as the mean over pairs and measures."""
        mean = np.average(by_pair[..., weights > 0, :], axis=-2, weights=weights[weights > 0])
        first = NAMES.index("p0_1")
        return (mean[..., first : first + 2] + mean[..., first + 2 :]) / 2

    small, large = pooled(values)
    of_small, of_large = (pooled(influence_on_rates(each, model.one_sided)) for each in moments)
    errors = np.linalg.norm(of_large - of_small, axis=0) * np.sqrt(clusters / (clusters - 1))
    gaps = np.abs(large - small)
    statistics = np.divide(gaps, errors, out=np.zeros(2), where=errors > 0)
    reported = totals[1, ..., :2].sum() / 2 / totals[1, ..., PAIRS].sum()
    statistics *= gaps > _MATERIAL * np.array([reported, 1 - large[1]])
    k = 0 if only_means(sample) else int(statistics.argmax())  # p1 does not enter peer_mean()
    if statistics[k] <= special.stdtrit(clusters - 1, 1 - _LEVEL / 2):
        return None
    names = class_names(sample.group_sizes, classes)
    return SizeContrast(("p0", "p1")[k], (small[k], large[k]), (names[0], names[-1]))
