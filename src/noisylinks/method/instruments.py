"""The instruments of one structural form, and their cross-products by group."""

from dataclasses import dataclass

import numpy as np

from noisylinks.errors import IdentificationError, listed
from noisylinks.method.forms import InstrumentReports
from noisylinks.method.groups import Array
from noisylinks.method.rank import dependent_columns, explained_by
from noisylinks.method.sample import Columns, Sample, per_sample

INTERCEPT = "Intercept"
_ROUNDING = 1e-24  # a share of a column's sum of squares that demeaning can leave behind


@dataclass(frozen=True, eq=False)
class Instruments:
    """The covariates and then the excluded instruments, demeaned under fixed effects."""

    values: Array
    names: tuple[str, ...]
    covariates: int
    zz: Array
    zy: Array


def covariates(sample: Sample, fixed_effects: bool) -> Columns:
    values, names = sample.regressed(sample.covariates.values), sample.covariates.names
    if fixed_effects:
        return Columns(values, names)
    return Columns(np.column_stack([values, np.ones(len(values))]), (*names, INTERCEPT))


def sources(sample: Sample, reports: InstrumentReports, peers: str, degree: bool) -> Columns:
    """The variables that a measure multiplies."""
    columns = sample.instruments
    if sample.contextual is not None:
        columns = columns.extended(sample.contextual)
    # H'X has to stay linear in H for its correction; the in-degree stands in for normalising.
    if degree or (reports.mirrored and peers != "sum"):
        columns = columns.extended(Columns(np.ones((len(sample.y), 1)), ("1",)))
    return columns


def _excluded(sample: Sample, reports: InstrumentReports, peers: str, degree: bool) -> Columns:
    source, links, symbol = sources(sample, reports, peers, degree), reports.links, reports.symbol

    def lag(values: Array) -> Array:
        if peers == "sum" or reports.mirrored:
            return links @ values
        return (links @ values) / np.maximum(np.diff(links.indptr), 1)[:, None]

    once = Columns(lag(source.values), tuple(f"{symbol} {name}" for name in source.names))
    if sample.contextual is None:
        return once
    twice = lag(once.values)
    if reports.mirrored:
        # A path that returns to its start uses the node's own reports, which are in its error.
        twice -= links.multiply(links.T).sum(axis=1)[:, None] * source.values
    return once.extended(Columns(twice, tuple(f"{symbol} {name}" for name in once.names)))


@per_sample
def instruments(
    sample: Sample, reports: InstrumentReports | None, peers: str, fixed_effects: bool, degree: bool
) -> Instruments:
    """Instruments built from `reports`; with None, the covariates alone."""
    included = covariates(sample, fixed_effects)
    parts, names = [included.values], included.names
    if reports is not None:
        excluded = _excluded(sample, reports, peers, degree)
        parts, names = [*parts, sample.regressed(excluded.values)], names + excluded.names
    values, y, groups = np.hstack(parts), sample.regressed(sample.y), sample.row_groups
    means = groups.mean(values)
    if fixed_effects:
        values -= groups.spread(means)
        y = groups.demean(y)
    zz = groups.products(values, values)
    total = zz.sum(axis=0)
    constant = np.diag(total) <= _ROUNDING * (groups.sizes @ means**2)
    values[:, constant] = zz[:, constant] = zz[:, :, constant] = 0
    count = len(included.names)
    _check_covariates(included.names, total[:count, :count], constant[:count], fixed_effects)
    zy = groups.products(values, y[:, None])[..., 0]
    return Instruments(values, names, count, zz, zy)


def _check_covariates(
    names: tuple[str, ...], gram: Array, constant: Array, fixed_effects: bool
) -> None:
    if constant.any():
        culprits = listed(name for name, flag in zip(names, constant, strict=True) if flag)
        reason = (
            "is constant within every group, so the fixed effects absorb it"
            if fixed_effects
            else "is zero in every row"
        )
        raise IdentificationError(f"The regressor {culprits} {reason}. Leave it out.")
    dependent = dependent_columns(gram)
    if dependent:
        others = listed(names[k] for k in explained_by(gram, dependent[0]))
        raise IdentificationError(
            f"The regressor {names[dependent[0]]!r} is collinear with {others}"
            f"{' within groups' if fixed_effects else ''}. Leave one of them out."
        )
