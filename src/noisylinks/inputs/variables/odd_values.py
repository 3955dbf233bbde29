"""Values that are probably not what they seem: codes read as numbers, numbers read as words."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.arrays import Array
from noisylinks.inputs.variables.dtypes import TEXT
from noisylinks.inputs.variables.missing_codes import holds_code
from noisylinks.inputs.variables.number_parsing import is_quantity
from noisylinks.options.data import MISSING

# As questionnaires write them: 9, 88, 97, -99, 998, 99.9 and so on.
_CODE = re.compile(r"-?([7-9]|9+[5-9]|5{2,}|6{2,}|7+|8+|9+\.9+)")
_NO_ANSWER = re.compile(
    r"refus|declin.* to|(n.?t|not) (know|remember)|\b(dk|n/a|skip(ped)?|unsure)\b|missing|unknown"
    r"|no (answer|response)|not (answered|applicable|asked|stated|sure)|(prefer|rather) not"
    r"|wei(ß|ss) nicht|keine angabe|\bn(o|[aã]o) s(abe|ei|é)\b|sai[st] pas|weet (het )?niet",
    re.IGNORECASE,
)
# For names and groups, among which Skipton is none.
_NO_NAME = (
    r"(?i)(do ?n.?t|not) know|\b(refused?|refusal|declined|dk|n/a|missing|unknown|skipped)\b"
    r"|\b(none|nobody|no.?one|no (answer|response|name|friends?))\b|^others?\b"
    r"|\bnot (answered|applicable|asked|stated|listed)\b"
)
_MONEY = r"(?i).*([$€£₹¥%]|\b(rs|inr|usd|eur|gbp|kg|cm|km)\b|\d(kg|cm|km)\b|\d\.\d\d).*"
_MONTH = r"(jan|feb|m[aä]r|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*\.?"
_TIME = r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?"
_DATE = (
    rf"((\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){{1,2}}|(19|20)\d\d-(0\d|1[0-2])"
    rf"|(\d\d?\.?[- ]?)?{_MONTH}[- ]?(\d\d?, )?(\d\d){{1,2}}|\d+ days?)([ t,]+{_TIME})?|{_TIME})"
)
_MOST_CODES = 5  # at one end of a column
FEW_LEVELS = 12


def far_codes(numbers: Array, only_usual: bool = False) -> list[float]:
    """Values at either end that stand far from all others, and look like codes.

    With `only_usual`, a value must have the digits of a code, and not merely be frequent.
    """
    ends = np.fmin.reduce(numbers, initial=np.inf), np.fmax.reduce(numbers, initial=-np.inf)
    if ends[1] <= ends[0] + 2 or not any(end.is_integer() or _is_usual(end) for end in ends):
        return []  # which spares most columns the sorting
    values, counts = np.unique(numbers, return_counts=True)
    values, counts = values[np.isfinite(values)], counts[np.isfinite(values)]
    found: set[float] = set()
    for low in range(_MOST_CODES + 1):
        for high in range(_MOST_CODES + 1):
            rest = values[low : max(len(values) - high, 0)]
            outer = [*range(low), *range(len(values) - high, len(values))]
            if len(rest) > 1 and all(
                _is_far(values[k], counts[k], rest, only_usual) for k in outer
            ):
                found.update(values[outer])
    return sorted(found)


def _is_usual(value: float) -> bool:
    return bool(_CODE.fullmatch(f"{value:.0f}" if value.is_integer() else f"{value:.7g}"))


def _is_far(value: float, count: int, rest: Array, only_usual: bool) -> bool:
    span = rest[-1] - rest[0]
    gap = max(rest[0] - value, value - rest[-1])
    if _is_usual(value) and not 0 < value < rest[0]:  # grades 7 and 8 are no codes beside 11
        if value < 0 <= rest[0] and (count > 1 or value < -9) and gap > 2 * (rest[1] - rest[0]):
            return True
        # One 9 may end a count's long tail. Several, after a gap, do not.
        least = 0.75 if count > 2 else 1.5 if abs(value) > 9 else 4
        return bool(gap >= least * span and gap > 2 * span / (len(rest) - 1))
    if only_usual or value % 1 or count < 2 or len(rest) < 3:
        return False
    if -7 < value < 0 < rest[0]:  # -1 or -2 among ages or incomes
        return bool(len(rest) > 10 and gap > 2 * (rest[4] - rest[0]))
    return bool(gap > 10 * span)


def codes_among(levels: pd.Index) -> list[str]:
    """Codes such as -99 in a category whose other levels are words."""
    words = list(map(str, levels))
    codes = [word for word in words if len(word) > 1 and _CODE.fullmatch(word.removesuffix(".0"))]
    rest = set(words) - set(codes)
    return codes if rest and not any(word.lstrip("-")[:1].isdigit() for word in rest) else []


def no_answers(labels: Mapping[Any, str]) -> list[Any]:
    """The codes whose labels say that there was no answer."""
    return [code for code, label in labels.items() if _NO_ANSWER.search(str(label))]


def no_answer_levels(levels: pd.Index) -> list[str]:
    """The levels that are words or codes for no answer."""
    words = levels.map(str)
    found = {*words[holds_code(pd.Series(words), MISSING)], *codes_among(words)}
    return [word for word in words if word in found or _NO_ANSWER.search(word)]


def no_names(names: pd.Index, others: pd.Index) -> list[str]:
    """The names that say that there is none, in words or as a negative code among the `others`."""
    if names.dtype.kind in "iu" and not (names < 0).any():
        return []
    words = pd.Series(names.astype(str), dtype=TEXT)
    found = np.array(pc.match_substring_regex(pa.array(words), _NO_NAME), bool)
    if (negative := words.str.fullmatch(r"-\d+").to_numpy(bool)).any():
        rest = others[~others.isin(names[negative])]
        found |= negative & (
            not rest.astype(str).str.startswith("-").any() and negative.sum() <= _MOST_CODES
        )
    return words[found].tolist()


def numbers_among(levels: pd.Index) -> list[str]:
    """The levels that hold numbers, if there are too many for a category or they have a unit."""
    words = pd.Series(levels.map(str), dtype=TEXT)
    bare = is_quantity(words)
    numeric = bare | words.str.fullmatch(r"\D*\d([\d.,' ]*\d)?\D*").to_numpy(bool)
    if numeric.sum() <= max(2, len(words) / 2):
        return []
    if numeric.sum() > FEW_LEVELS or bare.sum() > 2 or words[numeric].str.fullmatch(_MONEY).all():
        return list(words[numeric])
    return []


def dates_among(levels: pd.Index) -> list[str]:
    """The levels that are written as dates, times or durations, if most are."""
    words = pd.Series(levels.map(str), dtype=TEXT)
    dates = words[words.str.fullmatch(_DATE, case=False).to_numpy(bool)]
    return list(dates) if 2 * len(dates) > len(words) else []


def spelling_twins(levels: Iterable[Any]) -> list[str]:
    """The words that differ from another only in case, in a last period or in letters' width."""
    spellings: dict[str, set[str]] = {}
    for word in (" ".join(level.split()) for level in levels if isinstance(level, str)):
        if not word[:1].isdigit():
            spellings.setdefault(normalize("NFKC", word).lower().removesuffix("."), set()).add(word)
    return [word for twins in spellings.values() if len(twins) > 1 for word in sorted(twins)]
