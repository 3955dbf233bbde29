"""A structural form reduced to cross-products by cluster."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, listed
from noisylinks.method.groups import as_slice
from noisylinks.method.memo import remembered
from noisylinks.method.moments.cross_products import Strata, Summand, rate_slopes
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.instruments import Instruments, instruments
from noisylinks.method.moments.regressors import peer_blocks
from noisylinks.method.moments.weighted import weighted_summands
from noisylinks.method.rates.closed_form import Rates
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import COUNT, of_outcome, rests_on_zero, weights_rows

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Equation:
    """The moments Z_s'(y_s - R_s(p) theta) of one form, where R(p) = (the peer terms, X).

    The first `varying` columns of R depend on the rates p, and Z' times them is the sum of the
    summands. These are the peer terms; with row weights they are all of R, and y is such a column
    too. The other columns of R are the first ones of Z.
    """

    z: Instruments
    summands: tuple[Summand, ...]
    varying: int
    zy: Array  # the part of Z_s'y_s that does not depend on the rates, as [cluster, instrument]
    fixed: int  # the number of the other columns
    _latest: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    def _at(self, rates: Array, function: Callable[[Array], T]) -> T:
        """The fit and each of its tests ask for the same rates, so the latest answer is kept."""
        known, answer = self._latest.get(function.__name__, (None, None))
        if known != rates.tobytes():
            self._latest[function.__name__] = rates.tobytes(), (answer := function(rates))
        return answer

    def products(self, rates: Array) -> tuple[Array, Array]:
        """Z_s'y_s, and Z_s' times the varying columns as [cluster, instrument, column].

        `rates` is [measure, a, b, (p0, p1)].
        """
        products = self._at(rates, self._products)
        return products[..., -1], products[..., :-1]

    def _products(self, rates: Array) -> Array:
        products = np.zeros((*self.zy.shape, self.varying + 1))
        products[..., -1] = self.zy
        for each in self.summands:
            weights = each.weights_at(rates[None])[0]
            products[..., as_slice(each.columns)] += each.by_cluster(weights)
        return products

    def total(self, varying: Array) -> Array:
        """Z'R as [instrument, regressor], for R = (the columns of `varying`, the fixed ones)."""
        return np.hstack([varying.sum(axis=0), self.z.grams.total[:, : self.fixed]])

    def times(self, varying: Array, coefficients: Array) -> Array:
        """Z_s'R_s b as [cluster, instrument, k], for the same R and b [regressor, k]."""
        count = varying.shape[-1]
        return self.z.grams.times(coefficients[count:]) + varying @ coefficients[:count]

    def first_step_shift(self, rates: Rates, combination: Array) -> Array:
        """F tau_s of Proposition 5: how each cluster moves a total through the rates.

        The total is Z'(the varying columns, y) times `combination`, as [cluster, instrument].
        """
        shift = np.zeros(self.zy.shape)
        if rates.influence is None:
            return shift
        by_summand = self._at(rates.by_measure(), self._slopes)
        for each, slopes in zip(self.summands, by_summand, strict=True):
            tau = each.rates_of(rates.tau).reshape(len(shift), -1)
            shift += tau @ (slopes @ combination[each.columns])
        return shift

    def _slopes(self, rates: Array) -> list[Array]:
        return [s.total(rate_slopes(s.weights, s.rates_of(rates))) for s in self.summands]


@remembered
def equation(sample: Arranged, form: Form | None) -> Equation:
    """One form, with fixed effects of its own; with None, OLS on the covariates."""
    if form is None:
        z = instruments(sample, None)
        return Equation(z, (), 0, z.zy, z.covariates)
    built = _part_of_control(sample, form) or _built(sample, form)
    if len(built.z.names) - built.z.covariates < len(form.terms):
        raise _too_few_instruments(built.z, form)
    return built


def _part_of_control(sample: Arranged, form: Form) -> Equation | None:
    """A fit that is checked with the count as a control is cut from that equation, in one pass."""
    if weights_rows(form.terms) or not rests_on_zero(form.terms):
        return None
    whole = _built(sample, replace(form, terms=(*form.terms, COUNT)))
    if whole.z.separated or whole.z.redundant:
        return None
    own = {name for lag in form.lags(sample) for name in lag.names}
    places = [k for k, name in enumerate(whole.z.names) if k < whole.fixed or name in own]
    kept = as_slice(places) if places[:1] == [0] else np.array(places, int)
    summands = []
    for each in whole.summands:
        columns = [column for column in each.columns if column < len(form.terms)]
        cross = each.cross[:, :, kept][..., : len(columns)]
        summands.append(replace(each, cross=cross, columns=columns))
    z = whole.z.of_columns(kept)
    return Equation(z, tuple(summands), len(form.terms), z.zy, z.covariates)


@remembered
def _built(sample: Arranged, form: Form) -> Equation:
    z, count = instruments(sample, form), len(form.terms)
    if weights_rows(form.terms):
        summands = list(weighted_summands(sample, form, z))
        return Equation(z, tuple(summands), count + z.covariates, np.zeros_like(z.zy), 0)
    summands = []
    for columns, block in peer_blocks(sample, form.peers, form.terms):
        strata = Strata(sample.row_clusters, block.profiles)
        cross = strata.products(z.grams.values, block.sums)  # Z is demeaned, so these need not be
        summands.append(Summand(form.peers.rates, strata, cross, block.weights, columns))
    summands += form.correction(sample, summands[0].strata, z.covariates, z.basis)
    return Equation(z, tuple(summands), count, z.zy, z.covariates)


def _too_few_instruments(z: Instruments, form: Form) -> IdentificationError:
    dropped = f" ({listed(z.redundant)} add nothing)" if z.redundant else ""
    remedy = "Leave out a term that the others, or the group effects, determine."
    if of_outcome(form.terms):
        remedy = "Add covariates, or name more `instruments`."
    return IdentificationError(
        f"Too few instruments: {len(z.names) - z.covariates} for the endogenous "
        f"{listed(term.name for term in form.terms)}{dropped}. {remedy}"
    )
