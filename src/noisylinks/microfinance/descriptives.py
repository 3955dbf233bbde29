"""The numbers of Tables 2 and 3, and the flow of the sample."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from noisylinks.microfinance.samples import Villages, known
from noisylinks.microfinance.variables import VARIABLES
from noisylinks.output.cells import Entry

TOP_DEGREE = 21


def describe(data: Villages) -> Iterator[Entry]:
    spec = data.spec
    for name in (spec.outcome, *(name for name in VARIABLES if name in spec.covariates)):
        yield from (_category if VARIABLES[name].levels else _number)(data.merged, name)
    yield from _degrees(data)
    yield from _flow(data)


def _number(households: pd.DataFrame, name: str) -> Iterator[Entry]:
    column = households[name]
    values = {"mean": column.mean(), "sd": column.std(), "min": column.min(), "max": column.max()}
    for statistic, value in values.items():
        yield "2a", name, "", statistic, value


def _category(households: pd.DataFrame, name: str) -> Iterator[Entry]:
    variable, total = VARIABLES[name], known(households, name).sum()
    assert variable.levels is not None
    counts = {
        label: (
            households[f"{name}-{level}"] if variable.is_flags else households[name] == level
        ).sum()
        for level, label in variable.levels.items()
    }
    if variable.is_flags:
        counts["Other"] = total - sum(counts.values())
    for label, count in counts.items():
        yield "2b", name, label, "count", count
        yield "2b", name, label, "percent", 100 * count / total if total else np.nan


def _degrees(data: Villages) -> Iterator[Entry]:
    for relation, links in zip(data.spec.measures, data.measures, strict=True):
        degrees = np.diff(links.indptr)[data.peers["merged"].to_numpy()]
        counts = np.bincount(np.minimum(degrees, TOP_DEGREE), minlength=TOP_DEGREE + 1)
        for degree, count in enumerate(counts):
            yield "3", relation, f"{degree}{'+' * (degree == TOP_DEGREE)}", "count", count


def _flow(data: Villages) -> Iterator[Entry]:
    stages = {
        "census": len(data.census),
        "surveyed": data.census["surveyed"].sum(),
        "merged": len(data.merged),
        "regressed": len(data.regressed),
        "peers": len(data.peers),
        "villages": data.census["village"].nunique(),
    }
    for stage, count in stages.items():
        yield "flow", stage, "", "count", count
    for name in (data.spec.outcome, *data.spec.covariates):
        if lacking := (~known(data.merged, name)).sum():
            yield "flow", "lacking", name, "count", lacking
