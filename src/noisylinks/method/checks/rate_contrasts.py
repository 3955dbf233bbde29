"""Whether the rates differ between two sets of pairs: by the group's size, or by treatment."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from noisylinks.arrays import Array
from noisylinks.method.estimator import Estimate
from noisylinks.method.groups import lies_within
from noisylinks.method.model import only_means
from noisylinks.method.rates.closed_form import (
    admissible,
    group_moments,
    influence_on_rates,
    solve_rates,
)
from noisylinks.method.rates.pairs import PAIRS
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.sizes import class_names, size_classes

_LEVEL = 0.01  # for all the comparisons of one kind together
_MATERIAL = 0.05  # the share of a node's reported links that the difference amounts to
# The pairs that are set against all others, as [treatment of the one who names, of the one named].
_OF_TREATED = {
    "to": np.array([[0, 1], [0, 1]]),
    "from": np.array([[0, 0], [1, 1]]),
    "between": np.array([[0, 0], [0, 1]]),
}


class RateContrast(NamedTuple):
    pvalue: float
    rate: str
    values: tuple[float, float]
    classes: tuple[str, str]  # where each holds, as the end of a sentence


def size_contrast(fit: Estimate) -> RateContrast | None:
    """Between the smallest and the largest groups."""
    sample, model = fit.sample, fit.model
    classes = size_classes(sample.group_sizes)
    if not classes.any():
        return None
    by_group = group_moments(sample, model.unknown, model.rate_weights)
    ends = [by_group * (classes == k).reshape(-1, 1, 1, 1, 1) for k in (0, classes.max())]
    names = class_names(sample.group_sizes, classes)
    found = list(_contrasts(fit, sample, ends, (f"in {names[0]}", f"in {names[-1]}")))
    return _surest([c for c in found if c.rate == "p0" or not only_means(sample)], 2)


def treatment_contrast(fit: Estimate, sample: Arranged, variable: str) -> RateContrast | None:
    """Between the pairs with a yes in `variable` and the rest. `sample` may be some groups."""
    treated, width = (sample.exogenous[variable] == 1).astype(int), len(sample.category_names)
    if lies_within(sample.categories, treated):  # the rates already vary with it
        return None
    if sample.same is not None and lies_within(treated, sample.same):  # they cannot
        return None
    split = replace(
        sample, category=2 * sample.categories + treated, category_names=("",) * 2 * width
    )
    by_arm = group_moments(split, fit.model.unknown, "paper").reshape(-1, width, 2, width, 2, 2, 4)
    found: list[RateContrast] = []
    for word, pairs in _OF_TREATED.items():
        sets = [np.einsum("gasbtfc,st->gabfc", by_arm, each) for each in (pairs, 1 - pairs)]
        where = f"{word} nodes with a yes in {variable!r}", "elsewhere"
        found += _contrasts(fit, sample, sets, where)
    return _surest(found, 2 * len(_OF_TREATED))


def _surest(found: list[RateContrast], comparisons: int) -> RateContrast | None:
    return min((each for each in found if each.pvalue < _LEVEL / comparisons), default=None)


def _contrasts(
    fit: Estimate, sample: Arranged, by_group: list[Array], classes: tuple[str, str]
) -> Iterator[RateContrast]:
    """Of each rate that differs by enough to matter, between two sets' moments."""
    one_sided, measures = fit.model.one_sided, fit.rates.measures
    moments = [sample.group_clusters.sum(each) for each in by_group]
    totals = np.array([each.sum(axis=0) for each in moments])
    values = solve_rates(totals, one_sided)
    # The pairs of categories that both sets can estimate, weighted by the rarer side.
    weights = (totals[..., PAIRS].sum(axis=-1) * admissible(values, totals)).min(axis=0)
    clusters = min(np.count_nonzero(each[..., PAIRS].any(axis=(1, 2, 3))) for each in moments)
    if not weights.any() or clusters < 3:
        return

    def pooled(by_pair: Array) -> Array:
        """[..., (p0, p1)] from [..., a, b, NAMES], as the mean over pairs and measures."""
        mean = np.average(by_pair[..., weights > 0, :], axis=-2, weights=weights[weights > 0])
        return np.mean([mean[..., 2 + 2 * t : 4 + 2 * t] for t in range(measures)], axis=0)

    first, second = pooled(values)
    of_first, of_second = (pooled(influence_on_rates(each, one_sided)) for each in moments)
    errors = np.linalg.norm(of_second - of_first, axis=0) * np.sqrt(clusters / (clusters - 1))
    reported = totals[1, ..., :2].sum() / 2 / totals[1, ..., PAIRS].sum()
    for k, (rate, whole) in enumerate({"p0": reported, "p1": 1 - second[1]}.items()):
        gap = abs(second[k] - first[k])
        if gap > _MATERIAL * whole and errors[k] > 0:
            pvalue = 2 * special.stdtr(clusters - 1, -gap / errors[k])
            yield RateContrast(pvalue, rate, (first[k], second[k]), classes)
