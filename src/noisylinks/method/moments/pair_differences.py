"""Fixed effects removed by differences between rows, for any peer terms.

Row i's instrument is z*_i = (1/n) sum_k s_k (z_i - z_k), over the n rows of its group. The sum of
z*_i s_i is then exactly 0, so the group effect cancels whatever the row weights s are. With one
measure, k's reports are in k's error and in i's instrument, so each difference leaves out the link
between i and k. Only linked pairs differ from plain demeaning.
"""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import LazyRows
from noisylinks.method.moments.forms import Form
from noisylinks.method.moments.regression import Regression
from noisylinks.method.moments.term_instruments import lags
from noisylinks.method.surveys.arranged import Arranged


def differenced(sample: Arranged, z: Array, weights: Array, change: Array | None) -> LazyRows:
    """z* as [row, instrument], for s = `weights`. `change` is added to the last instruments."""
    groups = sample.row_groups
    of_weights, of_products = groups.mean(weights)[:, None], groups.mean(z, weights)

    def build(rows: slice | Array) -> Array:
        group = groups.codes[rows]
        part = z[rows] * of_weights[group]
        part -= of_products[group]
        if change is not None:
            part[:, -change.shape[1] :] += change[rows]
        return part

    return LazyRows(z.shape, build)


def links_left_out(sample: Arranged, form: Form, regression: Regression, weights: Array) -> Array:
    """What leaving out each pair's link adds to the excluded instruments' z*."""
    s = np.zeros((len(sample.y), 1))
    s[slice(None) if sample.rows is None else sample.rows, 0] = weights
    parts = []
    for lag in lags(sample, form, regression):
        (level, slope), links = lag.without_one_link(), lag.links
        change = slope * (links @ (s * lag.values)) - lag.values * (links.T @ (s * slope))
        if level is not None:
            change += level * (links @ s) - links.T @ (s * level)
        parts.append(sample.regressed(change))
    groups = sample.row_groups
    return np.hstack(parts) / groups.spread(groups.sizes)[:, None]
