"""A structural form reduced to cross-products by cluster."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, listed
from noisylinks.method.moments.adjusted import lagged_sums, profiles
from noisylinks.method.moments.cross_products import Strata, Term, rate_slopes
from noisylinks.method.moments.demeaning import demeaning_correction
from noisylinks.method.moments.forms import Form, PeerReports
from noisylinks.method.moments.instruments import Instruments, instruments
from noisylinks.method.rates.closed_form import Rates
from noisylinks.method.sample import Sample, per_sample


@dataclass(frozen=True, eq=False)
class Equation:
    """The moments Z_s'(y_s - R_s(p) theta) of one form, where R(p) = (W(p) v, X).

    v is the outcome and any contextual variables, and Z'W(p) v is the sum of the terms.
    """

    z: Instruments
    terms: tuple[Term, ...]

    def peer_products(self, rates: Array) -> Array:
        """Z_s'W v as [cluster, instrument, variable], at rates [measure, a, b, (p0, p1)]."""
        parts = [term.by_cluster(term.weights_at(rates[None])[0]) for term in self.terms]
        return reduce(np.add, parts) if parts else np.zeros((*self.z.zy.shape, 0))

    def total(self, peer: Array) -> Array:
        """Z'R as [instrument, regressor], for R = (the variables of `peer`, X)."""
        return np.hstack([peer.sum(axis=0), self.z.grams.total[:, : self.z.covariates]])

    def times(self, peer: Array, coefficients: Array) -> Array:
        """Z_s'R_s b as [cluster, instrument, k], for the same R and b [regressor, k]."""
        lagged = peer.shape[-1]
        products = self.z.grams.times(coefficients[lagged:])
        if lagged:
            products += np.tensordot(peer, coefficients[:lagged], 1)
        return products

    def first_step_shift(self, rates: Rates) -> Array | None:
        """F tau_s of Proposition 5, before it is multiplied by the coefficients.

        [cluster, instrument, variable]: how each cluster moves the total Z'W v through the rates.
        """
        if rates.influence is None or not self.terms:
            return None
        point, influence = rates.by_measure(), rates.by_measure(rates.influence)
        slopes = [t.total(rate_slopes(t.weights, t.reports.rates(point))) for t in self.terms]
        taus = [t.reports.rates(influence).reshape(len(influence), -1) for t in self.terms]
        return np.tensordot(np.hstack(taus), np.concatenate(slopes), 1)


@per_sample
def strata(sample: Sample, reports: PeerReports, peers: str) -> Strata:
    return Strata(sample.row_clusters, profiles(sample, reports, peers))


@per_sample
def equation(
    sample: Sample, form: Form | None, peers: str, fixed_effects: bool, degree: bool = False
) -> Equation:
    """One form, with group effects of its own; with None, OLS on the covariates."""
    z = instruments(sample, form.instruments if form else None, peers, fixed_effects, degree)
    if form is None:
        return Equation(z, ())
    excluded = len(z.names) - z.covariates
    if excluded < len(sample.lagged.names):
        dropped = f" ({listed(z.redundant)} add nothing)" if z.redundant else ""
        raise IdentificationError(
            f"Too few instruments: {excluded} for the endogenous {listed(sample.lagged.names)}"
            f"{dropped}. Add covariates, or name more `instruments`."
        )
    reports = form.peers
    rows = strata(sample, reports, peers)
    # Z is demeaned, so the slot sums need not be.
    cross = rows.products(z.grams.values, lagged_sums(sample, reports))
    terms = [Term(reports, rows, cross, profiles(sample, reports, peers).weights)]
    if form.instruments.mirrored and fixed_effects:
        terms.append(demeaning_correction(sample, form, peers, degree, z, rows))
    return Equation(z, tuple(terms))
