"""Fits side by side, each estimate over its standard error, from the cells of Table 4."""

from collections.abc import Collection, Mapping, Sequence

from noisylinks.output.cells import Cells
from noisylinks.output.layout import Cell, Row, cell, starred
from noisylinks.output.terms import Glossary


def terms_of(cells: Cells) -> list[str]:
    return list(dict.fromkeys(key[1] for key in cells if (key[0], key[3]) == ("4", "estimate")))


def coefficient_rows(
    cells: Cells,
    label: Cell | str,
    term: str,
    columns: Sequence[str],
    more: bool,
    untrusted: Collection[str],
) -> list[Row]:
    """`more` adds decimals where four would hide a number. An `untrusted` column has no stars."""
    estimates = [
        starred(
            cell(cells, ("4", term, c, "estimate"), 4, more=more),
            None if c in untrusted else cells.get(("4", term, c, "p_value")),
        )
        for c in columns
    ]
    errors = [cell(cells, ("4", term, c, "std_error"), 4, "({})", more) for c in columns]
    return [[label, *estimates], ["", *errors]]


def coefficient_panels(
    cells: Cells,
    terms: Sequence[str],
    columns: Sequence[str],
    glossary: Glossary,
    labels: Mapping[str, Cell | str],
    more: bool,
    untrusted: Collection[str],
) -> list[list[Row]]:
    """The peer terms, and then the others."""
    peer = [term for term in terms if glossary.is_peer_term(term)]
    return [
        [
            row
            for t in part
            for row in coefficient_rows(cells, labels.get(t, t), t, columns, more, untrusted)
        ]
        for part in (peer, [term for term in terms if term not in peer])
        if part
    ]
