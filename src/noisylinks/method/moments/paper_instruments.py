"""The excluded instruments of the paper's model: HX, and with contextual effects H^2 X."""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.moments.forms import InstrumentReports
from noisylinks.method.moments.regression import Regression
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import Of, contextual_of


def sources(
    sample: Arranged, reports: InstrumentReports, regression: Regression
) -> tuple[Columns, Columns | None]:
    """The variables that H multiplies, and those that H^2 does."""
    terms, columns = regression.terms, sample.exogenous
    one = Columns(np.ones((len(sample.y), 1)), (Of.LINKS.value,))
    contextual = bool(contextual_of(terms))
    if contextual and reports.censored:
        # Uncentred, H^2 X picks out the peers with many links, whose reports the cap censors most.
        # A node's own degree is harmless, and makes up for the variation that centring removes.
        named = sample.respondents if sample.filled is None else sample.respondents & ~sample.filled
        centred = columns.values - sample.groups.spread_mean(columns.values, named[:, None])
        return columns.extended(one), Columns(centred, columns.names)
    # H'X has to stay linear in H for its correction; the in-degree stands in for normalising.
    stands_in = reports.mirrored and terms[0].kind.averages
    if regression.degree_instrument or stands_in or any(t.variable is Of.LINKS for t in terms):
        columns = columns.extended(one)
    return columns, columns if contextual else None


def paper_instruments(
    sample: Arranged, reports: InstrumentReports, regression: Regression
) -> Columns:
    """On the regression rows. For linear-in-means, another measure's H is row-normalised."""
    links, symbol = reports.links, reports.symbol
    near, far = sources(sample, reports, regression)

    def lag(values: Array) -> Array:
        if not regression.terms[0].kind.averages or reports.mirrored:
            return links @ values
        return (links @ values) / np.maximum(np.diff(links.indptr), 1)[:, None]

    once = Columns(sample.regressed(lag(near.values)), tuple(f"{symbol} {n}" for n in near.names))
    if far is None:
        return once
    twice = lag(lag(far.values))
    if reports.mirrored:
        # A path that returns to its start uses reports that are in the node's error.
        twice -= links.multiply(links.T).sum(axis=1)[:, None] * far.values
    names = tuple(f"{symbol} {symbol} {name}" for name in far.names)
    return once.extended(Columns(sample.regressed(twice), names))
