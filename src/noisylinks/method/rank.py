"""Which columns of a cross-product matrix add nothing to the earlier ones."""

import numpy as np

from noisylinks.method.groups import Array

# The unexplained share of a column's sum of squares below which normal equations lose the answer.
TOLERANCE = 1e-10


def unit_scale(gram: Array) -> Array:
    """Column norms, with 1 for a column of zeros."""
    diagonal = np.diag(gram)
    return np.sqrt(np.where(diagonal > 0, diagonal, 1))


def dependent_columns(gram: Array) -> list[int]:
    scale = unit_scale(gram)
    rest = gram / scale / scale[:, None]
    try:
        if (np.diag(np.linalg.cholesky(rest)) ** 2 > TOLERANCE).all():
            return []
    except np.linalg.LinAlgError:
        pass  # singular: the elimination below finds where
    dependent = []
    for k in range(len(rest)):
        if rest[k, k] > TOLERANCE:
            rest -= np.outer(rest[k], rest[k] / rest[k, k])
        else:
            dependent.append(k)
    return dependent


def explained_by(gram: Array, column: int) -> Array:
    """The earlier columns that make up the first dependent `column`."""
    scale = unit_scale(gram)
    scaled = gram / scale / scale[:, None]
    weights = np.linalg.solve(scaled[:column, :column], scaled[:column, column])
    return np.flatnonzero(np.abs(weights) > 1e-6)
