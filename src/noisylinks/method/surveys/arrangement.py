"""From the sample as a survey gave it to the sample that is fitted. None of this is the paper's."""

import operator
from dataclasses import fields, replace
from functools import reduce

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, InputError
from noisylinks.method.effects import in_company
from noisylinks.method.groups import combined, lies_within
from noisylinks.method.memo import remembered
from noisylinks.method.sample import Sample, transposed
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.filling import with_gaps_filled
from noisylinks.method.surveys.reporters import MeasureReading, Reporter, reading
from noisylinks.method.surveys.sizes import split_by_size
from noisylinks.method.terms import in_paper
from noisylinks.options.estimator import EstimatorOptions


def as_fitted(sample: Sample, options: EstimatorOptions) -> Arranged:
    """Orient and merge the measures, narrow the rows and fill in the unknown outcomes.

    The method plays no part, so that OLS, naive and adjusted fits have the same rows.
    """
    if isinstance(sample, Arranged):
        return sample
    count = len(sample.measures)
    if count < 1 or (count > 2 and not options.merge):
        raise InputError(
            f"Give one or two measures of the network, not {count}. Any number of questions to "
            "the same respondents can be made one measure with `merge`."
        )
    declared = options.merge, options.cap, options.true_network, options.fixed_effects
    return _arranged(sample, *declared, options.rates_by_size)


@remembered
def _arranged(
    given: Sample,
    merge: bool,
    cap: int | None,
    true_network: str | None,
    fixed_effects: bool,
    by_size: bool,
) -> Arranged:
    kept = {field.name: getattr(given, field.name) for field in fields(Sample) if field.init}
    sample = Arranged(**kept, group_effects=fixed_effects, rates_follow_treatment=_follow(given))
    if sample.asked is not None and sample.asked.all():
        sample = replace(sample, asked=None)
    if merge or cap is not None or sample.asked is not None:
        readings = [reading(given, t, cap) for t in range(len(given.measures))]
        sample = _with_known_reporters(sample, readings, merge, true_network)
    if by_size:
        sample = split_by_size(sample)
    by_witnesses = cap is not None and sample.asked is not None
    plain = fixed_effects and not by_witnesses and (not sample.terms or in_paper(sample.terms))
    return _narrowed(with_gaps_filled(sample, plain))


def _follow(sample: Sample) -> bool:
    """Whether the categories of the rates determine a treatment, or the treatments them."""
    if sample.category is None or not sample.randomized:
        return False
    columns = (np.nan_to_num(sample.exogenous[name]) for name in sample.randomized)
    arms = [np.unique(column, return_inverse=True)[1] for column in columns]
    by_category = any(lies_within(sample.category, arm) for arm in arms)
    return by_category or lies_within(combined(arms), sample.category)


def _with_known_reporters(
    sample: Arranged, readings: list[MeasureReading], merge: bool, true_network: str | None
) -> Arranged:
    """Each measure is then its sources' report or symmetrized, but for one in double sampling."""
    ends = [each.end for each in readings]
    if any(each.strays for each in readings):
        sample = replace(sample, measures=tuple(each.links for each in readings))
    if not merge and set(ends) == {Reporter.SOURCE, Reporter.TARGET}:
        return replace(sample, by_target=ends.index(Reporter.TARGET))
    if Reporter.TARGET in ends:
        sample = _turned_round(sample, ends, merge, true_network)
    if merge and len(ends) > 1:
        return _merged(sample, ends)
    if Reporter.EITHER in ends and sample.asked is not None:
        return _split_by_asked(sample)
    return sample


def _turned_round(
    sample: Arranged, ends: list[Reporter], merge: bool, true_network: str | None
) -> Arranged:
    """If links are mutual, j's report of the link from i is a report of its own link to i."""
    assumes_mutual = merge or len(ends) == 1 or Reporter.EITHER in ends
    if true_network == "directed" or not (assumes_mutual or true_network):
        raise IdentificationError(
            "The links were reported by their targets, so no node reported its own peers. If the "
            "true links are mutual, say true_network='undirected'. If the sources and targets "
            "are swapped, swap them back. A directed network needs a question to the sources."
        )
    turned = tuple(t for t, end in enumerate(ends) if end is Reporter.TARGET)
    measures = [transposed(sample, t) if t in turned else h for t, h in enumerate(sample.measures)]
    return replace(sample, measures=tuple(measures), turned=turned)


def _merged(sample: Arranged, ends: list[Reporter]) -> Arranged:
    if Reporter.EITHER in ends:
        raise IdentificationError(
            f"Measure {ends.index(Reporter.EITHER) + 1} is symmetric, so it cannot be merged: the "
            "two ends of a pair must stay two reports. Give the links as each node reported them "
            "(without `undirected`), or leave out `merge`."
        )
    union = reduce(operator.add, sample.measures).sign()
    union.sort_indices()
    return replace(sample, measures=(union,))


def _split_by_asked(sample: Arranged) -> Arranged:
    """A symmetrized pair has two reporters or one, and so other rates.

    Category c becomes 2c for those who were asked, and 2c + 1 for the rest.
    """
    names = tuple(
        f"{name} ({status})" if name else status
        for name in sample.category_names
        for status in ("asked", "not asked")
    )
    codes = 2 * sample.categories.astype(np.int64) + ~sample.respondents
    return replace(sample, category=codes, category_names=names, by_asked=True)


def _narrowed(sample: Arranged) -> Arranged:
    """The rows are the respondents with an outcome, unless one is alone with a fixed effect."""
    rows = sample.respondents if sample.rows is None else sample.respondents & sample.rows
    rows = rows & ~(np.isnan(sample.y) if sample.no_outcome is None else sample.no_outcome)
    wanted = rows.sum()
    rows = in_company(rows, list(sample.every_effect.values()))
    return replace(sample, rows=None if rows.all() else rows, lone_rows=int(wanted - rows.sum()))


def known_rates_as_fitted(rates: Array, sample: Arranged) -> Array:
    """Known rates [measure, a, b, 2], by the fitted sample's categories. `a` is the reporter's."""
    if len(rates) != len(sample.measures):
        raise InputError(
            f"`rates` has {len(rates)} pairs (p0, p1) for {len(sample.measures)} fitted measure. "
            "With `merge`, give one pair: that of the questions' union."
        )
    if sample.by_asked and rates.shape[1] < len(sample.category_names):
        return rates.repeat(2, axis=1).repeat(2, axis=2)
    return rates
