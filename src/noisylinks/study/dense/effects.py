"""The fixed effects as labels and dummies."""

import numpy as np
from scipy import linalg

from noisylinks.arrays import Array
from noisylinks.method.model import Model
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import weights_rows


def effect_labels(sample: Arranged) -> tuple[list[Array], list[Array]]:
    """Each row's label in the effects that lie within the groups, and in the others."""
    group, inside, across = sample.regressed(sample.group), list[Array](), list[Array]()
    for labels in map(sample.regressed, sample.every_effect.values()):
        nested = len(set(zip(labels, group, strict=True))) == len(set(labels))
        (inside if nested else across).append(labels)
    return inside, across


def shared_cells(inside: list[Array]) -> Array:
    """A label for the rows that share all these effects."""
    return np.unique(np.column_stack(inside), axis=0, return_inverse=True)[1].ravel()


def takes_differences(sample: Arranged, model: Model) -> bool:
    one_measure_or_mean = len(sample.measures) == 1 or weights_rows(model.terms(sample))
    return model.method == "adjusted" and one_measure_or_mean


def dummies(sample: Arranged, model: Model) -> tuple[Array, Array]:
    """Of the effects within the groups and of the others, less those that add nothing."""
    inside, across = effect_labels(sample)
    if inside and takes_differences(sample, model):
        inside = [shared_cells(inside)]
    none = np.empty((sample.nobs, 0))
    first, second = (
        np.hstack([none, *(labels[:, None] == np.unique(labels) for labels in side)])
        for side in (inside, across)
    )
    if len(inside) > 1:
        first = first[:, independent(none, first)]
    return first, second[:, independent(first, second)] if across else second


def independent(exogenous: Array, columns: Array) -> Array:
    """linearmodels refuses a column that adds nothing."""
    rest = columns - exogenous @ np.linalg.lstsq(exogenous, columns)[0]
    norms = np.linalg.norm(columns, axis=0)
    triangle, order = linalg.qr(rest / np.where(norms > 0, norms, 1), mode="r", pivoting=True)
    return np.sort(order[: len(triangle)][np.abs(np.diag(triangle)) > 1e-5])
