"""Figures of the application."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from noisylinks.output.canvas import BLUE, GREEN, GREY, INK, ORANGE, canvas
from noisylinks.output.cells import Cells, columns_of, rows_of

COLUMNS = {
    "a": "(a) naive, measure 1",
    "b": "(b) adjusted, measure 1",
    "c": "(c) naive, measure 2",
    "d": "(d) adjusted, measure 2",
    "e": "(e) adjusted, stacked",
}
_Series = tuple[str, str, str, Sequence[tuple[Cells, str]]]  # label, colour, marker, estimates


def _interval(cells: Cells, column: str) -> tuple[float, float]:
    """The estimate, and half its 95% interval; the paper prints only the standard error."""
    estimate, error = (cells["4", "peer", column, s] for s in ("estimate", "std_error"))
    return estimate, cells.get(
        ("4", "peer", column, "conf_high"), estimate + 1.96 * error
    ) - estimate


def forest(labels: Sequence[str], series: Sequence[_Series]) -> tuple[Figure, Axes]:
    figure = canvas(1.0 + 0.55 * len(labels))
    axes, rows = figure.subplots(), np.arange(len(labels))
    for k, (label, colour, marker, estimates) in enumerate(series):
        centre, half = np.array([_interval(*estimate) for estimate in estimates]).T
        offset = 0.22 * (k - (len(series) - 1) / 2)
        axes.errorbar(centre, rows + offset, xerr=half, fmt=marker, color=colour, ms=5, label=label)
    axes.axvline(0, color=GREY, lw=0.8)
    axes.set_yticks(rows, labels)
    axes.invert_yaxis()
    axes.set_xlabel("Peer effect, with its 95% interval")
    figure.legend(loc="outside upper center", ncols=3)
    return figure, axes


def robustness_figure(results: Sequence[tuple[str, Cells]]) -> Figure:
    looks = {
        "a": ("Naive (a)", GREY, "s"),
        "c": ("Naive (c)", ORANGE, "D"),
        "e": ("Adjusted (e)", BLUE, "o"),
    }
    series = [(*look, [(cells, c) for _, cells in results]) for c, look in looks.items()]
    return forest([title for title, _ in results], series)[0]


def degrees_figure(cells: Cells) -> Figure:
    figure = canvas(3.0)
    axes = figure.subplots()
    for relation, colour, shift in zip(
        rows_of(cells, "3"), (BLUE, ORANGE), (-0.2, 0.2), strict=True
    ):
        degrees = columns_of(cells, "3", relation)
        counts = [cells["3", relation, degree, "count"] for degree in degrees]
        axes.bar(np.arange(len(degrees)) + shift, counts, 0.4, color=colour, label=relation)
    axes.set_xticks(range(0, len(degrees), 3), degrees[::3])
    axes.set(xlabel="Reported links", ylabel="Households")
    axes.legend()
    return figure


def sensitivity_figure(grid: pd.DataFrame, cells: Cells) -> Figure:
    figure = canvas(3.4)
    axes = figure.subplots()
    looks = zip(grid.groupby("p0"), (GREEN, BLUE, ORANGE), ("--", "-", "-."), strict=True)
    for (p0, line), colour, dashes in looks:
        axes.plot(
            line["p1"], line["estimate"], dashes, color=colour, label=f"false links p0 = {p0:g}"
        )
        if colour == BLUE:
            band = (line["estimate"] + sign * 1.96 * line["std_error"] for sign in (-1, 1))
            axes.fill_between(line["p1"], *band, color=BLUE, alpha=0.12, lw=0)
    missed = [
        v for (t, row, _, s), v in cells.items() if (t, row[:2], s) == ("rates", "p1", "estimate")
    ]
    axes.plot(
        np.mean(missed),
        cells["4", "peer", "e", "estimate"],
        "o",
        color=INK,
        label="at the fitted rates",
    )
    axes.axhline(0, color=GREY, lw=0.8)
    axes.set(xlabel="Assumed share of missed links, p1", ylabel="Peer effect (e)")
    figure.legend(loc="outside upper center", ncols=2)
    return figure
