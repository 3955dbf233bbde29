"""One look for every figure, and the same bytes in every run."""

import io
from collections.abc import Sequence
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, GREY, INK = "#0072B2", "#D55E00", "#009E73", "#9aa0a6", "#222222"

# A decorator for whatever draws or saves, so that users' own plots keep their look.
styled = mpl.rc_context(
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


class _Displayed(Figure):
    """Shows in a notebook even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def canvas(height: float, width: float = 6.4) -> Figure:
    return _Displayed(figsize=(width, height), layout="constrained")


@styled
def save_figure(figure: Figure, files: Sequence[Path], synthetic: bool = False) -> None:
    pdf, svg = files
    if synthetic:
        figure.text(
            0.5, 0.5, "SYNTHETIC DATA", ha="center", size=30, color=GREY, alpha=0.4, rotation=20
        )
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    svg.write_bytes(as_svg(figure))


@styled
def as_svg(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata={"Date": None})
    return picture.getvalue()
