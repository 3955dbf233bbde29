"""The instruments of one structural form, and their cross-products by cluster."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, listed
from noisylinks.method.groups import row_batches
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.grams import Grams
from noisylinks.method.rank import TOLERANCE, separate, solve_scaled, well_apart
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import weights_rows
from noisylinks.method.within import Within

INTERCEPT = "Intercept"
# In standard deviations from zero. From there on, a variable's fourth power is within TOLERANCE of
# a combination of its lower ones.
_FAR = 30


@dataclass(frozen=True, eq=False)
class Instruments:
    """Z: any dummies of fixed effects, the covariates, and then the excluded instruments.

    They are as `Within.transform` leaves them. A column that the earlier ones nearly explain is
    held as its residual; see `rank.separate`.
    """

    names: tuple[str, ...]
    covariates: int  # how many of the first columns are regressors too
    grams: Grams  # Z itself, and Z_s'Z_s
    outcome: Array  # y, demeaned under fixed effects
    zy: Array  # Z_s'y_s as [cluster, instrument]
    basis: Array  # Z is the columns as defined, the redundant ones included, times this
    redundant: tuple[str, ...] = ()
    dummies: int = 0  # how many of the covariates they are

    @property
    def covariate_basis(self) -> Array:
        return self.basis[: self.covariates, : self.covariates]

    @property
    def separated(self) -> bool:
        """Whether some column is held as a residual."""
        return bool(np.count_nonzero(self.basis) > len(self.names))

    def of_columns(self, kept: slice | Array) -> "Instruments":
        """Some of the columns, if all are as they were defined."""
        names = tuple(np.array(self.names, object)[kept])
        grams, basis = self.grams.of_columns(kept), np.eye(len(names))
        return replace(self, names=names, grams=grams, zy=self.zy[:, kept], basis=basis)


def covariates(sample: Arranged) -> Columns:
    values, names = sample.regressed(sample.covariates.values), sample.covariates.names
    if sample.within.has_effects:
        return Columns(values, names)
    return Columns(np.column_stack([values, np.ones(len(values))]), (*names, INTERCEPT))


def instruments(sample: Arranged, form: Form | None) -> Instruments:
    """Z = (X, the excluded instruments of `form`); with None, X alone."""
    key = "instruments", form and form.instruments_key
    if key not in sample.memo:
        sample.memo[key] = _instruments(sample, form)
    return sample.memo[key]


def _instruments(sample: Arranged, form: Form | None) -> Instruments:
    within, clusters = (form or sample).within, sample.row_clusters
    values, names, count = _side_by_side(sample, form)
    removed = within.transform(values)
    grams = Grams(values, clusters)
    lengths = np.sqrt(np.diag(grams.total) + removed)
    basis, kept = np.eye(len(names)), np.ones(len(names), bool)
    if not well_apart(grams.total, lengths):
        floor = 0 if _far_from_zero(sample) else TOLERANCE
        basis, kept = separate(values, grams.total, lengths, floor)
        for k in np.flatnonzero(~kept[:count]).tolist():
            _refuse_covariate(names, k, basis[:, k] * grams.scale, within)
        grams = Grams(values if kept.all() else values.compress(kept, axis=1), clusters)
    y = sample.regressed(sample.y).astype(float)
    within.transform(y[:, None])
    zy = clusters.products(grams.values, y[:, None])[..., 0]
    names, redundant = (tuple(compress(names, which)) for which in (kept, ~kept))
    return Instruments(
        names, count, grams, y, zy, basis[:, kept], redundant, len(within.dummy_names)
    )


def _side_by_side(sample: Arranged, form: Form | None) -> tuple[Array, tuple[str, ...], int]:
    """A new matrix of all instruments, its names, and how many of its columns are covariates."""
    within, parts = (form or sample).within, [covariates(sample)]
    if within.dummies is not None:
        parts.insert(0, Columns(within.dummies, within.dummy_names))
    count = sum(len(part.names) for part in parts)
    if form is not None:
        parts += [Columns(sample.regressed(lag.columns()), lag.names) for lag in form.lags(sample)]
    names = tuple(name for part in parts for name in part.names)
    values = np.empty((sample.nobs, len(names)))
    for batch in row_batches(len(values)):  # which stay in the processor's cache
        np.concatenate([part.values[batch] for part in parts], axis=1, out=values[batch])
    del parts
    # With row weights the changes depend on the rates, and are left to the equation.
    if form is not None and not weights_rows(form.terms):
        changes = form.instrument_changes(sample, np.ones(sample.nobs))
        if changes is not None:
            values[:, count:] += changes
    return values, names, count


def _far_from_zero(sample: Arranged) -> bool:
    """Whether some variable, like a year, lies far from zero for its spread.

    Its powers, products and sums over peers are then all but collinear, however exact they are.
    Without such a variable, that is the mark of a rounded total or share.
    """
    columns = sample.covariates.extended(sample.exogenous)
    return any(
        np.ptp(each) > 0
        and np.linalg.norm(each) > _FAR * np.linalg.norm(sample.within.centred(each))
        for each in map(sample.regressed, columns.values.T)
    )


def _on_covariates(z: Instruments) -> tuple[Array, Array]:
    """X'y, and the outcome's coefficients on X."""
    own, products = slice(z.covariates), z.zy.sum(axis=0)
    return products[own], solve_scaled(z.grams.total[own, own], products[own, None])[:, 0]


def explained_share(z: Instruments) -> float:
    """What the covariates explain of the outcome's variance within the fixed effects."""
    return float(
        1 - (z.outcome @ z.outcome - np.dot(*_on_covariates(z))) / len(z.outcome) / z.outcome.var()
    )


def check_outcome_is_unexplained(z: Instruments, within: Within) -> None:
    """The covariates must leave something of the outcome to explain."""
    own, grams, y = slice(z.covariates), z.grams, z.outcome
    names, slopes = z.names[own], _on_covariates(z)[1]
    # The share loses half of the digits, so only the rows can tell an exact fit from a close one.
    if explained_share(z) < 0.99 and y.var() > 1e-6 * y.mean() ** 2:
        return
    residuals = y - grams.values[:, own] @ slopes
    if residuals @ residuals > TOLERANCE * len(y) * y.var():
        return
    parts = np.abs(z.covariate_basis @ slopes) * grams.values[:, own].std(axis=0)
    culprits = [name for name, part in zip(names, parts, strict=True) if part > 1e-4 * y.std()]
    raise IdentificationError(
        f"The outcome is fitted exactly by {listed(culprits or names)}"
        f"{within.where}, which leaves nothing for peers to explain. "
        "If one of these is the outcome in another form, leave it out."
    )


def _refuse_covariate(names: tuple[str, ...], k: int, parts: Array, within: Within) -> None:
    """`parts` holds the length of each column's part in the combination that vanishes."""
    others = dict.fromkeys(names[j] for j in np.flatnonzero(np.abs(parts[:k]) > 1e-6 * parts[k]))
    if others:
        raise IdentificationError(
            f"The regressor {names[k]!r} is collinear with {listed(others)}"
            f"{within.where}. Leave one of them out."
        )
    reason = (
        f"is constant within every {within.unit}, so the fixed effects absorb it"
        if within.absorbs
        else "is zero in every row"
    )
    raise IdentificationError(f"The regressor {names[k]!r} {reason}. Leave it out.")
