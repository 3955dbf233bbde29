"""Warnings on a column that can be read, but probably not as it was meant."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.inputs.variables.odd_values import (
    FEW_LEVELS,
    dates_among,
    far_codes,
    no_answer_levels,
    no_answers,
    numbers_among,
    spelling_twins,
)
from noisylinks.inputs.variables.yes_no import labelled_answers


@dataclass(frozen=True, eq=False)
class ColumnWarnings:
    table: Table
    options: ReadOptions
    warnings: list[str]

    def of_numbers(
        self, name: str, numbers: Array, as_category: bool, is_outcome: bool = False
    ) -> bool:
        """Whether some values look like codes for a missing value."""
        labels: Mapping[Any, str] = self.table.value_labels.get(name, {})
        far, unanswered = far_codes(numbers, only_usual=as_category), no_answers(labels)
        # In a category 99 may well be "other", and `missing=[]` keeps "refused" as a level.
        odd = {code for code in far if not as_category or code not in labels or code in unanswered}
        if self.options.missing or not as_category:
            odd.update(code for code in unanswered if (numbers == code).any())
        codes = sorted(odd)
        if not codes:
            return False
        shown = ", ".join(
            f"{code:.10g}" + (f" (labelled {labels[code]!r})" if code in labels else "")
            for code in codes
        )
        found = (
            f"{self.table.where(name)} has {shown} in {pd.Series(numbers).isin(codes).sum():,} "
            f"rows{', far from its other values' if codes == far else ''}."
        )
        if is_outcome and any(code in labels for code in far):
            raise InputError(f"{found} List the code or its label in `missing`, or recode it.")
        self.warnings.append(f"{found} If that means a missing value, list it in `missing`.")
        return True

    def of_answers(self, name: str, numbers: Array | None) -> None:
        """Of yes and no that are used as numbers, and are not 1 and 0."""
        labels = self.table.value_labels.get(name, {})
        said = labelled_answers(labels)
        used = pd.Series(numbers).dropna().unique() if said else ()
        if all(code in said for code in used) and any(said[code] != code for code in used):
            coding = " and ".join(f"{labels[code]!r} as {code:g}" for code in sorted(used))
            self.warnings.append(
                f"{self.table.where(name)} codes {coding}, and these numbers were used. For 1 and "
                f"0, compare it with the code for yes, as in I({name} == 1)."
            )

    def of_partial_labels(self, name: str) -> None:
        self.warnings.append(
            f"{self.table.where(name)} labels only some of its values, and was read as numbers. "
            f"Write I({name}) if that is right, and C({name}) if it is a category."
        )

    def of_levels(self, name: str, levels: pd.Categorical, alone: bool) -> None:
        """`alone` says that nothing but its cells made the column a category."""
        where, words = self.table.where(name), levels.categories
        if self.options.missing and (kept := no_answer_levels(words)):
            self.warnings.append(
                f"{where} has {listed(kept)}, which counts as a category. If it means a missing "
                "value, list it in `missing`."
            )
        self.of_spelling(name, words)
        if alone and (numbers := numbers_among(words)):
            others = words[~words.map(str).isin(numbers)]
            beside = f" beside {listed(others, 3)}" if len(others) else " with text"
            found = f"{where} has numbers{beside}, such as {listed(numbers[:2])}"
            remedy = (
                f"Leave only the numbers, list words for no answer in `missing`, or write "
                f"C({name}) if it is a category."
            )
            if len(words) > levels.notna().sum() / 2:
                raise InputError(f"{found}. {remedy}")
            self.warnings.append(f"{found}, and was read as {len(words):,} categories. {remedy}")

    def of_dates(
        self, name: str, levels: pd.Categorical, stored: bool, chosen: bool = False
    ) -> None:
        """`stored` as dates, or only written so. A few in text may be a survey's rounds, and any
        number may have been `chosen` as a category."""
        dates = dates_among(levels.categories)
        if not (dates or stored):
            return
        said = (
            f"{self.table.where(name)} holds dates or times, such as "
            f"{listed((dates or levels.categories)[:1])}. Code it as numbers, or write C({name}) "
            f"to have a dummy for each of its {len(levels.categories):,} values."
        )
        if not chosen and (stored or len(dates) > FEW_LEVELS):
            raise InputError(said)
        self.warnings.append(said)

    def of_spelling(self, name: str, words: pd.Index) -> None:
        if twins := spelling_twins(words):
            self.warnings.append(
                f"{self.table.where(name)} has {listed(twins, 4)}, which differ only in case or "
                "in how they were typed, and count as different. Spell each one way."
            )
