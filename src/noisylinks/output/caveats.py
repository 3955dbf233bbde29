"""What a reader must know before the numbers, from `Result.to_dict()`.

A summary and a report give each warning in full, with its remedy. A table goes into a paper,
whose reader has no use for file names or options, so its note has a short sentence for each.
"""

from typing import Any

from noisylinks.output.terms import headline

_CAUSES = {
    "absurd_rates": "the estimated rates of false and missed links are impossible",
    "weak_instruments": "the instruments are weak",
    "noisy_adjustment": "the adjustment is too noisy",
}
_BRIEF = {
    "rates": "The rates of false and missed links are poorly determined.",
    "resampling": "Some resamples lack an estimate.",
    "few_groups": "With so few clusters, the standard errors may be too small.",
    "non_response": "The links show signs of non-response, which would bias the estimate.",
    "cap": "The links show signs of a cap on names, which would bias the estimate.",
    "same_respondent": "The two measures may miss the same links, which would bias the estimate.",
    "group_size": "The rates differ with the size of the group, which would bias the estimate.",
    "rejection": "A test rejects the model at 1%.",
    "approximate": "The allowance for the survey's design leaves some bias here.",
    "count": "The number of links has an effect of its own, and is not controlled for.",
    "outcome_zero": "The estimate takes a peer whose outcome is 0 to have no effect.",
    "unknown_strength": "The strength of the instruments cannot be tested.",
    "many_instruments": "The many instruments bias the estimate.",
    "assumed_p0": "The data contradict the assumed rate of false links.",
    "unknown_under_cap": "The rates rest on a trait that is unknown for many, which may bias them.",
    "any_rests_on_links": "The estimate rests on how the outcome varies with the number of links.",
    "names_as_covariate": "A control shares the errors of the links, which biases the estimate.",
    "names_as_weights": "The weights share the errors of the links, which biases the estimate.",
    "rates_by_treatment": "The rates differ with the treatment, which would bias the estimate.",
    "ends_differ": "Ties act differently by the end that names them, which biases the estimate.",
    "imprecise": "The adjusted estimate is too imprecise to confirm or overturn the naive one.",
}


def distrust(fit: dict[str, Any], effect: str = "") -> str:
    """Why the headline is no finding, and what stands in its place. Empty if it can be trusted."""
    if not fit["untrusted"]:
        return ""
    term = effect or headline(fit)
    subject = "The peer effect" if headline(fit) == "peer" else f"The coefficient of {term}"
    causes = " and ".join(_CAUSES[kind] for kind in fit["untrusted"])
    # The robust set allows for weak instruments, but is built with the same rates.
    rest = "" if "absurd_rates" in fit["untrusted"] else f" {robust_set(fit)}"
    return f"{subject} cannot be trusted: {causes}.{rest}"


def robust_set(fit: dict[str, Any]) -> str:
    found = fit["weak_instrument_set"]
    if found["reason"]:
        return f"No confidence set is robust to weak instruments here: {found['reason']}."
    said = f"The 95% confidence set that is robust to weak instruments is {found['text']}."
    if "rejection" in fit["symptoms"]:
        said += " A test rejects the model, which shrinks that set: it is no sign of precision."
    return said


def brief_warnings(fit: dict[str, Any]) -> list[str]:
    """Those that `distrust` does not give. One about the input is counted, so that none is lost."""
    kind_of = {text: kind for kind, text in (fit["symptoms"] | fit["cautions"]).items()}
    kinds = [kind_of.get(warning) for warning in fit["warnings"]]
    notes = [_BRIEF[kind] for kind in kinds if kind in _BRIEF]
    if rest := sum(kind not in _BRIEF and kind not in fit["untrusted"] for kind in kinds):
        count = "a warning" if rest == 1 else f"{rest} warnings"
        notes.append(f"The fit's summary has {count} about the data.")
    return notes
