"""A column as a formula sees it: numbers, a category, or both."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from noisylinks.arrays import Array


@dataclass(frozen=True, eq=False)
class Variable:
    """A labelled or yes/no column has both parts: it is a category when it stands alone, and
    numbers in arithmetic."""

    numbers: Array | None = None  # floats, NaN where unknown
    levels: pd.Categorical | None = None  # None unless it is a category when it stands alone
    labels: Mapping[Any, str] = field(default_factory=dict)  # of the numbers
    order: Sequence[int] | None = None  # of the levels' dummies, unless a formula gives one

    @property
    def shown(self) -> Any:
        return self.numbers if self.levels is None else self.levels

    def category(self) -> pd.Categorical:
        if self.levels is not None:
            return self.levels
        return numbers_as_category(self.numbers, self.labels)

    def take(self, rows: Array) -> "Variable":
        numbers, levels = (
            None if part is None else part.take(rows) for part in (self.numbers, self.levels)
        )
        return replace(self, numbers=numbers, levels=levels)


def numbers_as_category(
    numbers: Any, labels: Mapping[Any, str], whole: bool = False
) -> pd.Categorical:
    """One level for each code. Where codes share a label, the code follows it in brackets.

    With `whole`, codes that are all whole numbers show no decimals.
    """
    places, distinct = pd.factorize(numbers, sort=True)
    codes = distinct.tolist()
    if whole and all(code % 1 == 0 for code in codes):
        codes = list(map(int, codes))
    if not labels:
        return pd.Categorical.from_codes(places, codes)
    names = [labels.get(code) or f"{code:.15g}" for code in codes]
    counts = Counter(names)
    shown = [
        name if counts[name] == 1 else f"{name} ({code:.15g})"
        for name, code in zip(names, codes, strict=True)
    ]
    return pd.Categorical.from_codes(places, shown)
