"""Columns that are the outcome again, and would be taken as exogenous under their own names."""

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.method.sample import Columns, Sample

_ROWS = 5000  # which settle the matter as well as a million
_EXACT = 1e-6  # of the outcome's variance; a copy may be in single precision
_NO_ACCIDENT = 30  # spare rows, or steps that all go the same way
_REMEDY = (
    "Its sum or mean over peers needs instruments, and it cannot serve as one. For a peer term of "
    "the outcome, write the outcome as it stands before the ~."
)


def doubt_outcome_copies(sample: Sample) -> list[str]:
    """An exact copy is refused, and a log, a rank or a cut of the outcome draws a warning."""
    given = [sample.contextual, sample.multipliers]
    if sample.instruments is not sample.covariates:
        given.append(sample.instruments)
    if not (blocks := [block for block in given if block is not None and block.names]):
        return []
    complete = np.isfinite(sample.y) & (True if sample.incomplete is None else ~sample.incomplete)
    rows = np.flatnonzero(complete)[:_ROWS]
    values = np.hstack([block.values[rows] for block in blocks])
    known = np.isfinite(values).all(axis=1)
    rows, names = rows[known], tuple(name for block in blocks for name in block.names)
    suspects = Columns(values[known], names)
    y, group = sample.y[rows], np.searchsorted(np.cumsum(sample.group_sizes), rows, "right")
    if copies := _exact_parts(y, sample.covariates.values[rows], suspects, group):
        raise InputError(f"{listed(copies)} is the outcome in another form. {_REMEDY}")
    return [
        f"{name!r} moves in step with the outcome, and may be the outcome in another form. "
        f"If so, the estimate is biased. {_REMEDY}"
        for name, column in zip(names, suspects.values.T, strict=True)
        if _in_step(y, column, group)
    ]


def _exact_parts(y: Array, covariates: Array, suspects: Columns, group: Array) -> list[str]:
    """Those that, with the covariates, add up to the outcome within groups."""
    table = pd.DataFrame(np.column_stack([y, covariates, suspects.values]))
    if len(table) - len(np.unique(group)) < table.shape[1] + _NO_ACCIDENT:
        return []
    within = (table - table.groupby(group).transform("mean")).to_numpy()
    sizes = np.linalg.norm(within, axis=0)
    within = within / np.where(sizes > 0, sizes, 1)
    own = 1 + covariates.shape[1]
    rest = np.column_stack([within[:, 0], within[:, own:]])
    rest -= within[:, 1:own] @ np.linalg.lstsq(within[:, 1:own], rest, rcond=None)[0]
    rest[:, np.linalg.norm(rest, axis=0) < _EXACT] = 0  # what the covariates span
    left, others = rest[:, 0], rest[:, 1:]
    slopes = np.linalg.lstsq(others, left, rcond=None)[0]
    if np.sum((left - others @ slopes) ** 2) >= _EXACT * (left @ left):
        return []
    parts = np.abs(slopes) * np.linalg.norm(others, axis=0) / np.linalg.norm(left)
    return [name for name, part in zip(suspects.names, parts, strict=True) if part > 0.01]


def _in_step(y: Array, column: Array, group: Array) -> bool:
    """Whether in each group one is a rising or a falling function of the other."""
    for first, second in ((y, column), (column, y)):
        order = np.lexsort((first, group))
        inside = np.diff(group[order]) == 0
        across, steps = (np.diff(each[order])[inside] for each in (first, second))
        moves = steps[steps != 0]
        one_way = abs(np.sign(moves).sum()) == len(moves) >= _NO_ACCIDENT
        if one_way and not steps[across == 0].any():
            return True
    return False
