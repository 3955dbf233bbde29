"""One fit in a figure: the estimate, its sensitivity to the rates, and the degrees."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from noisylinks.output.canvas import BLUE, ORANGE, canvas, styled
from noisylinks.output.caveats import distrust
from noisylinks.output.plots import Series, draw_degrees, draw_intervals, draw_sensitivity, interval
from noisylinks.output.side_by_side import Fits, fit_cells
from noisylinks.output.terms import Glossary, headline

_SHOWN_SHARE = 0.995  # of the nodes; the few with more links share the last bar


@styled
def fit_figure(fits: Fits, grid: pd.DataFrame) -> Figure:
    """`fits` holds the fit itself, and then the naive one if it is another."""
    figure, cells, own = canvas(5.4, 8.2), fit_cells(fits), next(iter(fits.values()))
    panels = figure.subplot_mosaic("ee;sd", height_ratios=[1, 3])
    effect = Glossary([own], {}).effect(headline(own))
    series = Series(
        "", BLUE, "o", [interval(cells, n, headline(own), fit) for n, fit in fits.items()]
    )
    draw_intervals(panels["e"], list(fits), [series], effect)
    if own["untrusted"]:
        figure.suptitle(textwrap.fill(distrust(own), 90), color=ORANGE, size=10, weight="bold")
    draw_sensitivity(panels["s"], grid, own, effect)
    if not grid.empty:
        panels["s"].legend(fontsize="small", frameon=True, edgecolor="none", framealpha=1)
    draw_degrees(panels["d"], _degrees(own), "Nodes")
    return figure


def _degrees(fit: dict[str, Any]) -> dict[str, dict[str, float]]:
    counts = fit["degree_counts"]
    top = (
        max(int(np.searchsorted(np.cumsum(each), _SHOWN_SHARE * sum(each))) for each in counts) + 1
    )
    return {
        f"Measure {t}": {str(d): sum(each[d : d + 1]) for d in range(top)}
        | {f"{top}+": sum(each[top:])}
        for t, each in enumerate(counts, 1)
    }
