"""A user's table, cut down to the columns that were asked for."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from noisylinks.errors import InputError, listed, nearest
from noisylinks.options.data import MISSING

HEADER_ROWS = 50  # how far down a header is looked for
_INVISIBLE, _SPACES = "[\u200b\ufeff]", "[\\s\u00a0\u202f]+"


@dataclass(frozen=True)
class ReadOptions:
    """What a file cannot always say of itself."""

    encoding: str | None = None
    decimal: str | None = None
    missing: Sequence[str | float] = MISSING


@dataclass(frozen=True)
class Wanted:
    required: Sequence[str]
    optional: Sequence[str] = ()

    def score(self, header: Sequence[object]) -> int:
        return len(set(map(fold, header)) & set(map(fold, self.required)))

    def met_by(self, header: Sequence[object]) -> bool:
        return self.score(header) == len(set(map(fold, self.required)))

    def locate(self, header: Sequence[object], source: str) -> dict[str, int]:
        """Each wanted column's position. Case and stray spaces matter only to break a tie."""
        found = {}
        for name in (*self.required, *self.optional):
            hits = [k for k, cell in enumerate(header) if cell == name]
            hits = hits or [k for k, cell in enumerate(header) if fold(cell) == fold(name)]
            if len(hits) > 1:
                raise InputError(f"{source} has {len(hits)} columns named {name!r}. Rename one.")
            if hits:
                found[name] = hits[0]
            elif name in self.required:
                raise InputError(
                    f"{source} has no column {name!r}; the nearest is {nearest(name, header)!r}. "
                    f"Its columns are {listed(header, 12)}. Rename one, or name another."
                )
        return found


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    frame: pd.DataFrame
    header: Sequence[object]
    untyped: bool = False  # cells come as text, and numbers have to be recognised
    delimiter: str = ""
    guessed_encoding: bool = False
    value_labels: dict[str, dict[int, str]] = field(default_factory=dict)

    def where(self, column: str) -> str:
        return f"Column {column!r} of {self.name}"


def fold(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).strip(' "\ufeff').split()).casefold()


def trimmed(column: pd.Series) -> pd.Series:
    """Text without stray spaces, and missing where blank."""
    text = column.astype("str").str.replace(_INVISIBLE, "", regex=True)
    text = text.str.replace(_SPACES, " ", regex=True).str.strip().str.normalize("NFC")
    return text.mask(text == "")


def is_text(column: pd.Series) -> bool:
    return bool(column.dtype == object or isinstance(column.dtype, pd.StringDtype))


def without_blank_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Only rows whose first cell is empty can be blank, which keeps this cheap."""

    def empty(column: pd.Series) -> pd.Series:
        return column.isna() | (
            column.astype("str").str.strip() == "" if is_text(column) else False
        )

    suspects = empty(frame.iloc[:, 0]).to_numpy(copy=True)
    if not suspects.any():
        return frame
    suspects[suspects.copy()] = frame[suspects].apply(empty).all(axis=1)
    return frame[~suspects]
