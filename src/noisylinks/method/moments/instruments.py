"""The instruments of one structural form, and their cross-products by cluster."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, listed
from noisylinks.method.groups import Groups, row_batches
from noisylinks.method.moments.forms import Form, InstrumentReports
from noisylinks.method.moments.grams import Grams
from noisylinks.method.moments.pair_differences import links_left_out
from noisylinks.method.moments.paper_instruments import paper_instruments
from noisylinks.method.moments.regression import Regression
from noisylinks.method.moments.term_instruments import term_instruments
from noisylinks.method.rank import TOLERANCE, separate, solve_scaled, well_apart
from noisylinks.method.sample import Columns, per_sample
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import in_paper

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
    outcome: Array  # y, demeaned under fixed effects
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


def covariates(sample: Arranged, fixed_effects: bool) -> Columns:
    values, names = sample.regressed(sample.covariates.values), sample.covariates.names
    if fixed_effects:
        return Columns(values, names)
    return Columns(np.column_stack([values, np.ones(len(values))]), (*names, INTERCEPT))


def follows_paper(form: Form, regression: Regression) -> bool:
    """Whether the instruments are `paper_instruments`, and not `term_instruments`."""
    return in_paper(regression.terms) and not form.by_witnesses


def instruments(sample: Arranged, form: Form | None, regression: Regression) -> Instruments:
    """Z = (X, the excluded instruments of `form`); with None, X alone."""
    if form is None:
        nothing = Columns(np.empty((sample.nobs, 0)), ())
        return _with_covariates(sample, lambda: nothing, regression.fixed_effects)
    if follows_paper(form, regression):
        return _of_paper(sample, form.instruments, regression)
    excluded = partial(_of_terms, sample, form, regression)
    return _with_covariates(sample, excluded, regression.fixed_effects)


@per_sample
def _of_paper(sample: Arranged, reports: InstrumentReports, regression: Regression) -> Instruments:
    """One measure's naive fit and the other's adjusted one share these."""
    excluded = partial(paper_instruments, sample, reports, regression)
    return _with_covariates(sample, excluded, regression.fixed_effects)


def _of_terms(sample: Arranged, form: Form, regression: Regression) -> Columns:
    excluded = term_instruments(sample, form, regression)
    # With row weights this depends on the rates, and is left to the equation.
    if form.instruments.mirrored and regression.fixed_effects and not regression.weighted:
        excluded.values[:] += links_left_out(sample, form, regression, np.ones(sample.nobs))
    return excluded


def _with_covariates(
    sample: Arranged, excluded: Callable[[], Columns], fixed_effects: bool
) -> Instruments:
    """`excluded` is called here, so that its columns are freed as soon as they are copied."""
    values, names, count = _stacked(covariates(sample, fixed_effects), excluded())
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
    return Instruments(tuple(compress(names, kept)), count, grams, y, zy, basis[:, kept], redundant)


def _stacked(included: Columns, excluded: Columns) -> tuple[Array, tuple[str, ...], int]:
    """A new matrix of both, its names, and how many of its columns are covariates."""
    values = np.hstack([included.values, excluded.values], dtype=float)
    return values, included.names + excluded.names, len(included.names)


def _demean_in_place(values: Array, groups: Groups) -> Array:
    """Returns what each column loses of its sum of squares."""
    means = groups.mean(values)
    for batch in row_batches(len(values)):
        values[batch] -= means[groups.codes[batch]]
    return groups.sizes @ means**2


def _far_from_zero(sample: Arranged, fixed_effects: bool) -> bool:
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


def check_outcome_is_unexplained(z: Instruments, fixed_effects: bool) -> None:
    """The covariates must leave something of the outcome to explain."""
    own, grams, y = slice(z.covariates), z.grams, z.outcome
    names, slopes = (
        z.names[own],
        solve_scaled(grams.total[own, own], z.zy.sum(axis=0)[own, None])[:, 0],
    )
    residuals = y - grams.values[:, own] @ slopes
    if residuals @ residuals > TOLERANCE * len(y) * y.var():
        return
    parts = np.abs(z.covariate_basis @ slopes) * grams.values[:, own].std(axis=0)
    culprits = [name for name, part in zip(names, parts, strict=True) if part > 1e-4 * y.std()]
    raise IdentificationError(
        f"The outcome is fitted exactly by {listed(culprits or names)}"
        f"{' within groups' if fixed_effects else ''}, which leaves nothing for peers to explain. "
        "If one of these is the outcome in another form, leave it out."
    )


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
