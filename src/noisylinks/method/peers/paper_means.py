"""The means of the option `peers`, which adjust the row-normalised network: (12) to (14)."""

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.peers.mean_integrals import integrals
from noisylinks.method.peers.reports import PeerReports, Profiles, slot_values
from noisylinks.method.peers.sums import PaperKind


class PaperMean(PaperKind):
    """A node with no true link has the mean 0."""

    name, symbol, model, averages = "paper_mean", " mean", "linear-in-means", True
    label, meaning = "Peers' mean of {}", "the mean of the peers' {}"
    too_noisy = 1.0
    noise_advice = (
        "linear-in-means adjustment",
        "Write the mean as peer_mean() in the formula, in place of `peers`",
    )

    def divisor(self, names: Array) -> Array:
        return np.maximum(names, 1)

    def profiles(self, reports: PeerReports) -> Profiles:
        return reports.by_counts

    def weights(self, profiles: Profiles, rates: Array) -> Array:
        """W_ij times the integral over u of prod_{k != i, j} (1 - u W_ik)."""
        weights = _normalised(profiles, slot_values(rates)[0])
        return weights + self._fill(profiles, weights)

    def covariance_weights(self, profiles: Profiles, rates: Array) -> Array:
        """One report moves the whole row: first for v_j itself, then for each pair of slots."""
        values, scales = slot_values(rates)
        plain, scale = values[:, profiles.category], scales[:, profiles.category]
        weights = _normalised(profiles, values)
        excess, through_fill = scale * (plain - 1), scale * plain * self._fill(profiles, weights)
        other = -(excess * plain)[..., None] * plain[..., None, :] * _integrals(profiles, values, 2)
        other += through_fill[..., None]
        own = excess * weights + through_fill
        return np.concatenate([own, other.reshape(*own.shape[:2], -1)], axis=-1)

    def covariance_sums(
        self, reports: PeerReports, a: Array, values: Array, among: sparse.csr_array | None
    ) -> Array:
        own = super().covariance_sums(reports, a, values, among)
        others = (
            reports.slot_sums(a[:, None], among)[:, :, None] * reports.slot_sums(values)[:, None]
        )
        rows, slots, _ = own.shape
        others[:, range(slots), range(slots)] -= own
        return np.concatenate([own, others.reshape(rows, slots**2, -1)], axis=1)

    def _fill(self, profiles: Profiles, weights: Array) -> Array | float:
        return 0


class FilledMean(PaperMean):
    """A node with no true link has its whole group as peers."""

    name = "mean_filled"
    model = "linear-in-means, where an unlinked node takes its group's mean"
    meaning = "the mean of the peers' {}, or of the group's where there is no link"
    too_noisy = 30.0  # its rows sum to 1 exactly, so no noise multiplies the outcome's level

    def _fill(self, profiles: Profiles, weights: Array) -> Array:
        # What a row's sum lacks of 1 is an unbiased estimate of its having no true link.
        unlinked = 1 - (weights * profiles.counts).sum(axis=-1)
        return (unlinked / profiles.counts.sum(axis=-1))[..., None]


def _normalised(profiles: Profiles, values: Array) -> Array:
    return values[:, profiles.category] * _integrals(profiles, values, 1)


def _integrals(profiles: Profiles, values: Array, left_out: int) -> Array:
    parts = [
        integrals(values[:, a], profiles.counts[profiles.category == a], left_out)
        for a in np.unique(profiles.category)
    ]
    return np.concatenate(parts, axis=1)


PAPER_MEAN, FILLED_MEAN = PaperMean(), FilledMean()
