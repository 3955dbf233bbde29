"""A design, and the fits to make of each of its samples."""

from typing import Any, Literal

from noisylinks.options.schema import Strict
from noisylinks.simulation.design import Design

FORMULA = "y ~ x1 + x2"
_OF_THE_MODEL = (
    *("peers", "contextual", "instruments", "fixed_effects", "degree_instrument"),
    *("subset", "weights", "cluster", "randomized", "strata"),
)


class Fit(Strict):
    options: dict[str, Any]
    links: Literal["all", "first_two", "true"] = "all"
    naive: bool = False  # on the rows that the options choose, and with no warnings
    intervals: list[Literal["cluster", "jackknife", "robust"]] = []
    against_naive: bool = False  # also judge the interval of the difference


class Trial(Strict):
    label: str  # the seeds follow from it
    case: str
    model: str = ""
    design: Design
    formula: str = FORMULA
    truth: dict[str, float]  # of each coefficient that is judged
    fits: dict[str, Fit]
    may_be_refused: bool = False  # an error in the options is then a result


def on_true_network(options: dict[str, Any]) -> Fit:
    """The same model and rows, with no option that is about the survey."""
    kept = {key: options[key] for key in _OF_THE_MODEL if key in options}
    return Fit(options=kept, links="true", naive=True)


def true_values(design: Design, formula: str, stated: dict[str, float]) -> dict[str, float]:
    """A formula with no peer term has the design's own, which is judged unasked."""
    truth = stated if "peer_" in formula else {"peer": design.peer} | stated
    if not truth:
        raise ValueError(f"the formula {formula!r} needs the `truth` of some coefficient")
    return truth
