<<<<<<< Updated upstream
"""A list of records as a LaTeX table."""
=======
"""One fit as a LaTeX table, from `Result.to_dict()`."""
>>>>>>> Stashed changes

from typing import Any

from noisylinks.output.latex_table import latex_table
<<<<<<< Updated upstream
from noisylinks.output.layout import Row, Table, number
=======
from noisylinks.output.layout import STARS_NOTE, Cell, Row, Table, number, starred
from noisylinks.output.summary import remarks


def _precise(value: float | None, template: str = "{}") -> Cell:
    return number(value, 4, template, more=True)


def as_latex(result: dict[str, Any]) -> str:
    about, terms = result["description"], result["coefficients"]
    beside = "naive_estimate" in terms[0]
    rows: list[Row] = []
    for term in terms:
        naive = [_precise(term.get("naive_estimate"))] * beside
        naive_error = [_precise(term.get("naive_std_error"), "({})")] * beside
        rows.append([term["term"], starred(_precise(term["estimate"]), term["p_value"]), *naive])
        rows.append(["", _precise(term["std_error"], "({})"), *naive_error])
    rates: list[Row] = [[r["rate"], _precise(r["estimate"]), ""] for r in result["rates"]]
    sizes: list[Row] = [
        [label, *[f"{result[key]:,}"] * (1 + beside)]
        for label, key in (("Observations", "nobs"), ("Groups", "groups"))
    ]
    notes = [
        f"Estimator: {about['estimator']}. Rates are {about['rates']}.",
        f"Standard errors, in parentheses, are {about['errors']}.",
        STARS_NOTE + " The naive column is not starred." * beside,
        *remarks(result),
    ]
    header = ["", "Adjusted", "Naive"] if beside else ["", "Naive"]
    panels = [panel for panel in (rows, rates, sizes) if panel]
    caption = f"Peer effects on {result['outcome']}"
    align, long = "lc" + "c" * beside, len(rows) + len(rates) > 40
    return latex_table(
        Table("fit", "", caption, align, [header], panels, notes, padding=14, long=long)
    )
>>>>>>> Stashed changes


def records_as_latex(name: str, caption: str, records: list[dict[str, Any]]) -> str:
    rows: list[Row] = [
<<<<<<< Updated upstream
        [
            number(v, 4, more=True) if isinstance(v, float | None) else str(v)
            for v in record.values()
        ]
=======
        [_precise(v) if isinstance(v, float | None) else str(v) for v in record.values()]
>>>>>>> Stashed changes
        for record in records
    ]
    header = list(records[0]) if records else [""]
    align = "l" + "r" * (len(header) - 1)
    return latex_table(Table(name, "", caption, align, [header], [rows], long=len(rows) > 40))
