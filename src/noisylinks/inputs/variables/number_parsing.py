"""Numbers, as they are spelled in text."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from noisylinks.arrays import Array
from noisylinks.inputs.variables.dtypes import TEXT

_SPELLINGS = {
    point: rf"[+-]?((\d+|[1-9]\d{{0,2}}([{thousands} ']\d{{3}})+)(\{point}\d*)?|\{point}\d+)"
    r"([eE][+-]?\d+)?"
    for point, thousands in (".,", ",.")
}
# Looks like a quantity, though it may not be readable as one: $12, 5%, (3), 1.2.3, inf.
_QUANTITY = r"(?i)[-+\x{2212}($€£₹ ]*([\d.,' ]*\d[\d.,' ]*(e[+-]?\d+)?|inf)[%)$€£₹ ]*"
_TRUTH = {"true": "1", "false": "0"}
_FIRST_LOOK = 200  # cells


def readings(text: pd.Series) -> dict[str, Array]:
    """The column as numbers, under each decimal mark with which every cell is one."""
    first = _plain(text.iloc[np.flatnonzero(text.notna())[:_FIRST_LOOK]])
    points = [point for point in _SPELLINGS if first.str.fullmatch(_SPELLINGS[point]).all()]
    found = {point: _numbers(text, point) for point in points}
    return {point: numbers for point, numbers in found.items() if numbers is not None}


def no_numbers(words: pd.Series, point: str | None = None) -> pd.Series:
    """The words that are no number with that decimal mark, or with the one that fits most."""
    words = words.astype(TEXT)
    points = [point] if point else _SPELLINGS
    return words[~max((_plain(words).str.fullmatch(_SPELLINGS[p]) for p in points), key=np.sum)]


def is_quantity(words: pd.Series) -> Array:
    found = pc.match_substring_regex(pa.array(_plain(words.astype(TEXT))), f"^(?:{_QUANTITY})$")
    return np.asarray(found)


def _plain(text: pd.Series) -> pd.Series:
    spelled = text.str.replace("\u2212", "-")
    lower = spelled.str.lower()
    return spelled.mask(lower.isin(_TRUTH), lower.replace(_TRUTH))


def _numbers(text: pd.Series, point: str) -> Array | None:
    thousands = "," if point == "." else "."
    if (numbers := _without_patterns(pa.array(text), point, thousands)) is not None:
        return numbers
    places, distinct = pd.factorize(text)
    spelled = _plain(pd.Series(distinct))
    if not spelled.str.fullmatch(_SPELLINGS[point]).all():
        return None
    for old, new in ((thousands, ""), (" ", ""), ("'", ""), (",", ".")):
        spelled = spelled.str.replace(old, new, regex=False)
    return np.append(spelled.to_numpy(object).astype(float), np.nan)[places]


def _without_patterns(cells: pa.Array, point: str, thousands: str) -> Array | None:
    """Arrow's own parser, which is fast, takes the usual spellings."""
    if point == ",":
        if pc.any(pc.match_substring(cells, thousands)).as_py():
            return None
        cells = pc.replace_substring(cells, ",", ".")
    try:
        numbers = np.asarray(cells.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
    # It also takes "inf" and "nan" for numbers.
    return numbers if np.isfinite(numbers).sum() == len(cells) - cells.null_count else None
