"""One spelling for an id that programs write in several ways."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.tables.table import trimmed

_SCIENTIFIC = r"^-?\d(?:[.,](\d+))?([eE])\+(\d\d)$"
_FULL_WIDTH = r"[\x{FF10}-\x{FF19}]"  # the digits of East Asian keyboards
_SURE_DIGITS = 15  # that programs print of a floating-point number
_SAME_NUMBER = (
    (r"^\+(\d)", r"\1"),
    (r"^(-?)0+(\d+)$", r"\1\2"),
    (r"^([1-9]\d?\d?)[,' ](\d{3})(?:[,' ](\d{3}))?(?:[,' ](\d{3}))?$", r"\1\2\3\4"),
    (r"^(-?\d+)(?:\.0+|(\.\d*[1-9])0+)$", r"\1\2"),
)


def as_integers(column: pd.Series, where: str) -> Array | None:
    """A column that holds whole numbers as such, with 0 in its gaps; None for any other."""
    kind = column.dtype.kind
    if kind == "i" or (kind == "u" and column.dropna().to_numpy(np.uint64).max(initial=0) < 2**63):
        plain = isinstance(column.dtype, np.dtype)
        return column.to_numpy(np.int64) if plain else column.to_numpy(np.int64, na_value=0)
    if kind != "f":
        return None
    values = column.to_numpy(np.float64, na_value=0)
    digits = np.finfo(getattr(column.dtype, "numpy_dtype", column.dtype)).nmant + 1
    if (np.abs(values) >= 2**digits).any():
        raise InputError(f"{where} has ids too long for floating point. Save them as text.")
    values = np.nan_to_num(values)
    return values.astype(np.int64) if (values == values.round()).all() else None


def distinct_values(column: pd.Series, where: str) -> tuple[Array, pd.Series]:
    """Each row's place among the column's values, or -1 in a gap; and those values."""
    try:
        places, values = pd.factorize(column)
    except (TypeError, NotImplementedError):
        raise InputError(f"{where} must have one number or word in each cell.") from None
    return places, pd.Series(np.asarray(values) if values.dtype == "category" else values)


def spelled(values: pd.Series, where: str) -> pa.Array:
    """As text, in which 12, 12.0 and 1.2e+01 are all "12". A blank is null."""
    if (whole := as_integers(values, where)) is not None:
        return pa.array(whole, mask=values.isna().to_numpy()).cast(pa.large_string())
    text = pa.array(trimmed(values), pa.large_string(), from_pandas=True)
    text = text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    if not pc.any(pc.match_substring_regex(text, r"^-?\d+[.,eE]")).as_py():
        return text
    scientific = pc.match_substring_regex(text, _SCIENTIFIC).fill_null(False)
    full = [_in_full(word, where) for word in text.filter(scientific).to_pylist()]
    text = pc.replace_with_mask(text, scientific, pa.array(full, text.type))
    # Three zeros may be thousands.
    return pc.replace_substring_regex(text, r"^(-?\d+)[.,](0{1,2}|0{4,})$", r"\1")


def as_numerals(text: pa.Array) -> pa.Array:
    """Without what does not change a number: 007 is 7, 1,234 is 1234 and 1.10 is 1.1."""
    if pc.any(pc.match_substring_regex(text, _FULL_WIDTH)).as_py():
        text = pc.utf8_normalize(text, "NFKC")
    if not pc.any(pc.match_substring_regex(text, r"^(\+|-?0\d|-?\d+[.,' ]\d)")).as_py():
        return text
    for pattern, plain in _SAME_NUMBER:
        text = pc.replace_substring_regex(text, pattern, plain)
    return text


def without_points(text: pa.Array) -> pa.Array:
    """With 1.001 as 1001, as a German spreadsheet means it, unless other cells have decimals."""
    marked = pc.match_substring_regex(text, r"^\d+\.\d[\d.]*$").fill_null(False)
    thousands = pc.match_substring_regex(text.filter(marked), r"^[1-9]\d?\d?(\.\d{3})+$")
    if not pc.all(thousands).as_py():  # null if there is none
        return text
    return pc.if_else(marked, pc.replace_substring(text, ".", ""), text)


def _in_full(word: str, where: str) -> str:
    """R writes 100000 as 1e+05, and loses nothing. A spreadsheet's 1.2E+15 has lost digits."""
    decimals, letter, power = re.findall(_SCIENTIFIC, word)[0]
    cut = letter == "E" and len(decimals) < int(power)
    if decimals and (cut or int(power) >= _SURE_DIGITS):
        raise InputError(
            f"{where} has ids such as {word}, which a spreadsheet or another program has rounded. "
            "Save them as text."
        )
    number = Decimal(word.replace(",", "."))
    return str(int(number)) if number == int(number) else word
