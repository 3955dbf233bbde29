"""The instruments of one structural form, and their cross-products by cluster."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, listed
from noisylinks.method.groups import Groups, row_batches
from noisylinks.method.moments.excluded import excluded_instruments
from noisylinks.method.moments.forms import InstrumentReports
from noisylinks.method.moments.grams import Grams
from noisylinks.method.rank import TOLERANCE, separate, well_apart
from noisylinks.method.sample import Columns, Sample, per_sample

INTERCEPT = "Intercept"
_FAR = 30  # standard deviations from zero


@dataclass(frozen=True, eq=False)
class Instruments:
    """Z: the covariates and then the excluded instruments, demeaned under fixed effects.

    A column that the earlier ones nearly explain is held as its residual; see `rank.separate`.
    """

    names: tuple[str, ...]
    covariates: int  # how many of the first columns are X
    grams: Grams  # Z itself, and Z_s'Z_s
    zy: Array  # Z_s'y_s as [cluster, instrument]
    basis: Array  # Z is the columns as defined, the redundant ones included, times this
    redundant: tuple[str, ...] = ()

    @property
    def covariate_basis(self) -> Array:
        return self.basis[: self.covariates, : self.covariates]

    @property
    def separated(self) -> bool:
        """Whether some column is held as a residual."""
        return bool(np.count_nonzero(self.basis) > len(self.names))


def covariates(sample: Sample, fixed_effects: bool) -> Columns:
    values, names = sample.regressed(sample.covariates.values), sample.covariates.names
    if fixed_effects:
        return Columns(values, names)
    return Columns(np.column_stack([values, np.ones(len(values))]), (*names, INTERCEPT))


@per_sample
def instruments(
    sample: Sample, reports: InstrumentReports | None, peers: str, fixed_effects: bool, degree: bool
) -> Instruments:
    """Z = (X, HX), and H^2 X with contextual effects, from `reports`; with None, X alone."""
    values, names, count = _stacked(sample, reports, peers, fixed_effects, degree)
    y, groups, clusters = sample.regressed(sample.y), sample.row_groups, sample.row_clusters
    removed = _demean_in_place(values, groups) if fixed_effects else 0
    grams = Grams(values, clusters)
    lengths = np.sqrt(np.diag(grams.total) + removed)
    basis, kept = np.eye(len(names)), np.ones(len(names), bool)
    if not well_apart(grams.total, lengths):
        floor = 0 if _far_from_zero(sample, fixed_effects) else TOLERANCE
        basis, kept = separate(values, grams.total, lengths, floor)
        for k in np.flatnonzero(~kept[:count]).tolist():
            _refuse_covariate(names, k, basis[:, k] * grams.scale, fixed_effects)
        grams = Grams(values if kept.all() else values.compress(kept, axis=1), clusters)
    y = groups.demean(y) if fixed_effects else y
    zy = clusters.products(grams.values, y[:, None])[..., 0]
    redundant = tuple(compress(names, ~kept))
    return Instruments(tuple(compress(names, kept)), count, grams, zy, basis[:, kept], redundant)


def _stacked(
    sample: Sample, reports: InstrumentReports | None, peers: str, fixed_effects: bool, degree: bool
) -> tuple[Array, tuple[str, ...], int]:
    """A new matrix of the covariates and the excluded instruments, its names, and how many of its
    columns are covariates."""
    included = covariates(sample, fixed_effects)
    if reports is None:
        return included.values.astype(float), included.names, len(included.names)
    excluded = excluded_instruments(sample, reports, peers, degree)
    values = np.hstack([included.values, excluded.values])
    return values, included.names + excluded.names, len(included.names)


def _demean_in_place(values: Array, groups: Groups) -> Array:
    """Returns what each column loses of its sum of squares."""
    means = groups.mean(values)
    for batch in row_batches(len(values)):
        values[batch] -= means[groups.codes[batch]]
    return groups.sizes @ means**2


def _far_from_zero(sample: Sample, fixed_effects: bool) -> bool:
    """Whether some variable, like a year, lies far from zero for its spread.

    Its powers, products and sums over peers are then all but collinear, however exact they are.
    Without such a variable, that is the mark of a rounded total or share.
    """
    groups = sample.row_groups if fixed_effects else Groups(np.array([sample.nobs]))
    columns = sample.covariates.extended(sample.instruments).extended(
        sample.contextual or sample.instruments
    )
    for column in map(sample.regressed, columns.values.T):
        if column.min() < column.max() and np.linalg.norm(column) > _FAR * np.linalg.norm(
            groups.demean(column)
        ):
            return True
    return False


def _refuse_covariate(names: tuple[str, ...], k: int, parts: Array, fixed_effects: bool) -> None:
    """`parts` holds the length of each column's part in the combination that vanishes."""
    others = [names[j] for j in np.flatnonzero(np.abs(parts[:k]) > 1e-6 * parts[k])]
    if others:
        raise IdentificationError(
            f"The regressor {names[k]!r} is collinear with {listed(others)}"
            f"{' within groups' if fixed_effects else ''}. Leave one of them out."
        )
    reason = (
        "is constant within every group, so the fixed effects absorb it"
        if fixed_effects
        else "is zero in every row"
    )
    raise IdentificationError(f"The regressor {names[k]!r} {reason}. Leave it out.")
