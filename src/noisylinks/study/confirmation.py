"""A specification's estimates against a dense refit with linearmodels."""

from dataclasses import replace
from typing import Any

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import CheckError, IdentificationError
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.rank import TOLERANCE as COLLINEAR
from noisylinks.method.rank import separate
from noisylinks.method.refusals import MIN_GROUPS
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.output.cells import Cells
from noisylinks.output.nouns import capitalised
from noisylinks.study.crosscheck import MAX_GROUP, refit, uncovered
from noisylinks.study.dense.effects import effect_labels

TOLERANCE = 1e-8
# Users' variables can have any scale, so their gaps are in standard errors.
RELATIVE_TOLERANCE = 1e-5
# The dense work grows with the square of the groups, and of their sizes.
_MAX_GROUPS, _MAX_NODES, _MAX_PAIRS, _MAX_CELLS = 150, 12_000, 12_000_000, 600
NOT_CHECKED = "The estimates were not cross-checked with linearmodels."


def confirm(fits: dict[str, Estimate], cells: Cells, relative: bool) -> dict[str, Any]:
    """The largest gaps by column, and a note on what was compared. An error if one is too large."""
    sample = fits["ols"].sample
    chosen, groups = _affordable_groups(sample), len(sample.group_sizes)
    whole = len(chosen) == groups
    try:
        if reason := next(filter(None, map(uncovered, fits.values())), ""):
            raise IdentificationError(f"{capitalised(reason)}.")
        if len(chosen) < MIN_GROUPS:
            raise IdentificationError("The groups have too many fixed effects for dummies.")
        compared = fits if whole else _on_some_groups(fits, chosen)
    except IdentificationError as obstacle:
        return {"whole": False, "note": f"{NOT_CHECKED} {obstacle}"}
    gaps = {c: _gaps(c, fit, cells if whole else None, relative) for c, fit in compared.items()}
    part = f" on {len(chosen):,} of the {groups:,} groups, since all would take too long"
    note = "A dense refit with linearmodels confirms every column of estimates"
    return gaps | {"whole": whole, "note": f"{note}." if whole else f"{note}{part}."}


def _on_some_groups(fits: dict[str, Estimate], chosen: Array) -> dict[str, Estimate]:
    """At the whole sample's rates, which a few groups might not identify."""
    ols = fits["ols"]
    part = _with_estimable_covariates(ols.sample.of_groups(chosen))
    return {
        column: estimate(
            part,
            replace(fit.model, vcov="second_step", small_sample=False),
            replace(fit.rates, moments=None, influence=None),
        )
        for column, fit in fits.items()
    }


def _affordable_groups(sample: Arranged) -> Array:
    """All if possible. Otherwise some from all over the sample, passing over the largest."""
    sizes, group = sample.group_sizes, sample.regressed(sample.group)
    cells = np.zeros(len(sizes), int)
    for labels in effect_labels(sample)[0]:
        np.add.at(cells, group[np.unique(labels, return_index=True)[1]], 1)
    order = np.random.default_rng(0).permutation(len(sizes))
    pairs = sizes.astype(float) ** 2
    order = order[(sizes[order] <= MAX_GROUP) & (cells[order] <= _MAX_CELLS // 3)]
    within = (np.cumsum(sizes[order]) <= _MAX_NODES) & (np.cumsum(pairs[order]) <= _MAX_PAIRS)
    within &= np.cumsum(cells[order]) <= _MAX_CELLS
    return np.sort(order[within][:_MAX_GROUPS])


def _with_estimable_covariates(part: Arranged) -> Arranged:
    """A rare category may be absent from these groups."""
    x = part.regressed(part.covariates.values)
    centred = part.within_pairs.residual(x) if part.within.has_effects else x - x.mean(axis=0)
    lengths = np.linalg.norm(x, axis=0)
    keep = np.flatnonzero(separate(centred, centred.T @ centred, lengths, COLLINEAR)[1])
    names = tuple(part.covariates.names[k] for k in keep)
    return replace(part, covariates=Columns(part.covariates.values[:, keep], names))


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
        gaps[what] = float((np.abs(values - theirs[what]) / unit).max(initial=0))
        if not gaps[what] <= tolerance:
            raise CheckError(
                f"the {what} of column {column} are {gaps[what]:.2g} from "
                f"linearmodels', beyond {tolerance:g}. Look for nearly collinear variables, and "
                "centre any that vary little about a large mean. Otherwise report this as a fault."
            )
    return gaps
