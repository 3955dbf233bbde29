"""The figures that only the paper's application has."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from noisylinks.microfinance.villages import Villages
from noisylinks.output.canvas import BLUE, GREEN, GREY, INK, ORANGE, canvas, styled
from noisylinks.output.cells import Cells
from noisylinks.output.plots import Series, interval, intervals_figure
from noisylinks.study.figures import column_labels
from noisylinks.study.findings import Findings


def peer_effects_figure(
    as_printed: Findings, paper: Cells, printed: Cells | None, true_peer: float | None
) -> Figure:
    labels = column_labels(as_printed)
    series = [
        Series(label, colour, marker, [interval(cells, column, "peer") for column in labels])
        for label, colour, marker, cells in (
            ("Printed in the paper", INK, "s", printed),
            ("Computed: as_printed", BLUE, "o", as_printed.cells),
            ("Computed: paper", GREEN, "D", paper),
        )
        if cells
    ]
    figure = intervals_figure(list(labels.values()), series, [as_printed.effect] * len(labels))
    if true_peer is not None:
        figure.axes[0].axvline(true_peer, color=INK, ls=":")
    return figure


@styled
def village_figure(case: Villages) -> Figure:
    """The smallest village, in which single links can still be told apart."""
    import networkx as nx

    smallest = case.data.sample.group_sizes.argmin()
    village, members = case.data.group_names[smallest], case.data.sample.group_sizes[smallest]
    first, second = (
        h.toarray() > 0 for h in case.data.sample.of_groups(np.array([smallest])).measures
    )
    graph = nx.from_numpy_array(first | second)
    linked = max(nx.connected_components(graph), key=len)
    graph.remove_nodes_from(set(graph) - linked)
    places = np.full((members, 2), np.nan)
    places[list(graph)] = list(nx.kamada_kawai_layout(graph, weight=None).values())
    figure = canvas(5.2)
    axes = figure.subplots()
    for label, colour, width, links in (
        ("both", GREY, 0.7, first & second),
        (f"{case.spec.measures[0]} only", BLUE, 1.4, first & ~second),
        (f"{case.spec.measures[1]} only", ORANGE, 1.4, second & ~first),
    ):
        pairs = np.argwhere(np.triu(links))
        pairs = pairs[np.isin(pairs[:, 0], list(linked))]
        lines = LineCollection(list(places[pairs]), colors=colour, linewidths=width)
        lines.set_label(f"{label} ({len(pairs)})")
        axes.add_collection(lines)
    axes.scatter(places[:, 0], places[:, 1], s=12, color=INK, zorder=3)
    axes.set_title(f"Village {village}: the {len(linked)} connected households, of {members}")
    axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=3)
    return figure
