"""The peer effect under assumed rates."""

from collections.abc import Sequence

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import only_means

COLUMNS = ("p0", "p1", "estimate", "std_error")


def assumed_rates(
    fit: Estimate, p0: Sequence[float] | None = None, p1: Sequence[float] | None = None
) -> Array:
    """One row of COLUMNS for each pair of rates, taken as known and alike in all measures.

    By default p0 runs from 0 to twice the fitted one, and p1 from 0 to 0.5, or past the fitted.
    A model of means, in which p1 plays no part, also gets finer steps of p0.
    """
    shape = fit.rates.by_measure().shape
    finer: list[tuple[float, float]] = []
    if p0 is None:
        # With no false links fitted, a tenth of the reported links sets the scale.
        sizes = fit.sample.group_sizes.astype(float)
        density = fit.sample.measures[0].nnz / (sizes @ (sizes - 1))
        fitted = fit.rates.by_measure()[..., 0].mean()
        middle = float(f"{min(fitted if fitted > 0 else density / 10, 0.24):.2g}")
        p0 = [0, middle, 2 * middle]
        if p1 is None and only_means(fit.sample):
            finer = [(middle * step / 4, 0) for step in (1, 2, 3, 5, 6, 7)]
    highest = fit.rates.by_measure()[..., 1].max()
    pairs = [(a, b) for a in p0 for b in (_missed_rates(highest, a) if p1 is None else p1)]
    rows = []
    for pair in pairs + finer:
        rates = np.broadcast_to(np.array(pair, float), shape)
        refit = fit.refit(method="adjusted", rates=rates, one_sided=False, vcov="cluster")
        rows.append([*pair, refit.params[0], refit.std_errors[0]])
    if not rows:
        raise InputError("Give at least one value each for p0 and p1.")
    return np.array(rows)


def _missed_rates(fitted: float, p0: float) -> list[float]:
    """Steps of 0.05. A fitted rate from 0.5 on is passed by two, as far as p0 + p1 < 1 allows."""
    rates = [step / 20 for step in range(11)]
    if fitted < rates[-1]:
        return rates
    rates += [step / 20 for step in range(11, int(20 * fitted) + 3) if step / 20 + p0 < 0.99]
    if rates[-1] <= fitted < 1 - p0:
        rates.append((fitted + 1 - p0) / 2)
    return rates
