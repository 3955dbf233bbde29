"""The plots that studies and results share. Each draws on the axes that it is given."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from noisylinks.method.terms import KINDS
from noisylinks.output.canvas import BLUE, GREEN, GREY, INK, ORANGE, canvas, styled
from noisylinks.output.cells import Cells
from noisylinks.output.terms import headline

_LABEL_WIDTH, _TITLE_WIDTH = 32, 56
_LOOKS = (BLUE, "-"), (ORANGE, "-."), (GREEN, "--")  # from the middle line on
_UNTRUSTED = (
    "A cross is an estimate that cannot be trusted. Any thick line is its 95% set that is robust "
    "to weak instruments."
)


class Interval(NamedTuple):
    estimate: float
    half_width: float  # of its 95% interval
    # If neither can be trusted, the pieces of the weak-instrument set. None is an open end.
    robust: Sequence[Sequence[float | None]] | None = None


@dataclass(frozen=True)
class Series:
    label: str
    colour: str
    marker: str
    intervals: Sequence[Interval]  # one a row


def interval(cells: Cells, column: str, term: str, fit: dict[str, Any] | None = None) -> Interval:
    """NaN if there is no such estimate. `fit` is the column's `Result.to_dict()`."""
    estimate, error = (cells.get(("4", term, column, s), np.nan) for s in ("estimate", "std_error"))
    if fit and fit["untrusted"]:
        pieces = fit["weak_instrument_set"]["intervals"] if term == headline(fit) else []
        return Interval(estimate, np.nan, pieces)
    # The paper prints only the standard error.
    high = cells.get(("4", term, column, "conf_high"), estimate + 1.96 * error)
    return Interval(estimate, high - estimate)


def draw_intervals(axes: Axes, labels: Sequence[str], series: Sequence[Series], of: str) -> None:
    rows, untrusted = np.arange(len(labels)), []
    for k, each in enumerate(series):
        centre = [row.estimate if row.robust is None else np.nan for row in each.intervals]
        half = [row.half_width for row in each.intervals]
        place = rows + 0.22 * (k - (len(series) - 1) / 2)
        axes.errorbar(
            centre, place, xerr=half, fmt=each.marker, color=each.colour, ms=5, label=each.label
        )
        untrusted += [
            (y, row) for y, row in zip(place, each.intervals, strict=True) if row.robust is not None
        ]
    axes.axvline(0, color=GREY, lw=0.8)
    if untrusted:
        _draw_robust_sets(axes, untrusted)
    axes.set_yticks(rows, [textwrap.fill(label, _LABEL_WIDTH, max_lines=3) for label in labels])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    joint = " " if len(of) <= _LABEL_WIDTH else "\n"
    axes.set_xlabel(f"{textwrap.fill(of, _TITLE_WIDTH)},{joint}with its 95% interval")


def _draw_robust_sets(axes: Axes, rows: Sequence[tuple[float, Interval]]) -> None:
    """An open end runs to the edge of the plot, and has an arrow there."""
    pieces = [(y, ends) for y, row in rows for ends in row.robust or ()]
    axes.plot([row.estimate for _, row in rows], [y for y, _ in rows], "x", color=INK, zorder=3)
    axes.update_datalim([(end, y) for y, ends in pieces for end in ends if end is not None])
    axes.autoscale_view()
    edges = axes.set_xlim(axes.get_xlim())
    for y, ends in pieces:
        drawn = [edge if end is None else end for end, edge in zip(ends, edges, strict=True)]
        axes.plot(drawn, [y, y], color=ORANGE, lw=5, alpha=0.6, solid_capstyle="butt")
        for end, edge, arrow in zip(ends, edges, "<>", strict=True):
            if end is None:
                axes.plot(edge, y, arrow, color=ORANGE, ms=9, clip_on=False)
    axes.set_title(textwrap.fill(_UNTRUSTED, _TITLE_WIDTH), color=ORANGE)


@styled
def intervals_figure(
    labels: Sequence[str], series: Sequence[Series], effects: Sequence[str]
) -> Figure:
    """`effects` says what each row shows. Different ones have other units, and so other axes."""
    panels = {of: [k for k, each in enumerate(effects) if each == of] for of in effects}
    figure = canvas(0.4 + 0.6 * len(panels) + 0.55 * len(labels))
    heights = list(map(len, panels.values()))
    column = figure.subplots(len(panels), height_ratios=heights, squeeze=False)[:, 0]
    for axes, (of, rows) in zip(column, panels.items(), strict=True):
        parts = [replace(each, intervals=[each.intervals[k] for k in rows]) for each in series]
        draw_intervals(axes, [labels[k] for k in rows], parts, of)
    if len(series) > 1:
        figure.legend(*column[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def draw_degrees(axes: Axes, counts: Mapping[str, Mapping[str, float]], nodes: str) -> None:
    """`counts` holds, for each measure, the number of nodes under the label of each degree."""
    width = 0.8 / len(counts)
    colours = cycle((BLUE, ORANGE, GREEN, GREY))
    bars = []
    for k, (by_degree, colour) in enumerate(zip(counts.values(), colours, strict=False)):
        places = np.arange(len(by_degree)) + width * (k - (len(counts) - 1) / 2)
        bars.append(axes.bar(places, list(by_degree.values()), width, color=colour))
    degrees = max(map(list, counts.values()), key=len)
    step = max(round(len(degrees) / 7), 1)
    axes.set_xticks(range(0, len(degrees), step), degrees[::step])
    axes.set(xlabel="Reported links", ylabel=nodes)
    axes.legend(bars, list(counts))


def draw_sensitivity(axes: Axes, grid: pd.DataFrame, fit: dict[str, Any], of: str) -> None:
    """`grid` is from `sensitivity`. Means depend on p0 alone, so that is their axis."""
    if grid.empty:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "These links cannot be adjusted\nat any rates.", ha="center")
        return
    lines = [(f"rate of false links {p0:g}", line) for p0, line in grid.groupby("p0")]
    rate, title = "p1", "Assumed rate of missed links"
    if all(KINDS[term["kind"]].weights_rows for term in fit["peer_terms"]):
        rate, title = "p0", "Assumed rate of false links"
        lines = [("at any rate of missed links", grid[grid["p1"] == 0].sort_values("p0"))]
        scale = fit["strangers"]
        names = axes.secondary_xaxis(
            "top", functions=(lambda p0: p0 * scale, lambda count: count / scale)
        )
        names.set_xlabel("False names for each node")
        axes.locator_params(axis="x", nbins=5)
    for k, (label, line) in enumerate(lines):
        colour, dashes = _LOOKS[(k - len(lines) // 2) % len(_LOOKS)]
        axes.plot(line[rate], line["estimate"], dashes, color=colour, label=label)
        if k == len(lines) // 2:
            band = (line["estimate"] + sign * 1.96 * line["std_error"] for sign in (-1, 1))
            axes.fill_between(line[rate], *band, color=colour, alpha=0.12, lw=0)
    if fitted := [each["estimate"] for each in fit["rates"] if each["rate"].startswith(rate)]:
        point = np.mean(fitted), fit["coefficients"][0]["estimate"]
        axes.plot(*point, "o", color=INK, label="at the fitted rates")
    axes.axhline(0, color=GREY, lw=0.8)
    axes.set(xlabel=title, ylabel=textwrap.fill(of, _LABEL_WIDTH))
