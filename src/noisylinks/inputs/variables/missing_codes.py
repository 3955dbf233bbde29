"""Which cells hold a code for a missing value, whatever the file's format and the column's type."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.options.data import MISSING

Code = str | float


def codes_in_force(table: Table, options: ReadOptions) -> tuple[Code, ...]:
    """The user's codes hold everywhere. The default words hold only in text files and workbooks,
    since other tables have a missing value of their own, and there "NA" may be Namibia."""
    codes = tuple(options.missing)
    return codes if table.untyped or codes != MISSING else ()


def codes_for_gaps(table: Table, options: ReadOptions) -> tuple[Code, ...]:
    """For cells that hold no category, where the default words can mean nothing else."""
    codes = codes_in_force(table, options)
    return (*MISSING, *codes) if table.untyped else codes


def holds_code(
    column: pd.Series, codes: Iterable[Code], labels: Mapping[Any, str] | None = None
) -> Array:
    """Whether each cell is one of `codes`: as a word, as a number, or by its value label.

    -99, "-99" and "-99.0" are one code, and "." covers Stata's ".a" to ".z".
    """
    codes = list(codes)
    numbers = {number for code in codes if (number := _as_number(code)) is not None}
    words = {code.strip() for code in codes if isinstance(code, str)}
    words.update(*map(_spellings, numbers))
    if "." in words:
        words.update(f".{letter}" for letter in ascii_lowercase)
    labelled = [code for code, label in (labels or {}).items() if str(label).strip() in words]
    numbers.update(code for code in labelled if not isinstance(code, str))
    words.update(code for code in labelled if isinstance(code, str))  # SPSS labels text too
    if not words or column.dtype.kind in "bmM":
        return np.zeros(len(column), bool)
    if column.dtype.kind in "iuf":
        return _equals_any(column, numbers)
    if isinstance(column.dtype, pd.StringDtype):
        return column.str.strip().isin(words).to_numpy(bool)
    places, distinct = pd.factorize(column)
    cells = pd.Series(np.asarray(distinct))
    if cells.dtype.kind in "iuf":
        found = _equals_any(cells, numbers)
    else:
        found = np.array([_is_code(cell, words, numbers) for cell in cells], bool)
    return np.append(found, False)[places]


def _as_number(code: Code) -> float | None:
    text = str(code).strip().replace("\u2212", "-")
    try:
        number = Decimal(text)
    except ArithmeticError:
        return None
    if number.is_nan() or "_" in text:
        return None
    whole = number.is_finite() and number.adjusted() < 30 and number == int(number)
    return int(number) if whole else float(number)


def _spellings(number: float) -> set[str]:
    """Not with three decimals, since 99.000 may be ninety-nine thousand."""
    plain = {str(number)}
    if isinstance(number, int):
        plain |= {f"{number}.{'0' * decimals}" for decimals in (1, 2, 4, 5, 6)}
    plain |= {text.replace(".", ",") for text in plain}
    return plain | {text.replace("-", "\u2212") for text in plain}


def _equals_any(column: pd.Series, numbers: set[float]) -> Array:
    found = np.zeros(len(column), bool)
    if numbers:
        # In the column's own type, so that 99.9 matches in single precision too.
        own = getattr(column.dtype, "numpy_dtype", None)
        cells = column.to_numpy() if own is None else column.to_numpy(own, na_value=0)
        with np.errstate(over="ignore"):
            for number in numbers:
                found |= cells == number
        found &= column.notna().to_numpy()
    return found


def _is_code(cell: object, words: set[str], numbers: set[float]) -> bool:
    if isinstance(cell, str):
        return cell.strip() in words
    is_number = isinstance(cell, Real | Decimal) and not isinstance(cell, bool)
    return is_number and (cell in numbers or str(cell) in words)
