"""Raw members as checked columns. Anything unexpected is an error that names the file."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from noisylinks.errors import listed
from noisylinks.microfinance.locate import Archive

# For each new column, the raw one and what its labels become.
Coding = Mapping[str, tuple[str, Mapping[str, Any]]]

NO_ANSWER = ("", "do not know", "refuse to say")
NO_ANSWER_CODES = (-999, -888)


class RawTable:
    def __init__(self, archive: Archive, name: str, columns: Sequence[str]) -> None:
        self._archive, self._name = archive, name
        content = io.BytesIO(archive.read(name))
        try:
            if name.endswith(".dta"):
                self._frame = pd.read_stata(content, columns=list(columns))
            else:
                # "None" and "NONE" are real labels.
                self._frame = pd.read_csv(
                    content, usecols=list(columns), dtype=str, keep_default_na=False
                )
        except Exception as error:  # the readers have many errors for a damaged file
            raise archive.fault(name, f"cannot be read ({error})") from error

    def _text(self, column: str) -> pd.Series:
        """Alike for Stata and CSV: a code that has no label reads "6" in both."""
        values = self._frame[column].astype(object)
        text = values.astype("str").mask(values.isna(), "")
        return text.str.strip().str.removesuffix(".0")

    def _unanswered(self, text: pd.Series) -> pd.Series:
        return text.str.lower().isin([*NO_ANSWER, *map(str, NO_ANSWER_CODES)])

    def _refuse(self, column: str, text: pd.Series, odd: pd.Series, kind: str) -> None:
        if odd.any():
            found = listed(text[odd].unique())
            raise self._archive.fault(self._name, f"has the {kind} {found} in column {column!r}")

    def coded(self, column: str, labels: Mapping[str, Any]) -> pd.Series:
        text = self._text(column)
        self._refuse(column, text, ~text.isin(labels) & ~self._unanswered(text), "unknown label")
        return text.map(labels)

    def recoded(self, coding: Coding) -> dict[str, pd.Series]:
        return {name: self.coded(column, labels) for name, (column, labels) in coding.items()}

    def numbers(self, column: str) -> pd.Series:
        text = self._text(column)
        answered = ~self._unanswered(text)
        self._refuse(column, text, answered & ~text.str.fullmatch(r"\d+(\.\d+)?"), "value")
        return text.where(answered).astype(float)

    def keys(self, column: str) -> pd.Series:
        text = self._text(column)
        self._refuse(column, text, ~text.str.fullmatch(r"\d+"), "id")
        return text.astype("int64")


def read_vector(archive: Archive, name: str, length: int) -> list[int]:
    """A file with one whole number for each of a village's households."""
    try:
        values = [int(word) for word in archive.read(name).split()]
    except ValueError as error:
        archive.require(name)
        raise archive.fault(name, "holds something other than whole numbers") from error
    if len(values) != length:
        raise archive.fault(name, f"has {len(values)} rows, but the census has {length} households")
    return values
