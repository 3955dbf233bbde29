"""Columns that add little or nothing to the earlier ones."""

import numpy as np
from scipy import linalg

from noisylinks.arrays import Array

# The unexplained share of a column's sum of squares below which normal equations lose the answer.
TOLERANCE = 1e-10
_WELL_APART = 1e-6  # the same share, above which they lose no digit that is ever printed
_ROUNDING = 1e-13  # of a column's length before demeaning


def unit_scale(gram: Array) -> Array:
    """Column norms, with 1 for a column of zeros."""
    diagonal = np.diag(gram)
    return np.sqrt(np.where(diagonal > 0, diagonal, 1))


def solve_scaled(gram: Array, right: Array) -> Array:
    scale = unit_scale(gram)[:, None]
    return np.linalg.solve(gram / scale / scale.T, right / scale) / scale


def full_rank(gram: Array, share: float = TOLERANCE) -> bool:
    """Whether the earlier columns leave more than `share` of each column unexplained."""
    scale = unit_scale(gram)
    try:
        return bool((np.diag(np.linalg.cholesky(gram / scale / scale[:, None])) ** 2 > share).all())
    except np.linalg.LinAlgError:
        return False


def well_apart(gram: Array, lengths: Array) -> bool:
    """Whether the columns need no `separate`. `lengths` are their norms before demeaning."""
    return bool((np.diag(gram) > (_ROUNDING * lengths) ** 2).all()) and full_rank(gram, _WELL_APART)


def separate(values: Array, gram: Array, lengths: Array, floor: float) -> tuple[Array, Array]:
    """Replace, in place, each column that the earlier ones nearly explain by its residual.

    That changes neither the span nor the fit, and is done on the rows, where a residual is known
    to twice as many digits as in `gram`. Returns B, such that the new values are the old ones
    times B, and which columns are kept. A column is lost if its residual is mere rounding, or
    under the share `floor` of its sum of squares; its column of B says what makes it up.
    """
    gram, width = gram.copy(), len(gram)
    basis, factor, kept = np.eye(width), np.zeros((width, width)), np.zeros(width, bool)
    for k in range(width):
        least, rank = floor * gram[k, k], kept.sum()
        while gram[k, k] > max(least, (_ROUNDING * lengths @ np.abs(basis[:, k])) ** 2):
            lower = factor[:rank, :rank]
            row = linalg.solve_triangular(lower, gram[kept, k], lower=True) if rank else np.zeros(0)
            rest = gram[k, k] - row @ row
            if rest > _WELL_APART * gram[k, k]:
                factor[rank, : rank + 1], kept[k] = np.append(row, np.sqrt(rest)), True
                break
            weights = np.zeros(width)
            weights[kept] = linalg.solve_triangular(lower.T, row)
            basis[:, k] -= basis @ weights
            values[:, k] -= values[:, :k] @ weights[:k]
            gram[k] = gram[:, k] = values[:, k] @ values
    return basis, kept
