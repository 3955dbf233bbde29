"""A design, and the fits to make of each of its samples."""

from typing import Any, Literal

from noisylinks.options.schema import Strict
from noisylinks.simulation.design import Design

FORMULA = "y ~ x1 + x2"


class Fit(Strict):
    options: dict[str, Any]
    links: Literal["all", "first_two", "true"] = "all"
    naive: bool = False  # on the rows that the options choose, and with no warnings
    intervals: list[Literal["cluster", "jackknife", "robust"]] = []


class Trial(Strict):
    label: str  # the seeds follow from it
    case: str
    model: str = ""
    design: Design
    formula: str = FORMULA
    truth: dict[str, float]  # of each coefficient that is judged
    fits: dict[str, Fit]
    may_be_refused: bool = False  # an error in the options is then a result


def true_values(design: Design, formula: str, stated: dict[str, float]) -> dict[str, float]:
    """A formula with no peer term has the design's own, which is judged unasked."""
    truth = stated if "peer_" in formula else {"peer": design.peer} | stated
    if not truth:
        raise ValueError(f"the formula {formula!r} needs the `truth` of some coefficient")
    return truth
