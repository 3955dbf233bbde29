"""Two forms as one equation, in which some instruments serve both."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.groups import Partition
from noisylinks.method.moments.equations import Equation
from noisylinks.method.moments.grams import Grams
from noisylinks.method.moments.instruments import Instruments
from noisylinks.method.rank import full_rank


def with_shared_covariates(first: Equation, second: Equation) -> Equation:
    """A covariate is one instrument for both forms, not one for each, as in the printed tables."""
    covariates = first.z.covariates
    names = first.z.names + second.z.names[covariates:]
    every, of_first = np.eye(len(names)), np.s_[covariates : len(first.z.names)]
    pairs = [(first, every[: of_first.stop].copy()), (second, np.delete(every, of_first, 0))]
    for form, place in pairs:
        # What `rank.separate` took of X from an excluded instrument matters here: put it back.
        taken = np.linalg.solve(form.z.covariate_basis, form.z.basis[:covariates, covariates:])
        place[:covariates] -= taken @ place[covariates:]
    pooled = _as_one(pairs, names)
    if not full_rank(pooled.z.grams.total):
        raise IdentificationError(
            "With stacked_covariates='shared' the instruments are collinear. Use 'separate'."
        )
    return pooled


def with_one_first_stage(first: Equation, second: Equation) -> Equation:
    """For the two ends of one measure, whose forms mirror each other.

    With a first stage each, the form whose peer term came out larger by chance would weigh more,
    which pulls the estimate toward zero. The dummies of fixed effects stay each form's own.
    """
    forms, dummies = (first, second), first.z.dummies
    kept = [form.z.basis.any(axis=1) for form in forms]  # of the instruments as defined
    # Both are held as the first form holds its own. One that a form has lost is 0 in its rows.
    common = np.eye(len(first.z.basis))
    common[:, kept[0]] = first.z.basis
    common = common[:, kept[0] | kept[1]]
    pairs, names = [], dict[int, str]()
    for form, own, others_dummies in zip(forms, kept, (dummies, 0), strict=True):
        place = linalg.solve_triangular(form.z.basis[own], common[own])
        pairs.append((form, np.insert(place, [others_dummies] * dummies, 0, axis=1)))
        names |= dict(zip(np.flatnonzero(own), form.z.names, strict=True))
    return _as_one(pairs, first.z.names[:dummies] + tuple(names[k] for k in sorted(names)))


def _as_one(pairs: list[tuple[Equation, Array]], names: tuple[str, ...]) -> Equation:
    """Each form comes with the matrix that takes its instruments to the common ones.

    These begin with the first form's dummies, the second's, and the covariates.
    """
    first = pairs[0][0]
    dummies, clusters = first.z.dummies, first.z.grams.clusters
    covariates = dummies + first.z.covariates
    values = np.vstack([form.z.grams.values @ place for form, place in pairs])
    grams = Grams(values, Partition.of(np.tile(clusters.codes, 2), clusters.count))
    zy = np.add(*(form.zy @ place for form, place in pairs))
    basis = np.eye(len(names))
    basis[dummies:covariates, dummies:covariates] = first.z.covariate_basis
    outcome = np.tile(first.z.outcome, 2)
    z = Instruments(names, covariates, grams, outcome, zy, basis, dummies=2 * dummies)
    # With row weights, the dummies are among the columns that vary with the rates.
    added = 0 if first.fixed else dummies
    terms = first.varying + first.fixed - first.z.covariates
    summands = tuple(
        replace(
            each,
            cross=place.T @ each.cross,
            columns=[column + added * (column >= gap) for column in each.columns],
        )
        for (form, place), gap in zip(pairs, (terms + dummies, terms), strict=True)
        for each in form.summands
    )
    return Equation(z, summands, first.varying + added, zy, first.fixed + dummies - added)
