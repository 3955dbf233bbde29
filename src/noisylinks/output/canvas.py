"""One look for every figure, and the same bytes in every run."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, GREY, INK = "#0072B2", "#D55E00", "#009E73", "#9aa0a6", "#222222"

mpl.rcParams.update(
    {
        "font.size": 10,
        "axes.titlesize": 10,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "pdf.fonttype": 42,
        "svg.hashsalt": "noisylinks",
        "text.parse_math": False,  # titles are users' text
    }
)


def canvas(height: float, width: float = 6.4) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def save_figure(figure: Figure, files: Sequence[Path], synthetic: bool = False) -> None:
    pdf, svg = files
    if synthetic:
        figure.text(
            0.5, 0.5, "SYNTHETIC DATA", ha="center", size=30, color=GREY, alpha=0.4, rotation=20
        )
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    figure.savefig(svg, format="svg", metadata={"Date": None})
