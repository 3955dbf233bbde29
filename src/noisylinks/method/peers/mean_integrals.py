"""Linear-in-means weights in closed form.

1 / (1 + m) is the integral of (1 - u)^m over [0, 1], so a row-normalised link is
G_ij * integral of prod_{k != i, j} (1 - u G_ik) du. That is linear in each link, and putting the
independent, unbiased W_ik for G_ik solves the paper's system of 2^(n-1) equations.
"""

from functools import lru_cache

import numpy as np
from scipy.special import roots_legendre

from noisylinks.arrays import Array

_CHUNK = 2_000_000  # numbers held at once


@lru_cache(maxsize=16)
def _quadrature(points: int) -> tuple[Array, Array]:
    nodes, weights = roots_legendre(points)
    return (nodes + 1) / 2, weights / 2


def integrals(values: Array, counts: Array, left_out: int) -> Array:
    """Integrals of u^(left_out - 1) * prod_k (1 - u W_k) over all peers but one or two.

    A row has `counts[profile, slot]` peers whose W is `values[draw, slot]`. The result is indexed
    [draw, profile, slot], and by a second slot when two peers are left out. It is exact:
    Gauss-Legendre quadrature with n / 2 points integrates a polynomial of degree n - 1.
    """
    nodes, weights = _quadrature(int(counts.sum(axis=1).max()) // 2 + 1)
    draws, slots = values.shape
    factors = 1 - values[:, :, None] * nodes
    factors[factors == 0] = np.finfo(float).eps
    logs, negative = np.log(np.abs(factors)), (factors < 0).astype(float)
    kernel, present = weights / factors, counts > 0
    if left_out == 2:
        kernel = (kernel[:, :, None] * (nodes / factors)[:, None]).reshape(draws, slots**2, -1)
        present = present[:, :, None] & (counts[:, None, :] > np.eye(slots))
    parts = []
    step = max(_CHUNK // (draws * len(nodes)), 1)
    with np.errstate(over="ignore", invalid="ignore"):
        for start in range(0, len(counts), step):
            chunk = counts[start : start + step].astype(float)
            product = np.exp(chunk @ logs)
            product *= 1 - 2 * ((chunk @ negative).astype(np.int64) & 1)
            parts.append(product @ kernel.transpose(0, 2, 1))
    return np.where(present, np.concatenate(parts, axis=1).reshape(draws, *present.shape), 0)
