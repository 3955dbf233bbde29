"""Figures of the validation study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from noisylinks.output.canvas import BLUE, GREEN, GREY, INK, ORANGE, canvas, styled
from noisylinks.simulation.validation.config import Validation
from noisylinks.simulation.validation.surveys import Surveys


@styled
def validation_figure(study: Validation, summary: pd.DataFrame) -> Figure:
    """At the first set of rates: one line of dots for each case, one dot for each sample size."""
    rates = study.points[0].rates
    points = [point for point in study.points if point.rates == rates]
    figure = canvas(1.8 + 0.55 * len(study.cases), 7.4)
    bias, coverage = figure.subplots(1, 2, sharey=True)
    rows = np.arange(len(study.cases))
    indexed = (
        summary[summary["rates"] == rates]
        .set_index(["size", "groups", "estimator"])
        .sort_index(kind="stable")
    )
    for k, point in enumerate(points):
        place = rows + 0.7 * ((k + 0.5) / len(points) - 0.5)
        for estimator, colour in (("naive", ORANGE), ("adjusted", BLUE)):
            runs = (
                indexed.loc[[(point.size, point.groups, estimator)]]
                .set_index("case")
                .loc[list(study.cases)]
            )
            bias.plot(
                100 * runs["bias"] / runs["truth"],
                place,
                "o^sDv"[k % 5],
                color=colour,
                ms=4,
                label=estimator.title() if k == 0 else None,
            )
        for kind, label, colour in (
            ("jackknife", "Jackknife", INK),
            ("robust", "Weak-instrument set", GREEN),
        ):
            coverage.plot(
                100 * runs[f"covers_{kind}"],
                place,
                "o^sDv"[k % 5],
                color=colour,
                ms=4,
                label=label if k == 0 else None,
            )
    for k, point in enumerate(points):
        coverage.plot(
            [], [], "o^sDv"[k % 5], color=GREY, ms=4, label=f"n = {point.size}, S = {point.groups}"
        )
    bias.axvline(0, color=GREY, lw=0.8, zorder=0)
    coverage.axvspan(93, 97, color=GREY, alpha=0.2, lw=0)
    bias.set_yticks(rows, [case.title for case in study.cases.values()])
    bias.invert_yaxis()
    bias.set_xlabel(f"Bias at the {rates} rates, %")
    coverage.set_xlabel("Coverage of 95% intervals, %")
    figure.legend(loc="outside upper center", ncols=4)
    return figure


@styled
def surveys_figure(surveys: Surveys, summary: pd.DataFrame) -> Figure:
    """In the first model: each design without the option that it needs, and with it."""
    figure = canvas(1.3 + 0.27 * len(surveys.cases), 7.4)
    bias, coverage, warned = figure.subplots(1, 3, sharey=True, width_ratios=[3, 2, 2])
    shown = summary[summary["model"] == next(iter(surveys.models))]
    rows = np.arange(len(surveys.cases))
    for estimator, label, colour, marker in (
        ("undeclared", "Nothing declared", ORANGE, "s"),
        ("declared", "Declared", BLUE, "o"),
    ):
        runs = shown[shown["estimator"] == estimator].set_index("case").reindex(list(surveys.cases))
        shares = (runs["bias"] / runs["truth"], runs["covers_jackknife"], runs["warned"])
        for axes, share in zip((bias, coverage, warned), shares, strict=True):
            axes.plot(100 * share, rows, marker, color=colour, ms=4.5, label=label)
    for axes, name, target in (
        (bias, "Bias, %", 0),
        (coverage, "Jackknife\ncoverage, %", 95),
        (warned, "Warned, %", None),
    ):
        axes.set_xlabel(name)
        axes.grid(axis="y", color=GREY, alpha=0.25)
        if target is not None:
            axes.axvline(target, color=GREY, lw=0.8, zorder=0)
    bias.set_yticks(rows, [case.title for case in surveys.cases.values()])
    bias.invert_yaxis()
    figure.legend(*bias.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure
