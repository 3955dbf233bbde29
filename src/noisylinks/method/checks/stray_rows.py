"""The few rows that contradict what the rest of a measure, or an option, says."""

from collections.abc import Iterator

import numpy as np

from noisylinks.method.estimator import Estimate
from noisylinks.method.sample import FEW, Sample, identical, is_symmetric, nearly_same, transposed
from noisylinks.method.surveys.reporters import reading, some_links


def stray_rows(fit: Estimate) -> Iterator[str]:
    given, cap = fit.given, fit.model.cap
    if cap is not None or not given.respondents.all():
        for t in range(len(given.measures)):
            yield from reading(given, t, cap).strays
    if fit.model.method == "adjusted":
        yield from _near_copies(fit.sample)


def _near_copies(sample: Sample) -> Iterator[str]:
    """Two reports that hardly differ are more likely one report, edited."""
    single = len(sample.measures) == 1
    for t, links in enumerate(sample.measures):
        # A quarter of the groups bound the difference from below.
        bounds = links.indptr[: sample.groups.bounds[sample.groups.count // 4 + 1] + 1]
        received = np.bincount(links.indices[: bounds[-1]], minlength=len(bounds) - 1)
        if np.abs(received - np.diff(bounds)).sum() > 2 * FEW * links.nnz:
            continue  # which spares a large measure its transposing
        reverse = transposed(sample, t)
        if identical(links, reverse) or not nearly_same(links, reverse):
            continue
        one_way = links > reverse
        said = f"Measure {t + 1} is symmetric but for {some_links(sample, *one_way.nonzero())}."
        if is_symmetric(sample, t):
            yield f"{said} The fit reads it as symmetrized, and keeps every link as it is."
        elif single:
            yield (
                f"{said} If it was symmetrized, its two directions are one report, and the fit "
                "adjusts for next to nothing. Give the links as each node reported them."
            )
    if not single and nearly_same(*sample.measures):
        first, second = sample.measures
        differing = some_links(sample, *(first != second).nonzero())
        yield (
            f"The two measures are the same but for {differing}. "
            "If one was copied from the other, the fit adjusts for next to nothing. Give two "
            "independent reports."
        )
