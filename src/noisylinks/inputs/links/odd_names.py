"""Names that are probably no node's: codes for no answer, lists, and text in another code page."""

import re
from collections.abc import Mapping
from itertools import compress, islice
from typing import Any

import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.tables.table import Table, loose
from noisylinks.inputs.variables.odd_values import no_names

_FIRST_LOOK, _FEW_LISTS = 200, 10  # distinct cells that match no id
_TWO_WORDS = re.compile(r"[^\W_][\W_]+[^\W_]")
_LIST_MARKS = r"[\s.,;|/\[\]'\"]"
# Ids may themselves hold none of the signs, hyphens, or the spaces and signs of full names.
_OTHER_MARKS = (
    *(r"[\W_]", r"[^\w-]", r"[^\w ,.']|_"),
    r"(?i)[^\w ,.'-]|,? (?:and|und|et|y|e|en|og|och) ",
)
_AS_NOBODY = "If it means that there is no name, list it in the measure's `nobody` (--nobody)."


def labelled_codes(
    named: pd.Series, labels: Mapping[Any, str], roster: Roster, measure: str
) -> list[str]:
    """`named` are the cells that count as names. If most have no label, one that has is a code."""
    used = named.drop_duplicates()
    codes = used[used.isin(list(labels))].tolist()
    if not codes:
        return []
    texts = pd.Index([labels[code] for code in codes])
    suspects = set(no_names(texts, texts))
    if 2 * len(codes) <= len(used) and len(labels) <= _FEW_LISTS:
        suspects.update(texts[roster.ids.find(loose(measure, texts), "id") < 0])
    return [
        f"In {measure}, {code if isinstance(code, str) else format(code, '.15g')} is labelled "
        f"{labels[code]!r}, and counts as a name. {_AS_NOBODY}"
        for code in sorted(codes)
        if labels[code] in suspects
    ]


def unknown_codes(
    unknown: list[str], labels: Mapping[Any, str], roster: Roster, measure: str
) -> list[str]:
    """`unknown` are the names that match no id. Those with `labels` are looked at elsewhere."""
    told = {*labels.values(), *map(str, labels)}
    found = no_names(pd.Index(unknown, dtype=object), roster.ids.names[:_FIRST_LOOK])
    return [
        f"In {measure}, {name!r} counts as a name. {_AS_NOBODY}"
        for name in sorted(set(found) - told)[:_FEW_LISTS]
    ]


def unsplit_lists(unknown: list[str], roster: Roster, where: str) -> list[str]:
    """Such as 4/12, the 4.12 that a spreadsheet makes of 4,12, or a list among those who name."""
    cells = list(islice(filter(_TWO_WORDS.search, unknown), _FIRST_LOOK))
    if not cells:
        return []
    cuts = [[_parts(cell, marks) for marks in (_LIST_MARKS, *_OTHER_MARKS)] for cell in cells]
    names = list({name for ways in cuts for parts in ways for name in parts})
    ids = set(compress(names, roster.ids.find(loose(where, names), "id") >= 0))
    sure, likely = [], []
    for cell, ways in zip(cells, cuts, strict=True):
        if len(ways[0]) > 1 and ids.issuperset(ways[0]):
            sure.append(cell)
        elif any(sum(name in ids for name in parts) > 1 for parts in ways):
            likely.append(cell)  # no error, since a name outside the node table may be 7-12
    if not (lists := sure + likely):
        return []
    found = (
        f"{where} has several ids in one cell, such as {listed(lists[:1])}. Only the column of "
        "those who are named may hold several, with spaces, commas or semicolons between."
    )
    if len(sure) > max(_FEW_LISTS, min(len(unknown), _FIRST_LOOK) / 2):
        raise InputError(found)
    return [f"{found} Such cells were taken for unknown names."]


def _parts(cell: str, marks: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(marks, cell))))


def lost_thousands(unknown: list[str], roster: Roster, where: str) -> list[str]:
    """pandas reads the 1.100 of a German spreadsheet as the number 1.1."""
    decimals = list(islice(filter(re.compile(r"\d+\.\d{1,3}").fullmatch, unknown), _FIRST_LOOK))
    whole = [round(1000 * float(cell)) for cell in decimals]
    if not decimals or (roster.ids.find(loose(where, whole), "id") >= 0).mean() <= 0.5:
        return []
    return [
        f"{where} has {decimals[0]}, which is no id, though {whole[0]} may be. If the point "
        "separates thousands, save the ids without it."
    ]


def wrong_code_page(unknown: list[str], table: Table, roster: Roster) -> list[str]:
    """A wrong guess at a code page shows as ids that match nothing."""
    guessed = [each.name for each in (table, roster.table) if each.guessed_encoding]
    if not guessed or not (odd := [name for name in unknown if not name.isascii()]):
        return []
    said = (
        f"{guessed[0]} is not UTF-8, and with it read as Windows-1252 the id {listed(odd, 1)} "
        "matches no node. Give its `encoding`, or save it as UTF-8."
    )
    if table.guessed_encoding and table.delimiter:
        raise InputError(said)
    return [said]
