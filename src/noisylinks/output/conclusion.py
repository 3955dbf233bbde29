"""The sentence that opens a summary, a page or a report, from `Result.to_dict()`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from noisylinks.output.layout import shown
from noisylinks.output.terms import Glossary, headline


class Conclusion(NamedTuple):
    before: str
    finding: str = ""  # the number to quote, if there is one
    after: str = ""

    def __str__(self) -> str:
        return "".join(self)


def subject(fit: dict[str, Any], labels: Mapping[str, str]) -> str:
    """Such as "peer effect on grade"."""
    term, outcome = headline(fit), labels.get(fit["outcome"], fit["outcome"])
    if term == "peer":
        return f"peer effect on {outcome}"
    return f"effect on {outcome} of {Glossary([fit], labels).meaning(term)}"


def is_imprecise(fit: dict[str, Any]) -> bool:
    return bool(fit["against_naive"]) and fit["against_naive"]["verdict"] == "imprecise"


def conclusion(fit: dict[str, Any], labels: Mapping[str, str]) -> Conclusion:
    own, gap, what = fit["coefficients"][0], fit["against_naive"], subject(fit, labels)
    estimate, naive = shown(own["estimate"]), shown(own.get("naive_estimate"))
    error = f" (standard error {shown(own['std_error'])})"
    if is_imprecise(fit):
        span = f"anywhere from {shown(own['conf_low'])} to {shown(own['conf_high'])}"
        return Conclusion(
            f"The correction is too imprecise to confirm or overturn the naive result: the {what} "
            f"is {naive} with the links as reported, and {'unclear' if fit['untrusted'] else span} "
            "once their errors are allowed for."
        )
    if fit["untrusted"]:
        return Conclusion(
            f"The tables give {estimate} for the {what}. Do not quote it, or its standard error."
        )
    if not gap:
        how = "With the errors in the links allowed for"
        if "naive_estimate" not in own:
            how = "With the reported links taken as the truth"
        return Conclusion(f"{how}, the {what} is ", estimate, f"{error}.")
    difference = f"{shown(gap['estimate'])} ({shown(gap['std_error'])})"
    if gap["verdict"] == "changes":
        return Conclusion(
            f"The correction changes the estimate: the {what} is ",
            estimate,
            f"{error}, against {naive} with the links as reported, a difference of {difference}.",
        )
    return Conclusion(
        f"The correction makes no clear difference: the {what} is ",
        estimate,
        f"{error}, and {naive} with the links as reported.",
    )
