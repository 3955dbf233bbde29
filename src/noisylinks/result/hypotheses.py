"""From restrictions as users write them to a matrix."""

from collections.abc import Sequence

import numpy as np
from formulaic.utils.constraints import LinearConstraints

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed, nearest
from noisylinks.options.declare import as_list


def restrictions(written: str | Sequence[str], names: Sequence[str]) -> tuple[Array, Array]:
    """R and r of R theta = r. A coefficient's name by itself says that it is zero."""
    texts = as_list(written)
    if not texts or not all(isinstance(text, str) and text.strip() for text in texts):
        raise InputError('Give a restriction as text, or several in a list, as in "x1 = x2".')
    matrices, values = zip(*(_one_text(text, names) for text in texts), strict=True)
    return np.vstack(matrices), np.concatenate(values)


def _one_text(text: str, names: Sequence[str]) -> tuple[Array, Array]:
    if text in names:
        return np.eye(len(names))[[names.index(text)]], np.zeros(1)
    try:
        found = LinearConstraints.from_spec(text, variable_names=list(names))
    except KeyError as error:
        raise InputError(
            f"The restriction {text!r} has no coefficient {error.args[0]!r}; the nearest is "
            f"{nearest(error.args[0], names)!r}. Put a name with brackets or signs in `backticks`."
        ) from None
    except Exception as error:  # formulaic raises errors of many types
        raise InputError(
            f"Cannot read the restriction {text!r}. It must be linear in the coefficients "
            f"{listed(names)}, each in `backticks` if it has brackets or signs, as in "
            '"`peer_any(t)` + 2 * x = 0".'
        ) from error
    matrix, values = (
        np.array(found.constraint_matrix, float),
        np.array(found.constraint_values, float),
    )
    if not (matrix.any(axis=1).all() and np.isfinite(matrix).all() and np.isfinite(values).all()):
        raise InputError(f"The restriction {text!r} involves no coefficient, or divides by zero.")
    return matrix, values
