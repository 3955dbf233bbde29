"""Two-stage least squares from blocks, with each group's influence (the paper's Proposition 5)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from noisylinks.errors import IdentificationError
from noisylinks.method.blocks import Block
from noisylinks.method.groups import Array
from noisylinks.method.rank import dependent_columns, unit_scale
from noisylinks.method.rates import Rates
from noisylinks.method.stacking import Contrast


@dataclass(frozen=True, eq=False)
class Solution:
    blocks: Sequence[Block]
    rates: Rates
    contrast: Contrast | None
    params: Array
    normal: Array  # R'Z (Z'Z)^-1 Z'R
    bread: Array  # its inverse
    second_step: Array  # [group, parameter]: influence with the rates held fixed
    first_step: Array  # the influence that runs through the rates

    @property
    def influence(self) -> Array:
        return self.second_step + self.first_step


def solve_scaled(gram: Array, right: Array) -> Array:
    scale = unit_scale(gram)[:, None]
    return np.linalg.solve(gram / scale / scale.T, right / scale) / scale


def two_sls(blocks: Sequence[Block], rates: Rates, contrast: Contrast | None = None) -> Solution:
    zrs = [block.zr(rates.by_measure()) for block in blocks]
    totals = [zr.sum(axis=0) for zr in zrs]
    stages = [solve_scaled(block.gram, total) for block, total in zip(blocks, totals, strict=True)]
    with np.errstate(over="ignore", invalid="ignore"):
        normal = np.sum([a.T @ stage for a, stage in zip(totals, stages, strict=True)], axis=0)
        if contrast:
            gaps = contrast.at(rates.by_measure()[None])[0]
            lagged = slice(gaps.shape[1])
            normal[lagged, lagged] += gaps.T @ gaps
    if not np.isfinite(normal).all():
        raise IdentificationError(
            "The adjusted peer term overflows. With peers='mean' its weights explode at these "
            "rates and group sizes: use peers='sum'. Otherwise rescale the outcome."
        )
    if dependent_columns(normal):
        raise IdentificationError(
            "The instruments do not move the peer term apart from the other regressors. Check "
            "that the outcome varies within groups, or name other `instruments`."
        )
    bread = solve_scaled(normal, np.eye(len(normal)))
    maps = [stage @ bread for stage in stages]
    params = np.sum([b.zy.sum(axis=0) @ m for b, m in zip(blocks, maps, strict=True)], axis=0)
    second_step, first_step = np.zeros((2, len(blocks[0].zy), len(params)))
    for block, zr, to_params in zip(blocks, zrs, maps, strict=True):
        second_step += (block.zy - zr @ params) @ to_params
        shift = block.first_step_shift(rates)
        if shift is not None:
            first_step -= (shift @ params[: shift.shape[-1]]) @ to_params
    if contrast:
        second_step -= (gaps * (gaps @ params[lagged])[:, None]) @ bread[lagged]
        if (shift := contrast.first_step_shift(rates)) is not None:
            first_step -= (shift @ params[lagged]) @ bread[lagged]
    return Solution(blocks, rates, contrast, params, normal, bread, second_step, first_step)
