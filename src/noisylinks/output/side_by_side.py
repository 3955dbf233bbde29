"""Several fits as one table, from their `Result.to_dict()`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from noisylinks.output.caveats import brief_warnings, distrust
from noisylinks.output.cells import Cells, Entry, rows_of
from noisylinks.output.coefficients import coefficient_panels
from noisylinks.output.layout import STARS_NOTE, PrintedTable, Row, cell, paged
from noisylinks.output.terms import Glossary

Fits = Mapping[str, dict[str, Any]]

STATISTICS = ("rates", "first_stage", "nobs", "groups")
_ESTIMATES = ("estimate", "std_error", "p_value", "conf_low", "conf_high")
_RATES = {"p0": "False links", "p1": "Missed links"}
_COUNTS = {"nobs": "Observations", "groups": "Groups"}


def fit_cells(fits: Fits) -> Cells:
    """Keyed as in cells.csv, with each fit's name as its column."""
    entries = (entry for name, fit in fits.items() for entry in _entries(name, fit))
    return {entry[:4]: entry[4] for entry in entries if entry[4] is not None}


def _entries(name: str, fit: dict[str, Any]) -> Iterator[Entry]:
    for term in fit["coefficients"]:
        yield from (("4", term["term"], name, s, term[s]) for s in _ESTIMATES)
    for rate in fit["rates"]:
        if rate["rate"][:2] in _RATES:
            yield from (("rates", rate["rate"], name, s, rate[s]) for s in _ESTIMATES[:2])
    strengths = _strengths(fit)
    if strengths and None not in strengths:
        yield "first_stage", "first_stage", name, "value", min(strengths)
    yield from ((count, count, name, "value", fit[count]) for count in _COUNTS)


def _strengths(fit: dict[str, Any]) -> list[Any]:
    return [t["statistic"] for t in fit["diagnostics"] if t["test"].startswith("First-stage")]


def side_by_side(
    fits: Fits,
    terms: Sequence[str],
    statistics: Sequence[str],
    labels: Mapping[str, str],
    caption: str,
    name: str,
) -> PrintedTable:
    cells, columns = fit_cells(fits), list(fits)
    glossary = Glossary(fits.values(), labels)
    shown = {term: glossary.label(term) for term in terms} if labels else {}
    untrusted = [column for column, fit in fits.items() if fit["untrusted"]]
    panels = coefficient_panels(cells, terms, columns, glossary, shown, True, untrusted)

    def line(label: str, table: str, row: str, statistic: str, digits: int) -> Row:
        numbers = (cell(cells, (table, row, column, statistic), digits) for column in columns)
        return [labels.get(row, label), *numbers]

    rates = rows_of(cells, "rates") if "rates" in statistics else []
    panels.append([line(_rate_label(rate, fits), "rates", rate, "estimate", 4) for rate in rates])
    footer = {"first_stage": ("First-stage F", 1)} | {k: (v, 0) for k, v in _COUNTS.items()}
    panels.append(
        [line(label, k, k, "value", d) for k, (label, d) in footer.items() if k in statistics]
    )
    effects = [", ".join(labels.get(e, e) for e in fit["fixed_effects"]) for fit in fits.values()]
    if any(name != "group" for fit in fits.values() for name in fit["fixed_effects"]):
        panels[-1].insert(0, ["Fixed effects", *(each or "none" for each in effects)])
    notes = _notes(fits, "first_stage" in statistics)
    align, filled = "l" + "c" * len(columns), [panel for panel in panels if panel]
    size, padding = ("small", 10) if len(columns) <= 4 else ("footnotesize", 8)
    return paged(
        PrintedTable(name, "", caption, align, [["", *columns]], filled, notes, size, padding)
    )


def _rate_label(rate: str, fits: Fits) -> str:
    """p1_2[a, b] is "Missed links, measure 2 [a, b]"."""
    code, _, rest = rate.partition("_")
    measure, bracket, pair = rest.partition("[")
    having = (fit for fit in fits.values() if any(r["rate"] == rate for r in fit["rates"]))
    merged = {fit["merged"] for fit in having}
    names = ["merged measures" if each else f"measure {measure}" for each in sorted(merged)]
    return f"{_RATES[code]}, {' or '.join(names)} {bracket}{pair}".strip()


def _notes(fits: Fits, first_stage: bool) -> list[str]:
    about = {name: fit["description"] for name, fit in fits.items()}
    parts = {name: each["estimator"].split("; ") for name, each in about.items()}
    common = [part for part in next(iter(parts.values())) if all(part in p for p in parts.values())]
    own = {name: [part for part in each if part not in common] for name, each in parts.items()}
    notes = _once_each(
        {name: [said] if (said := distrust(fit)) else [] for name, fit in fits.items()}
    )
    notes += _once_each({name: [f"The outcome is {fit['outcome']}."] for name, fit in fits.items()})
    if common:
        notes.append(f"All columns: {'; '.join(common)}.")
    notes += _once_each({n: [f"{'; '.join(each)}."] for n, each in own.items() if each}, len(fits))
    notes += _once_each(
        {n: [f"Standard errors, in parentheses, are {a['errors']}."] for n, a in about.items()}
    )
    if first_stage and any(len(_strengths(fit)) > 1 for fit in fits.values()):
        notes.append("With two forms, the first-stage F is the smaller of their two.")
    return [
        *notes,
        STARS_NOTE,
        *_once_each({name: brief_warnings(fit) for name, fit in fits.items()}),
    ]


def _once_each(sentences: Mapping[str, list[str]], columns: int = 0) -> list[str]:
    """Each sentence after the columns that it is about, unless it is about them all."""
    names: dict[str, list[str]] = {}
    for name, own in sentences.items():
        for sentence in own:
            names.setdefault(sentence, []).append(name)
    every = columns or len(sentences)
    return [s if len(of) == every else f"{', '.join(of)}: {s}" for s, of in names.items()]
