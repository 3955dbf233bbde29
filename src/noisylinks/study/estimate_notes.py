"""The note under the table of estimates, which goes into a paper as it is."""

from noisylinks.output.caveats import brief_warnings, distrust
from noisylinks.output.layout import STARS_NOTE
from noisylinks.output.nouns import in_nouns
from noisylinks.study.findings import Findings

NAIVE_AND_ADJUSTED = (
    "A naive column takes the reported links as the truth, and an adjusted one corrects for "
    "false and missed links."
)


def estimate_notes(found: Findings) -> list[str]:
    spec, words, described = found.spec, found.words, found.details["description"]
    effect = "\u03bb is the effect" if words.like_paper else "the peer effect is that"
    meaning = "" if found.written_terms else f", and {effect} of {found.meaning}"
    classical = spec.ols_vcov == "classical" and not found.options.weights
    first = "OLS" if words.like_paper else "the column without peers"
    notes = [
        distrust(found.details, found.effect),
        f"The outcome is {words.outcome}{meaning}.",
        f"Peers are {words.peers}. {_links(found)}",
        _columns(found),
        "" if found.in_symbols else _instruments(found),
        in_nouns(described["survey"], words.node, words.group),
        f"Standard errors, in parentheses, are {found.errors()}.",
        f"Those of {first} are classical, not clustered." if classical else "",
        STARS_NOTE,
        f"Controls: {', '.join(map(words.label, spec.controls))}." if spec.controls else "",
    ]
    return [*filter(None, notes), *brief_warnings(found.details)]


def _links(found: Findings) -> str:
    names = found.words.measures
    if not found.in_symbols:
        return f"The links are those of {' and '.join(names)}."
    return (
        f"H(1) holds the links of {names[0]}, H(2) those of {names[1]}, and W is H once adjusted. "
        f"Z holds {_sources(found)}."
    )


def _columns(found: Findings) -> str:
    if "e" not in found.columns:
        return NAIVE_AND_ADJUSTED
    options = found.options
    how = f"{options.stacked_effects} {found.effects}" if found.effects else "one intercept"
    if options.stacked_covariates == "shared":
        how += " and each covariate as one instrument for both"
    return f"{NAIVE_AND_ADJUSTED} Column (e) stacks the equations of both measures, with {how}."


def _instruments(found: Findings) -> str:
    words = found.words
    built = "Columns that are not adjusted are least squares."
    if found.of_outcome or found.options.randomized:
        sources = _sources(found) if found.of_outcome else "the peers' treatments"
        built = (
            "The column without peers is least squares, and the others have instruments built "
            f"from {sources}."
        )
    reports = in_nouns(found.details["description"]["reports"], words.node, words.group)
    return f"{built} {reports}".strip()


def _sources(found: Findings) -> str:
    sources, terms = found.words.instruments, found.details["peer_terms"]
    if any(not term["of_outcome"] and term["variable"] for term in terms):
        sources += " and the contextual variables, of peers and of peers' peers"
    if any(term["variable"] is None for term in terms):
        sources += ", and the number of reported peers"
    return sources
