"""The lines that end a run."""

from collections.abc import Mapping, Sequence
from typing import Any

from noisylinks.output.caveats import distrust
from noisylinks.output.cells import Cells
from noisylinks.output.summary import aligned
from noisylinks.output.terms import headline

_HEADINGS = {
    "a": "(a) naive",
    "b": "(b) adjusted",
    "c": "(c) naive",
    "d": "(d) adjusted",
    "e": "(e) stacked",
}


def peer_effect_lines(
    results: Mapping[str, Cells], details: Mapping[str, Any], above: Sequence[list[str]] = ()
) -> list[str]:
    """A small table of the specifications' headlines, below any rows given in `above`."""
    estimates = {}
    for name, cells in results.items():
        term = headline(details[name])
        label = name if term == "peer" else f"{name}: {term}"
        if details[name]["untrusted"]:
            label += " (not to be trusted)"
        estimates[label] = {c: cells.get(("4", term, c, "estimate")) for c in _HEADINGS}
    columns = [c for c in _HEADINGS if any(each[c] is not None for each in estimates.values())]
    rows = [[label, *map(each.get, columns)] for label, each in estimates.items()]
    untrusted = [
        f"WARNING: {n}: {distrust(details[n])}" for n in results if details[n]["untrusted"]
    ]
    header = ["Peer effect", *(_HEADINGS[column] for column in columns)]
    return [*untrusted, *aligned(header, [*above, *rows])]
