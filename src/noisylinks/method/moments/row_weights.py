"""The mean over peers, from a multiple of the whole equation. It is not in the paper.

With d_i names in i's report, t_ij = (H_ij - p0) / (d_i - H_ij + 1) has the mean 0 for a stranger,
and one and the same mean for each true peer, since its denominator does not involve H_ij. So with
s_i = sum_j t_ij and c_i = E(s_i), sum_j t_ij v_j has the mean c_i times the peers' mean of v. The
outcome and the covariates are multiplied by s_i, and the equation holds on average.
"""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.moments.adjusted import Profiles, slot_values
from noisylinks.method.moments.forms import PeerReports


def slot_shares(reports: PeerReports) -> Array:
    """1 / (d_i - H_ij + 1) as [node, slot]."""
    names = np.diff(reports.links.indptr)
    shares = 1 / np.column_stack([np.maximum(names, 1), names + 1])
    return shares.repeat(reports.category_count, axis=1)


def slot_numerators(rates: Array) -> Array:
    """H_ij - p0 as [draw, own category, slot], from rates [draw, a, b, (p0, p1)].

    Where the rates vary, peers who are named less often than those of one's own category count
    for more. Otherwise p1 plays no part.
    """
    values, scales = slot_values(rates)
    own = np.diagonal(scales, axis1=-2, axis2=-1)
    return values * own[..., None]


def sum_weights(kinds: Profiles, rates: Array) -> Array:
    """Weights [draw, profile, slot] whose mean is c_i G_ij, for a sum beside a mean.

    c_i is the true degree times the mean of t_ij, so the weight is t_ij for j itself plus, for each
    other k, W_ik times what t_ij would be on average if k were a true peer.
    """
    assert kinds.counts is not None
    slots = kinds.counts.shape[1]
    linked = np.arange(slots) < slots // 2
    without_j = (kinds.counts @ linked)[:, None] - linked
    without_both = np.maximum(without_j[:, :, None] - linked, 0)
    others = np.maximum(kinds.counts[:, None, :] - np.eye(slots), 0)  # [profile, j's slot, k's]
    plain = slot_values(rates)[0][:, kinds.category]
    missed = np.tile(rates[..., 1], 2)[:, kinds.category]
    through_others = np.einsum("pjk,dpk->dpj", others / (without_both + 1), plain * missed)
    through_others += np.einsum("pjk,dpk->dpj", others / (without_both + 2), plain * (1 - missed))
    itself = 1 / (np.maximum(without_j, 0) + 1)
    return slot_numerators(rates)[:, kinds.category] * (itself + through_others)
