"""The numbers of the descriptive tables, under the keys of the paper's Tables 2 and 3."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.output.cells import Entry

TOP_DEGREE = 21


def variable_cells(name: str, column: pd.Series) -> Iterator[Entry]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        yield from category_cells(name, column.value_counts(sort=False).to_dict(), column.count())
        return
    values = {"mean": column.mean(), "sd": column.std(), "min": column.min(), "max": column.max()}
    for statistic, value in values.items():
        yield "2a", name, "", statistic, value


def category_cells(name: str, counts: Mapping[str, int], known: int) -> Iterator[Entry]:
    for label, count in counts.items():
        yield "2b", name, str(label), "count", count
        yield "2b", name, str(label), "percent", 100 * count / known if known else np.nan


def degree_cells(measure: str, degrees: Array) -> Iterator[Entry]:
    counts = np.bincount(np.minimum(degrees, TOP_DEGREE), minlength=TOP_DEGREE + 1)
    for degree, count in enumerate(counts):
        yield "3", measure, f"{degree}+" if degree == TOP_DEGREE else str(degree), "count", count


def flow_cells(stages: Mapping[str, int], lacking: Mapping[str, int]) -> Iterator[Entry]:
    """`lacking` counts each variable's unknown values."""
    yield from (("flow", stage, "", "count", count) for stage, count in stages.items())
    yield from (("flow", "lacking", name, "count", n) for name, n in lacking.items() if n)
