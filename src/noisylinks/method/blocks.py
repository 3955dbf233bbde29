"""A structural form reduced to cross-products by group."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from noisylinks.errors import IdentificationError, listed
from noisylinks.method.adjusted import lagged_sums, profiles
from noisylinks.method.correction import demeaning_correction
from noisylinks.method.groups import Array
from noisylinks.method.instruments import Instruments, instruments
from noisylinks.method.rank import dependent_columns
from noisylinks.method.rates import Rates
from noisylinks.method.sample import Sample, per_sample
from noisylinks.method.terms import Cells, Term

_STEP = 1e-6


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
            at = rates.by_measure()[term.measure]
            steps = _STEP * np.eye(at.size).reshape(-1, *at.shape)
            slopes = term.total(term.weights(at + steps) - term.weights(at - steps)) / (2 * _STEP)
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
def _whole_form(
    sample: Sample, method: str, measure: int, peers: str, fixed_effects: bool
) -> tuple[Block, Instruments]:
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
    return Block(z.names, z.zz, z.zz[:, :, : z.covariates], z.zy, tuple(terms)), z


@per_sample
def form_block(sample: Sample, method: str, measure: int, peers: str, fixed_effects: bool) -> Block:
    """The form of one measure, with group effects of its own."""
    block = _whole_form(sample, method, measure, peers, fixed_effects)[0].without_redundant()
    excluded = len(block.names) - block.zx.shape[-1]
    if method != "ols" and excluded < len(sample.lagged.names):
        dropped = f" ({listed(block.redundant)} add nothing)" if block.redundant else ""
        raise IdentificationError(
            f"Too few instruments: {excluded} for the endogenous {listed(sample.lagged.names)}"
            f"{dropped}. Add covariates, or name more `instruments`."
        )
    return block


def shared_block(sample: Sample, method: str, peers: str) -> Block:
    """Both forms with one set of group effects.

    Demeaning over both forms leaves each form's own demeaned instruments, plus half the contrast
    between the forms' group means: added in the rows of the first, taken away in the second.
    """
    (first, z1), (second, z2) = (_whole_form(sample, method, t, peers, True) for t in (0, 1))
    contrast = np.hstack([z1.means, -z2.means]) / 2
    parts = (slice(None, len(first.names)), slice(len(first.names), None))
    zz = 2 * sample.row_groups.sizes[:, None, None] * contrast[:, :, None] * contrast[:, None, :]
    terms = []
    for block, part, sign in zip((first, second), parts, (1, -1), strict=True):
        zz[:, part, part] += block.zz
        (term,) = block.terms
        totals = term.cells.products(np.ones((sample.nobs, 1)), lagged_sums(sample, term.measure))
        cross = sign * totals * contrast[term.cells.group][:, None, :, None]
        cross[:, :, part] += term.cross
        terms.append(replace(term, cross=cross))
    zx, zy = np.hstack([first.zx, second.zx]), np.hstack([first.zy, second.zy])
    return Block(first.names + second.names, zz, zx, zy, tuple(terms)).without_redundant()
