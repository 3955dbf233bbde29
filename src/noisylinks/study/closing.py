"""The lines that end a run."""

from collections.abc import Mapping, Sequence

from noisylinks.output.cells import Cells
from noisylinks.output.summary import aligned

_HEADINGS = {
    "a": "(a) naive",
    "b": "(b) adjusted",
    "c": "(c) naive",
    "d": "(d) adjusted",
    "e": "(e) stacked",
}


def peer_effect_lines(results: Mapping[str, Cells], above: Sequence[list[str]] = ()) -> list[str]:
    """A small table of the specifications' peer effects, below any rows given in `above`."""
    keys = {column: ("4", "peer", column, "estimate") for column in _HEADINGS}
    keys = {c: key for c, key in keys.items() if any(key in cells for cells in results.values())}
    rows = [[name, *map(cells.get, keys.values())] for name, cells in results.items()]
    return aligned(["Peer effect", *(_HEADINGS[column] for column in keys)], [*above, *rows])
