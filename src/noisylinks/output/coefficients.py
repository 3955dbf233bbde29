"""Fits side by side, each estimate over its standard error, from the cells of Table 4."""

import re
from collections.abc import Mapping, Sequence

from noisylinks.output.cells import Cells
from noisylinks.output.layout import Cell, Row, cell, starred

_DUMMY = re.compile(r"(?:C\(([^(),]+)(?:,.*)?\)|([^\[:]+))\[(?:T\.)?([^\[\]]*)\]")


def terms_of(cells: Cells) -> list[str]:
    return list(dict.fromkeys(key[1] for key in cells if (key[0], key[3]) == ("4", "estimate")))


def coefficient_rows(
    cells: Cells, label: Cell | str, term: str, columns: Sequence[str], more: bool
) -> list[Row]:
    """`more` adds decimals where four would hide a number."""
    estimates = [
        starred(
            cell(cells, ("4", term, c, "estimate"), 4, more=more),
            cells.get(("4", term, c, "p_value")),
        )
        for c in columns
    ]
    errors = [cell(cells, ("4", term, c, "std_error"), 4, "({})", more) for c in columns]
    return [[label, *estimates], ["", *errors]]


def coefficient_panels(
    cells: Cells,
    terms: Sequence[str],
    columns: Sequence[str],
    labels: Mapping[str, Cell | str],
    more: bool,
) -> list[list[Row]]:
    """The peer terms, and then the others."""
    peer = [term for term in terms if term == "peer" or term.startswith("peer:")]
    return [
        [row for t in part for row in coefficient_rows(cells, labels.get(t, t), t, columns, more)]
        for part in (peer, [term for term in terms if term not in peer])
        if part
    ]


def term_label(term: str, labels: Mapping[str, str]) -> str:
    """A term with its variable's label, and caste[T.obc] as "caste: obc"."""
    if term in labels:
        return labels[term]
    if term.startswith("peer:"):
        return f"Peers' {term_label(term.removeprefix('peer:'), labels)}"
    if (dummy := _DUMMY.fullmatch(term)) is None:
        return term
    return f"{labels.get(variable_of(term), variable_of(term))}: {dummy[3]}"


def variable_of(term: str) -> str:
    """The category that a dummy belongs to, and otherwise the term itself."""
    dummy = _DUMMY.fullmatch(term)
    return (dummy[1] or dummy[2]).strip("`") if dummy else term
