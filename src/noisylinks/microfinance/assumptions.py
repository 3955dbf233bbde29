"""How far the method's assumptions hold in the paper's data, where half were not surveyed."""

from collections.abc import Iterator

import numpy as np

from noisylinks.errors import IdentificationError
from noisylinks.method.rates.closed_form import NAMES
from noisylinks.microfinance.villages import Villages
from noisylinks.output.cells import Cells, Entry
from noisylinks.output.layout import RATE_SYMBOLS, PrintedTable, Row, cell

# By the number of a pair's households that were surveyed: its name, and that of its rates.
_PAIRS = {2: ("both", "[asked, asked]"), 1: ("one", "[asked, not asked]"), 0: ("neither", "")}


def assumption_cells(case: Villages) -> Iterator[Entry]:
    """`case` is a specification with `respondent: asked`."""
    sample, rates = case.data.sample, case.result.rates
    if f"pi1{_PAIRS[1][1]}" not in rates:
        raise IdentificationError("The config's paper estimates no such rates over the census.")
    asked = sample.respondents
    inside = sample.groups.sum(1.0 * asked)
    outside = sample.group_sizes - inside
    pairs = {2: inside * (inside - 1), 1: 2 * inside * outside, 0: outside * (outside - 1)}
    weights = 1 / (sample.group_sizes * (sample.group_sizes - 1.0))  # as in the rates
    source, target = sample.measures[0].nonzero()
    links = np.bincount(1 * asked[source] + asked[target], weights[sample.group[source]], 3)
    for count, (name, suffix) in _PAIRS.items():
        yield "pairs", name, "linked", "share", links[count] / (weights @ pairs[count])
        for rate in NAMES:
            if suffix and rate + suffix in rates:
                yield "pairs", name, rate, "estimate", rates[rate + suffix]
    for column in "bde":
        yield "4", "peer", column, "estimate", case.fits[column].params[0]
    yield "flow", "asked", "", "count", asked.sum()
    yield "flow", "peers", "", "count", len(asked)


def assumptions_table(cells: Cells, measure: str) -> PrintedTable:
    rows: list[Row] = [
        [
            name.title(),
            cell(cells, ("pairs", name, "linked", "share"), 4),
            *(cell(cells, ("pairs", name, rate, "estimate"), 4) for rate in NAMES),
        ]
        for name, _ in _PAIRS.values()
    ]
    header: Row = ["Surveyed", f"Linked in {measure}", *RATE_SYMBOLS.values()]
    notes = [
        "Pairs of households in one village, by how many of the two have a member in the survey.",
        "\u03c0 is the probability of a true link, for pairs of the same caste (1) and other pairs "
        "(0). p0 is the rate of false links and p1 that of missed links, in each measure. They "
        "are estimated as in the specification paper, and villages are weighted as they are there.",
    ]
    caption = "Links and error rates, by who was surveyed"
    return PrintedTable("assumptions", "A7", caption, "l" + "r" * 7, [header], [rows], notes)
