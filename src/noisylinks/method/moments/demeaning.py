"""The fixed-effects correction for the paper's model with one unsymmetrized measure.

Row i's instrument H'X holds none of i's own reports, but its group mean does, and so does i's
error. Demeaning therefore shifts the moment by (1/n) sum_ij a_ij Cov(H_ij, (W v)_i), where a_ij is
the change in the group's total instrument when H_ij goes from 0 to 1. This adds an unbiased
estimate of that shift to Z'W v.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.forms import Form
from noisylinks.method.moments.instruments import Instruments
from noisylinks.method.moments.paper_instruments import sources
from noisylinks.method.moments.regression import Regression
from noisylinks.method.moments.regressors import peer_values
from noisylinks.method.peers.sums import PaperKind
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged

# a_ij = sum over parts of left_i * right_j * among_ij, for the instruments from `offset` on.
_Part = tuple[int, Array, Array, sparse.csr_array | None]


def _parts(
    sample: Arranged, reverse: sparse.csr_array, near: Columns, far: Columns | None
) -> Iterator[_Part]:
    in_rows = np.ones(len(sample.y)) if sample.rows is None else sample.rows.astype(float)
    yield 0, near.values, in_rows, None
    if far is None:
        return
    # H_ij is the first or the second step of a path of two; neither may return to its start.
    offset, source, ones = len(near.names), far.values, np.ones(len(sample.y))
    yield offset, source, reverse.T @ in_rows, None
    yield offset, -source * in_rows[:, None], ones, reverse
    yield offset, reverse @ source, in_rows, None
    for k, column in enumerate(source.T):
        yield offset + k, -ones[:, None], in_rows * column, reverse


def demeaning_correction(
    sample: Arranged, form: Form, regression: Regression, z: Instruments, strata: Strata
) -> Summand:
    """The summand that makes Z'(y - R theta) zero on average. n is the group's number of rows.

    For sums and the instrument H'x it is (D / n) sum_ij x_i (W_ij^2 - W_ij) v_j, over rows i and
    j.
    """
    reports, kind, groups = form.peers, regression.terms[0].kind, sample.row_groups
    assert isinstance(kind, PaperKind)
    lagged, cross = peer_values(sample, regression.terms), None
    near, far = sources(sample, form.instruments, regression)
    sizes = groups.spread(groups.sizes)[:, None]
    for offset, left, right, among in _parts(sample, form.instruments.links, near, far):
        sums = kind.covariance_sums(reports, right, lagged, among)
        if cross is None:
            cross = np.zeros((len(strata.cluster), sums.shape[1], len(z.basis), lagged.shape[1]))
        start = z.covariates + offset
        cross[:, :, start : start + left.shape[1]] += strata.products(
            sample.regressed(left) / sizes, sums
        )
    assert cross is not None
    if z.separated or z.redundant:
        cross = z.basis.T @ cross
    weights = partial(kind.covariance_weights, kind.profiles(reports))
    return Summand(reports, strata, cross, weights, list(range(lagged.shape[1])))
