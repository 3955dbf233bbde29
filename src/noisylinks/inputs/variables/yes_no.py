"""Yes and no, as every role reads them: links, checkboxes, respondents, subsets and outcomes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.inputs.ids.spelling import distinct_values
from noisylinks.inputs.tables.table import fold
from noisylinks.inputs.variables.missing_codes import Code, holds_code

NO, YES, BLANK, OTHER = range(4)
_PAIRS = (
    *(("no", "yes"), ("n", "y"), ("false", "true"), ("f", "t"), ("off", "on")),
    *(("unchecked", "checked"), ("not selected", "selected")),  # of REDCap and SPSS
    *(("nein", "ja"), ("nee", "ja"), ("nej", "ja"), ("nei", "ja"), ("non", "oui")),
    *(("no", "sí"), ("no", "sì"), ("no", "si"), ("não", "sim"), ("nao", "sim")),
    *(("falsch", "wahr"), ("faux", "vrai"), ("falso", "verdadero"), ("falso", "verdadeiro")),
)
_WORDS = {word: mark for pair in _PAIRS for mark, word in enumerate(pair)} | {"": BLANK}
_NUMBERS = {YES: re.compile(r"\+?1([.,]0*)?(e\+00)?"), NO: re.compile(r"-?0([.,]0*)?(e\+00)?")}
_OWN_CODE = re.compile(r"^[\[(]?\d+[]).:= -]+(?=[a-z]{2})")  # as in "2. No"
_MOST_MARKS = 1000  # distinct ones, in cells that are yes or no


def marks_of(
    cells: pd.Series,
    where: str,
    labels: Mapping[Any, str] | None = None,
    gaps: Iterable[Code] = (),
    noes: Iterable[Code] = (),
) -> Array:
    """NO, YES, BLANK or OTHER for each cell. A code in `gaps` never erases a yes or a no."""
    places, values = distinct_values(cells, where)
    values, labels = values[:_MOST_MARKS], labels or {}
    said = labelled_answers(labels)
    found = np.array([said.get(value, mark(value)) for value in values], np.int8)
    found[(found == OTHER) & holds_code(values, gaps, labels)] = BLANK
    found[holds_code(values, noes, labels)] = NO
    return np.append(found, np.array([OTHER, BLANK], np.int8))[np.minimum(places, len(found))]


def mark(value: object) -> int:
    text = _OWN_CODE.sub("", fold(value))
    numeric = (found for found, pattern in _NUMBERS.items() if pattern.fullmatch(text))
    return _WORDS.get(text, next(numeric, OTHER))


def labelled_answers(labels: Mapping[Any, str]) -> dict[Any, int]:
    """A label outranks its code, since 2 is often "No". A lone "F" for 1 is no such label."""
    said = {code: found for code, label in labels.items() if (found := mark(label)) in (NO, YES)}
    if len(set(said.values())) == 2:
        return said
    return {code: found for code, found in said.items() if mark(code) == OTHER}


def yes_or_no(levels: pd.Categorical) -> Array | None:
    """1 or 0 for each cell, if all of them are of one pair of words. N and T may be regions."""
    words = [_OWN_CODE.sub("", fold(word)) for word in levels.categories]
    if not any(set(words) <= set(pair) for pair in _PAIRS):
        return None
    return np.array([*(_WORDS[word] for word in words), np.nan])[levels.codes]
