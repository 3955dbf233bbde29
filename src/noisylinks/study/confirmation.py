"""A specification's estimates against a dense refit with linearmodels."""

from dataclasses import replace
from typing import Any

import numpy as np

from noisylinks.errors import CheckError, IdentificationError
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.groups import Array
from noisylinks.method.rank import TOLERANCE as COLLINEAR
from noisylinks.method.rank import separate
from noisylinks.method.sample import Columns, Sample
from noisylinks.output.cells import Cells
from noisylinks.study.crosscheck import refit

TOLERANCE = 1e-8
# Users' variables can have any scale, so their gaps are in standard errors. linearmodels works on
# the raw normal equations, and loses digits where a covariate's mean dwarfs its spread.
RELATIVE_TOLERANCE = 1e-5
# The dense work grows with the square of the groups, and of their sizes.
_MAX_GROUPS, _MAX_NODES, _MAX_PAIRS = 150, 12_000, 12_000_000
_MIN_GROUPS = 3


def confirm(fits: dict[str, Estimate], cells: Cells, relative: bool) -> dict[str, Any]:
    """The largest gaps by column, and a note on what was compared. An error if one is too large."""
    sample = fits["ols"].sample
    chosen, groups = _affordable_groups(sample.group_sizes), len(sample.group_sizes)
    if len(chosen) == groups:
        gaps = {column: _gaps(column, fit, cells, relative) for column, fit in fits.items()}
        note = "A dense refit with linearmodels confirms every column of Table 4."
        return gaps | {"whole": True, "note": note}
    try:
        if len(chosen) < _MIN_GROUPS:
            raise IdentificationError("The groups are too large for dense matrices.")
        part = _with_estimable_covariates(sample.of_groups(chosen), fits["ols"].model.fixed_effects)
        refits = {column: _on_part(fit, part) for column, fit in fits.items()}
    except IdentificationError as reason:
        note = f"The estimates were not cross-checked, since no subset of groups serves. {reason}"
        return {"whole": False, "note": note}
    gaps = {column: _gaps(column, fit, None, relative) for column, fit in refits.items()}
    note = (
        f"The study is too large for a dense refit, so linearmodels confirms every column of "
        f"Table 4 on {len(chosen):,} of its {groups:,} groups."
    )
    return gaps | {"whole": False, "note": note}


def _affordable_groups(sizes: Array) -> Array:
    """All if possible. Otherwise some from all over the sample, passing over the largest."""
    order = np.random.default_rng(0).permutation(len(sizes))
    pairs = sizes.astype(float) ** 2
    order = order[pairs[order] <= _MAX_PAIRS / _MIN_GROUPS]
    within = (np.cumsum(sizes[order]) <= _MAX_NODES) & (np.cumsum(pairs[order]) <= _MAX_PAIRS)
    return np.sort(order[within][:_MAX_GROUPS])


def _with_estimable_covariates(part: Sample, fixed_effects: bool) -> Sample:
    """A rare category may be absent from these groups."""
    x = part.regressed(part.covariates.values)
    centred = part.row_groups.demean(x) if fixed_effects else x - x.mean(axis=0)
    lengths = np.linalg.norm(x, axis=0)
    keep = np.flatnonzero(separate(centred, centred.T @ centred, lengths, COLLINEAR)[1])
    names = tuple(part.covariates.names[k] for k in keep)
    return replace(part, covariates=Columns(part.covariates.values[:, keep], names))


def _on_part(fit: Estimate, part: Sample) -> Estimate:
    """At the whole sample's rates, which a few groups might not identify."""
    model = replace(fit.model, vcov="second_step", small_sample=False)
    return estimate(part, model, replace(fit.rates, moments=None, influence=None))


def _gaps(column: str, fit: Estimate, cells: Cells | None, relative: bool) -> dict[str, float]:
    """With `cells`, the numbers compared are the very ones that the tables report."""
    model = fit.model
    errors = fit.with_errors("second_step")
    held_fixed = replace(errors, model=replace(errors.model, small_sample=False)).std_errors
    ours: dict[str, Any] = {"estimates": fit.params, "errors": held_fixed}
    if cells is not None:
        ours["estimates"] = [cells["4", term, column, "estimate"] for term in fit.names]
        # linearmodels knows nothing of the first step, nor of resampling it.
        fixed = model.vcov == "second_step" or (
            model.vcov == "cluster" and fit.rates.influence is None
        )
        if model.vcov == "classical" or (fixed and not model.small_sample):
            ours["errors"] = [cells["4", term, column, "std_error"] for term in fit.names]
    ours["fitted"] = fit.fitted().ravel()
    theirs = refit(fit.sample, model, fit.rates.by_measure())
    spread = fit.sample.regressed(fit.sample.y).std()
    tolerance, gaps = RELATIVE_TOLERANCE if relative else TOLERANCE, {}
    for what, values in ours.items():
        unit = (spread if what == "fitted" else held_fixed) if relative else 1
        gaps[what] = float((np.abs(values - theirs[what]) / unit).max())
        if not gaps[what] <= tolerance:
            raise CheckError(
                f"the {what} of Table 4, column {column}, are {gaps[what]:.2g} from "
                f"linearmodels', beyond {tolerance:g}. Look for nearly collinear variables, and "
                "centre any that vary little about a large mean. Otherwise report this as a fault."
            )
    return gaps
