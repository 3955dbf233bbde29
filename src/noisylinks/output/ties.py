"""An experiment's effects by kind of tie, from `Result.to_dict()["ties"]`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from noisylinks.errors import p_value_text
from noisylinks.output.layout import PrintedTable, Row, number

_LEVEL = 0.05
_OF_TWO_ENDS = {
    "both": "Named by both ends",
    "own": "Named by the person alone",
    "other": "Named by the peer alone",
    "unasked": "To a peer who was not asked",
}
_OF_TWO_MEASURES = {
    "both": "In both measures",
    "own": "In the first measure alone",
    "other": "In the second measure alone",
}


def tie_labels(ties: dict[str, Any]) -> list[str]:
    names = _OF_TWO_ENDS if ties["two_ends"] else _OF_TWO_MEASURES
    return [names[kind["tie"]] for kind in ties["kinds"]]


def tie_findings(fit: dict[str, Any]) -> list[str]:
    """The two tests, in words."""
    ties = fit["ties"]
    if ties["reason"]:
        return [f"The effects by kind of tie have no estimate. {ties['reason']}"]
    spillover = _sentence(
        ties["any_spillover"],
        "Whether there is any spillover",
        "There is a spillover: treated peers change the outcome",
        "The ties show no clear sign of a spillover",
    )
    alike = "that only one end names" if ties["two_ends"] else "that only one measure has"
    which = "end" if ties["two_ends"] else "measure"
    assumed = len(fit["degree_counts"]) == 1 or fit["merged"]
    ends = _sentence(
        ties["ends_alike"],
        f"Whether ties {alike} act alike",
        f"Ties {alike} act differently, depending on the {which}"
        + ", although the correction from one measure assumes that they act alike" * assumed,
        f"Ties {alike} show no clear difference by {which}"
        + ", as the correction from one measure assumes" * assumed,
    )
    return [spillover, ends]


def _sentence(test: dict[str, Any], question: str, rejected: str, accepted: str) -> str:
    if test["reason"]:
        return f"{question} cannot be tested: {test['reason']}."
    return (
        f"{rejected if test['p_value'] < _LEVEL else accepted} ({p_value_text(test['p_value'])})."
    )


def ties_table(fit: dict[str, Any], labels: Mapping[str, str]) -> PrintedTable | None:
    if (ties := fit["ties"])["reason"]:
        return None
    rows: list[Row] = [
        [
            label,
            number(kind["estimate"], 4, more=True),
            number(kind["std_error"], 4, "({})", more=True),
        ]
        for label, kind in zip(tie_labels(ties), ties["kinds"], strict=True)
    ]
    variable, outcome = (labels.get(name, name) for name in (ties["variable"], fit["outcome"]))
    notes = [
        f"Each row is the effect on {outcome} of one more peer with {variable} higher by 1, from "
        "least squares on the numbers of such peers less what the random assignment would give on "
        "average. No rates of errors are needed. A tie that is reported once is less often true, "
        "so its effect is usually smaller."
    ]
    caption, header = (
        "The effect of a treated peer, by kind of tie",
        [["Tie", "Effect", "Standard error"]],
    )
    return PrintedTable("ties", "", caption, "lrr", header, [rows], notes)


def tie_picture(fit: dict[str, Any]) -> bytes | None:
    """As SVG."""
    if not (ties := fit["ties"]) or ties["reason"]:
        return None
    from noisylinks.output.canvas import BLUE, as_svg
    from noisylinks.output.plots import Interval, Series, intervals_figure

    ends = [np.array([kind["estimate"], kind["conf_high"]], float) for kind in ties["kinds"]]
    series = Series("", BLUE, "o", [Interval(centre, high - centre) for centre, high in ends])
    effects = ["Effect of one more treated peer"] * len(ends)
    return as_svg(intervals_figure(tie_labels(ties), [series], effects))
