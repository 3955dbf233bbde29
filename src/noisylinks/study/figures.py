"""The figures of any study, from its cells."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from noisylinks.output.canvas import BLUE, GREY, ORANGE, canvas, styled
from noisylinks.output.cells import rows_of
from noisylinks.output.nouns import capitalised, plural
from noisylinks.output.plots import (
    Interval,
    Series,
    draw_degrees,
    draw_sensitivity,
    interval,
    intervals_figure,
)
from noisylinks.study.findings import Findings, degrees_in_use, effects_of


def column_labels(found: Findings) -> dict[str, str]:
    measures = found.words.measures
    first, second = (f", {name}" for name in measures) if found.two_measures else ("", "")
    labels = {
        "a": f"(a) naive{first}",
        "b": f"(b) adjusted{first}",
        "c": f"(c) naive{second}",
        "d": f"(d) adjusted{second}",
        "e": f"(e) {found.options.method}, both",
    }
    return {column: labels[column] for column in found.columns}


def columns_figure(found: Findings) -> Figure:
    labels = column_labels(found)
    series = Series("", BLUE, "o", [_interval(found, column) for column in labels])
    return intervals_figure(list(labels.values()), [series], [found.effect] * len(labels))


def _interval(found: Findings, column: str) -> Interval:
    if column == found.columns[-1]:
        return interval(found.cells, column, found.headline, found.details)
    plain = interval(found.cells, column, found.headline)
    return Interval(plain.estimate, np.nan, ()) if column in found.untrusted else plain


def robustness_figure(results: Sequence[Findings]) -> Figure:
    series = [
        Series(f"Naive ({column})", colour, marker, [_interval(f, column) for f in results])
        for column, colour, marker in (("a", GREY, "s"), ("c", ORANGE, "D"))
        if any(column in found.columns for found in results)
    ]
    adjusted = [
        _interval(found, found.columns[-1] if found.options.method == "adjusted" else "")
        for found in results
    ]
    titles = [found.spec.title for found in results]
    return intervals_figure(
        titles, [*series, Series("Adjusted", BLUE, "o", adjusted)], effects_of(results)
    )


@styled
def degrees_figure(found: Findings) -> Figure:
    cells, figure = found.cells, canvas(3.0)
    counts = {
        label: {degree: cells["3", name, degree, "count"] for degree in degrees_in_use(cells)}
        for name, label in zip(rows_of(cells, "3"), found.words.measures, strict=True)
    }
    draw_degrees(figure.subplots(), counts, capitalised(plural(found.words.node)))
    return figure


@styled
def sensitivity_figure(grid: pd.DataFrame, found: Findings) -> Figure:
    figure = canvas(3.4)
    draw_sensitivity(figure.subplots(), grid, found.details, found.effect)
    if not grid.empty:
        figure.legend(loc="outside upper center", ncols=2)
    return figure
