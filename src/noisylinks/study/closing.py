"""The lines that end a run."""

from collections.abc import Mapping, Sequence
from typing import Any

from noisylinks.output.caveats import distrust
from noisylinks.output.cells import Cells, columns_of
from noisylinks.output.layout import number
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
    results: Mapping[str, Cells],
    details: Mapping[str, Any],
    above: Sequence[list[str]] = (),
    errors: bool = True,
) -> list[str]:
    """A small table of the specifications' headlines, below any rows given in `above`."""
    terms = {name: headline(details[name]) for name in results}
    columns = sorted({c for name in results for c in columns_of(results[name], "4", terms[name])})
    rows: list[Sequence[object]] = []
    for name, term in terms.items():
        estimates, spreads = (
            [results[name].get(("4", term, c, statistic)) for c in columns]
            for statistic in ("estimate", "std_error")
        )
        label = name if term == "peer" else f"{name}: {term}"
        remark = " (not to be trusted)" if details[name]["untrusted"] else ""
        rows.append([label + remark, *estimates])
        if errors:
            shown = (s and number(s, 4, more=True).text for s in spreads)  # as in the tables
            rows.append([f"(standard error){remark}", *shown])
    untrusted = [
        f"WARNING: {n}: {distrust(details[n])}" for n in results if details[n]["untrusted"]
    ]
    header = ["Peer effect", *(_HEADINGS[column] for column in columns)]
    return [*untrusted, *aligned(header, [*above, *rows])]
