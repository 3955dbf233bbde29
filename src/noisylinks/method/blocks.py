"""A structural form reduced to cross-products by group."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from noisylinks.errors import IdentificationError, listed
from noisylinks.method.adjusted import lagged_sums, profiles
from noisylinks.method.correction import demeaning_correction
from noisylinks.method.forms import Form, PeerReports
from noisylinks.method.groups import Array
from noisylinks.method.instruments import instruments
from noisylinks.method.rank import dependent_columns
from noisylinks.method.rates import Rates
from noisylinks.method.sample import Sample, per_sample
from noisylinks.method.terms import Cells, Term, rate_slopes


@dataclass(frozen=True, eq=False)
class Block:
    """One diagonal block of the instruments. Arrays are indexed [group, instrument, ...]."""

    names: tuple[str, ...]
    zz: Array
    zx: Array
    zy: Array
    terms: tuple[Term, ...]
    redundant: tuple[str, ...] = ()

    @cached_property
    def gram(self) -> Array:
        return self.zz.sum(axis=0)

    def zr(self, rates: Array) -> Array:
        """Z'R by group: the peer regressors at rates [measure, a, b, 2], then the covariates."""
        if not self.terms:
            return self.zx
        peer = np.sum([t.by_group(t.weights_at(rates[None])[0]) for t in self.terms], 0)
        return np.concatenate([peer, self.zx], axis=-1)

    def first_step_shift(self, rates: Rates) -> Array | None:
        """How each group moves the total Z'(Wy, Wx) through the rates: the paper's F tau."""
        if rates.influence is None or not self.terms:
            return None
        shifts = []
        for term in self.terms:
            slopes = term.total(rate_slopes(term.weights, term.reports.rates(rates.by_measure())))
            tau = term.reports.rates(rates.by_measure(rates.influence))
            shifts.append(np.tensordot(tau.reshape(len(tau), -1), slopes, 1))
        return np.sum(shifts, axis=0)

    def without_redundant(self) -> "Block":
        dependent = dependent_columns(self.gram)
        if not dependent:
            return self
        keep = np.delete(np.arange(len(self.names)), dependent)
        return Block(
            tuple(self.names[k] for k in keep),
            self.zz[:, keep][:, :, keep],
            self.zx[:, keep],
            self.zy[:, keep],
            tuple(replace(term, cross=term.cross[:, :, keep]) for term in self.terms),
            tuple(self.names[k] for k in dependent),
        )


@per_sample
def _cells(sample: Sample, reports: PeerReports, peers: str) -> Cells:
    return Cells(sample, profiles(sample, reports, peers))


@per_sample
def form_block(
    sample: Sample, form: Form | None, peers: str, fixed_effects: bool, degree: bool = False
) -> Block:
    """One form, with group effects of its own; with None, OLS on the covariates."""
    z = instruments(sample, form.instruments if form else None, peers, fixed_effects, degree)
    terms = []
    if form:
        reports = form.peers
        cells = _cells(sample, reports, peers)
        # Z is demeaned, so the slot sums need not be.
        cross = cells.products(z.values, lagged_sums(sample, reports))
        terms.append(Term(reports, cells, cross, profiles(sample, reports, peers).weights))
        if form.instruments.mirrored and fixed_effects:
            terms.append(demeaning_correction(sample, form, peers, degree, z, cells))
    whole = Block(z.names, z.zz, z.zz[:, :, : z.covariates], z.zy, tuple(terms))
    block = whole.without_redundant()
    excluded = len(block.names) - block.zx.shape[-1]
    if form and excluded < len(sample.lagged.names):
        dropped = f" ({listed(block.redundant)} add nothing)" if block.redundant else ""
        raise IdentificationError(
            f"Too few instruments: {excluded} for the endogenous {listed(sample.lagged.names)}"
            f"{dropped}. Add covariates, or name more `instruments`."
        )
    return block
