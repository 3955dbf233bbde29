"""What the measures look like, and how many true links a node has."""

import operator
from collections.abc import Iterator
from functools import partial, reduce
from itertools import chain
from typing import NamedTuple

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.estimator import Estimate
from noisylinks.method.moments.cross_products import rate_slopes
from noisylinks.method.peers.reports import PeerReports
from noisylinks.method.peers.sums import SUM
from noisylinks.method.sample import Sample, pattern
from noisylinks.threads import each


class Figure(NamedTuple):
    measure: str  # its number, or "adjusted"
    statistic: str
    estimate: float
    std_error: float = np.nan


def describe_network(fit: Estimate) -> list[Figure]:
    """The measures as they were given, then the network that the adjustment implies."""
    figures = _of_measures(fit.given)
    return [*figures, *_adjusted(fit)] if fit.model.method == "adjusted" else figures


def degree_counts(sample: Sample, measure: int) -> Array:
    """How many of those asked have 0, 1, 2, ... links."""
    return np.bincount(np.diff(sample.measures[measure].indptr)[sample.respondents])


def strangers(sample: Sample) -> float:
    """How many members of its group a respondent does not name, on average."""
    others = sample.groups.spread(sample.group_sizes - 1) - np.diff(sample.measures[0].indptr)
    return float(others[sample.respondents].mean())


def _of_measures(sample: Sample) -> list[Figure]:
    by_measure = each(partial(_of_measure, sample), range(len(sample.measures)), len(sample.y))
    return list(chain(*by_measure))


def _of_measure(sample: Sample, t: int) -> list[Figure]:
    measures, counts = list(map(pattern, sample.measures)), degree_counts(sample, t)
    links, asked = measures.pop(t), sample.respondents
    shares = counts / counts.sum()
    # A link to someone who was not asked had no chance of being returned.
    returnable = links if asked.all() else links[asked][:, asked]
    values = {
        "mean_degree": shares @ np.arange(len(shares)),
        "max_degree": len(shares) - 1,
        "name_nobody": shares[0],
        "at_maximum": shares[-1],
        "reciprocity": _share(returnable.multiply(returnable.T).nnz, returnable.nnz),
    }
    if measures:
        values["overlap"] = _share(links.multiply(reduce(operator.add, measures)).nnz, links.nnz)
    return [Figure(str(t + 1), name, float(value)) for name, value in values.items()]


def _share(part: float, whole: float) -> float:
    return part / whole if whole else np.nan


def _adjusted(fit: Estimate) -> Iterator[Figure]:
    """Errors are by the delta method over clusters, with the fit's own for the peer effect."""
    forms = each(partial(_mean_degree, fit), [form.peers for form in fit.forms], fit.sample.nobs)
    degree, influence = (np.mean(parts, axis=0) for parts in zip(*forms, strict=True))
    yield Figure("adjusted", "mean_degree", float(degree), float(np.linalg.norm(influence)))
    first = fit.model.terms(fit.sample)[0]
    if first.sums_outcome and first.times is None:
        peer, of_peer = fit.params[0], fit.solution.influence[:, 0]
        of_peer = of_peer * fit.std_errors[0] / np.linalg.norm(of_peer)
        error = np.linalg.norm(peer * influence + degree * of_peer)
        yield Figure("adjusted", "peer_times_degree", float(peer * degree), float(error))


def _mean_degree(fit: Estimate, reports: PeerReports) -> tuple[float, Array]:
    """The mean of W's row sums over the regression rows, and each cluster's part of its error."""
    sample, rates = fit.sample, fit.rates
    block = SUM.block(reports, np.ones((len(sample.y), 1)), weighted=False)
    kinds, slots, at = block.profiles, block.sums[:][..., 0], reports.rates(rates.by_measure())
    degrees = block.at(at)[:, 0]
    influence = sample.row_clusters.sum(degrees - degrees.mean())
    if rates.influence is not None:
        totals = [slots[kinds.of_row == k].sum(axis=0) for k in range(len(kinds.category))]
        slopes = np.tensordot(rate_slopes(block.weights, at), totals, 2)
        of_rates = reports.rates(rates.tau)
        influence += of_rates.reshape(len(of_rates), -1) @ slopes
    return degrees.mean(), influence / len(degrees)
