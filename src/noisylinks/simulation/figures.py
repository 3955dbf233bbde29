"""The figure of Table 1's samples."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from noisylinks.output.canvas import BLUE, INK, ORANGE, canvas, styled


def _largest(records: pd.DataFrame, rates: str) -> str:
    designs = [name for name in records["design"].unique() if name.startswith(rates)]
    return max(designs, key=lambda name: [int(part[2:]) for part in name.split()[1:]])


@styled
def simulation_figure(records: pd.DataFrame, truth: float) -> Figure:
    figure = canvas(3.0)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    looks = {"naive_1": ("Naive", ORANGE), "adjusted_1": ("Adjusted", BLUE)}
    designs = [_largest(records, rates) for rates in ("small", "large")]
    shown = records[records["estimator"].isin(looks) & records["design"].isin(designs)]
    shown = shown.dropna(subset="peer")
    bins = np.histogram_bin_edges([*shown["peer"], truth], 50).tolist()
    for axes, design in zip(panels, designs, strict=True):
        for estimator, (label, colour) in looks.items():
            runs = shown[(shown["design"] == design) & (shown["estimator"] == estimator)]
            axes.hist(runs["peer"], bins, color=colour, alpha=0.8, label=label)
        axes.axvline(truth, color=INK, ls=":", label="Truth")
        axes.set(
            title=design.replace(" ", " rates, ", 1).replace(" n", ", n"),
            xlabel="Estimated peer effect",
        )
    panels[0].set_ylabel("Samples")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
