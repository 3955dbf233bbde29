"""A structural form reduced to cross-products by group."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from noisylinks.errors import IdentificationError, listed
from noisylinks.method.adjusted import lagged_sums, profiles
from noisylinks.method.correction import demeaning_correction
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
        peer = np.sum([t.by_group(t.weights(rates[None, t.measure])[0]) for t in self.terms], 0)
        return np.concatenate([peer, self.zx], axis=-1)

    def first_step_shift(self, rates: Rates) -> Array | None:
        """How each group moves the total Z'(Wy, Wx) through the rates: the paper's F tau."""
        if rates.influence is None or not self.terms:
            return None
        shifts = []
        for term in self.terms:
            slopes = term.total(rate_slopes(term.weights, rates.by_measure()[term.measure]))
            tau = rates.by_measure(rates.influence)[:, term.measure]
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
def _cells(sample: Sample, measure: int, peers: str) -> Cells:
    return Cells(sample, profiles(sample, measure, peers))


@per_sample
def form_block(sample: Sample, method: str, measure: int, peers: str, fixed_effects: bool) -> Block:
    """The form of one measure, with group effects of its own."""
    reverse = method == "adjusted" and len(sample.measures) == 1
    source = {"ols": None, "naive": measure, "adjusted": 0 if reverse else 1 - measure}[method]
    z = instruments(sample, source, peers, reverse, fixed_effects)
    terms = []
    if method != "ols":
        cells = _cells(sample, measure, peers)
        # Z is demeaned, so the slot sums need not be.
        cross = cells.products(z.values, lagged_sums(sample, measure))
        terms.append(Term(measure, cells, cross, profiles(sample, measure, peers).weights))
        if reverse and fixed_effects:
            terms.append(demeaning_correction(sample, peers, z, cells))
    whole = Block(z.names, z.zz, z.zz[:, :, : z.covariates], z.zy, tuple(terms))
    block = whole.without_redundant()
    excluded = len(block.names) - block.zx.shape[-1]
    if method != "ols" and excluded < len(sample.lagged.names):
        dropped = f" ({listed(block.redundant)} add nothing)" if block.redundant else ""
        raise IdentificationError(
            f"Too few instruments: {excluded} for the endogenous {listed(sample.lagged.names)}"
            f"{dropped}. Add covariates, or name more `instruments`."
        )
    return block
