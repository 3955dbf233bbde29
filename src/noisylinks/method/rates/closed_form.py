"""The first step: misclassification rates in closed form (the paper's section 4.1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.memo import remembered
from noisylinks.method.rates.pairs import BOTH, FIRST, PAIRS, SECOND, pair_counts, pairs_between
from noisylinks.method.surveys.arranged import Arranged

NAMES = ("pi1", "pi0", "p0_1", "p1_1", "p0_2", "p1_2")
WITHIN_NOISE = 3.0  # standard errors
_COMPLEX_STEP = 1e-30


@dataclass(frozen=True, eq=False)
class Rates:
    """`values[a, b]` holds NAMES for the pairs from category a to b; NaN where there is none."""

    values: Array
    measures: int
    one_sided: bool = False
    moments: Array | None = None  # [cluster, a, b, phi, count]; None when the rates are given
    influence: Array | None = None  # each cluster's part of the error, tau_s / S, like `values`

    @classmethod
    def given(cls, known: Array) -> "Rates":
        values = np.full((*known.shape[1:3], len(NAMES)), np.nan)
        values[..., 2 : 2 + 2 * len(known)] = np.concatenate(known, axis=-1)
        return cls(values, len(known))

    def by_measure(self, values: Array | None = None) -> Array:
        """Rearrange to [..., measure, a, b, (p0, p1)], with 0 where there is no rate."""
        if values is None:
            return self._point
        pairs = np.stack([values[..., 2 + 2 * t : 4 + 2 * t] for t in range(self.measures)], -4)
        return np.where(np.isnan(pairs), 0, pairs)

    @cached_property
    def _point(self) -> Array:
        return self.by_measure(self.values)

    @cached_property
    def tau(self) -> Array:
        """`influence` by measure, for estimated rates."""
        assert self.influence is not None
        return self.by_measure(self.influence)

    @property
    def std_errors(self) -> Array:
        if self.influence is None:
            return np.full_like(self.values, np.nan)
        return np.sqrt((self.influence**2).sum(axis=0))


def solve_rates(moments: Array, one_sided: bool) -> Array:
    """[..., NAMES] from summed moments [..., phi, (FIRST, SECOND, BOTH, PAIRS)]; NaN with no root.

    Solves the paper's equations (11), for phi = 1 and phi = 0, each with its own pi:

        share of pairs linked in measure t = (1 - p1_t) pi + p0_t (1 - pi)
        share linked in both = (1 - p1_1)(1 - p1_2) pi + p0_1 p0_2 (1 - pi)
    """
    with np.errstate(all="ignore"):
        return np.stack((_one_sided if one_sided else _two_sided)(moments), axis=-1)


def _two_sided(moments: Array) -> list[Array]:
    shares = moments[..., :PAIRS] / moments[..., PAIRS:]
    first, second, both = np.moveaxis(shares[..., 1, :], -1, 0)
    first_gap, second_gap, both_gap = np.moveaxis(shares[..., 1, :] - shares[..., 0, :], -1, 0)
    # The paper's quadratic, with "either" written as first + second - both.
    c2 = first_gap / second_gap
    c1 = first + c2 * second - both_gap / second_gap
    c0 = both - first * second
    xi = (c1 + np.sqrt(c1**2 + 4 * c2 * c0)) / (2 * c2)
    p0_1, p0_2 = first - c2 * xi, second - xi
    pi1 = c2 * xi**2 / (c0 + c2 * xi**2)
    pi0 = pi1 * (1 - second_gap / xi)
    return [pi1, pi0, p0_1, 1 - p0_1 - c2 * xi / pi1, p0_2, 1 - p0_2 - xi / pi1]


def _one_sided(moments: Array) -> list[Array]:
    # With no false links, the share of one measure's links that the other lacks is the other's p1.
    pooled = moments.sum(axis=-2)
    kept_1, kept_2 = (pooled[..., BOTH] / pooled[..., other] for other in (SECOND, FIRST))
    reported = (moments[..., FIRST] + moments[..., SECOND]) / moments[..., PAIRS]
    pi = reported / (kept_1 + kept_2)[..., None]
    return [pi[..., 1], pi[..., 0], 0 * kept_1, 1 - kept_1, 0 * kept_2, 1 - kept_2]


def admissible(values: Array, moments: Array) -> Array:
    """Whether each pair of categories has p0 + p1 < 1 in both measures, or no pairs at all."""
    sums = values[..., 2::2] + values[..., 3::2]
    return (np.isfinite(sums) & (sums < 1)).all(axis=-1) | (moments[..., PAIRS].sum(axis=-1) == 0)


@remembered
def estimate_rates(
    sample: Arranged, unknown: str, one_sided: bool, pooling: str = "paper"
) -> Rates:
    """The rates for each pair of categories, from the link shares psi of equation (15).

    psi = sum_s w_s (links in group s) / sum_s w_s (pairs in it), with w_s = 1 / (n_s (n_s - 1)).
    """
    if sample.same is None and not one_sided:
        raise IdentificationError(
            "Estimating the rates needs `same`: a variable, such as caste, whose sharing makes a "
            "true link more or less likely. Give it, or known `rates`, or `one_sided`."
        )
    weights = _group_weights(sample, pair_counts(sample, unknown), pooling)
    moments = group_moments(sample, unknown, pooling)
    total = moments.sum(axis=0)
    values = solve_rates(total, one_sided)
    agreement = _agreement(total, (moments * weights).sum(axis=0))
    valid = admissible(values, total)
    for a, b in zip(*np.nonzero(total[..., PAIRS].sum(axis=-1)), strict=True):
        if not one_sided and not total[a, b, :, PAIRS].all():
            reason = (
                "`same` is equal for every pair in a group, or for none, as when it is unknown. It "
                "must vary within groups, and within the categories of `rates_by`. Choose another "
                "variable."
            )
        elif not agreement[a, b] > WITHIN_NOISE:
            reason = _chance(sample)
        elif not valid[a, b]:
            reason = (
                "the moments have no real solution with p0 + p1 < 1. Choose as `same` a variable "
                "that predicts links more strongly, or give known `rates`."
            )
        else:
            continue
        if sample.by_asked and b % 2:
            reason += " If few were not asked, or `same` is unknown for them, try `one_sided`."
        if sample.size_names:
            reason += " If these groups are too few or too small, leave out `rates_by_size`."
        where = pairs_label(sample, a, b)
        raise IdentificationError(f"The rates{where} cannot be identified: {reason}")
    _check_every_peer_has_rates(sample, total[..., PAIRS].sum(axis=-1) > 0)
    moments = sample.group_clusters.sum(moments)
    return Rates(
        values, len(sample.measures), one_sided, moments, influence_on_rates(moments, one_sided)
    )


def _check_every_peer_has_rates(sample: Arranged, estimated: Array) -> None:
    if not estimated.any() and sample.asked is None:
        raise IdentificationError("`same` is known for no pair in a group. Choose another.")
    everyone = np.ones(len(sample.y), bool)
    needed = pairs_between(sample, everyone if sample.rows is None else sample.rows, everyone)
    for a, b in np.argwhere(needed.any(axis=0) & ~estimated):
        raise IdentificationError(
            f"The rates{pairs_label(sample, a, b)} cannot be identified: no such pair has two "
            "reports and, with unknown='drop', a known value of `same`. Merge categories of "
            "`rates_by`, change `unknown`, or give known `rates`."
        )


def group_moments(sample: Arranged, unknown: str, pooling: str) -> Array:
    """Each group's part of the moments, as [group, a, b, phi, count]."""
    counts = pair_counts(sample, unknown)
    return counts * _group_weights(sample, counts, pooling)


def _group_weights(sample: Arranged, counts: Array, pooling: str) -> Array:
    """What a pair weighs in the pooled moments, so that these stay sums over groups."""
    if pooling == "equal":
        # Each group that has such pairs adds its shares, and 1 to the count of pairs.
        return 1 / np.maximum(counts[..., PAIRS:], 1)
    sizes = sample.group_sizes.astype(float)
    return (1 / (sizes * (sizes - 1)))[:, None, None, None, None]


def _agreement(total: Array, squared_weights: Array) -> Array:
    """How far the links in both reports exceed chance given phi, in standard errors.

    Unrelated reports still have a root, in which phi itself passes for the true network.
    """
    pairs = np.where(total[..., PAIRS] > 0, total[..., PAIRS], 1)
    first, second = total[..., FIRST] / pairs, total[..., SECOND] / pairs
    excess = (total[..., BOTH] - first * second * pairs).sum(axis=-1)
    # Twice the binomial variance, since a symmetric report counts each pair twice.
    variance = 2 * first * (1 - first) * second * (1 - second) * squared_weights[..., PAIRS]
    with np.errstate(all="ignore"):
        return excess / np.sqrt(variance.sum(axis=-1))


def _chance(sample: Arranged) -> str:
    if len(sample.measures) == 1:
        return (
            "links are reciprocated no more often than by chance, so the true network looks "
            "directed. One measure then needs known `rates`; or give a second measure."
        )
    return (
        "the two measures agree no more often than by chance, so they do not look like reports "
        "of one network. Check their ids and their direction, or give known `rates`."
    )


def influence_on_rates(moments: Array, one_sided: bool) -> Array:
    """The delta method, with a complex-step Jacobian. Rates are ratios, so this sums to zero."""
    steps = 1j * _COMPLEX_STEP * np.eye(8).reshape(8, 1, 1, 2, 4)
    total = moments.sum(axis=0)
    jacobian = solve_rates(total + steps, one_sided).imag / _COMPLEX_STEP
    jacobian[:, np.isnan(solve_rates(total, one_sided))] = np.nan
    return np.einsum("sabm,mabk->sabk", moments.reshape(*moments.shape[:3], 8), jacobian)


def pairs_label(sample: Arranged, a: int, b: int) -> str:
    names, where = sample.category_names, f" in {sample.size_names[a]}" if sample.size_names else ""
    return f" of links from {names[a]!r} to {names[b]!r}{where}" if any(names) else where


def _bracket(sample: Arranged, a: int, b: int) -> str:
    names = sample.category_names
    parts = [names[a], names[b]] if any(names) else []
    parts += sample.size_names[a : a + 1]
    return f"[{', '.join(parts)}]" if parts else ""


def labelled(sample: Arranged, rates: Rates, values: Array) -> dict[str, float]:
    """Name the entries of an array shaped like `rates.values`, leaving out absent rates."""
    named = {}
    for a, b, k in np.argwhere(np.isfinite(rates.values[..., : 2 + 2 * rates.measures])):
        name = "pi" if k < 2 and sample.same is None else NAMES[k]
        named[name + _bracket(sample, a, b)] = float(values[a, b, k])
    return named
