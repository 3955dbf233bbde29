"""How one factor of a formula becomes columns: as its numbers, or as dummies."""

import ast
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.evaluation import Evaluation
from noisylinks.inputs.formula.factors import Factor, Reference, function_of, is_logical
from noisylinks.inputs.variables.variable import Variable


@dataclass(frozen=True, eq=False)
class Numbers:
    names: list[str]
    values: Array  # [node, column]
    levels: Sequence[object] = (None,)  # what tells its columns apart

    def rows(self, span: slice) -> Array:
        return self.values[span]


@dataclass(frozen=True, eq=False)
class Dummies:
    names: list[str]
    column: Array  # where each node has its 1; -1 if nowhere
    levels: Sequence[object] = ()

    def rows(self, span: slice) -> Array:
        return self.column[span, None] == np.arange(len(self.names))


@dataclass(frozen=True, eq=False)
class Category:
    text: str
    levels: pd.Index
    codes: Array  # -1 where unknown, or of a level that the fit does not have
    reference: int = 0
    contrasts: Array | None = None  # [level, column], in place of dummies

    def among(self, rows: Array) -> "Category":
        """With only the levels that these rows have, unless contrasts need them all."""
        present = np.bincount(self.codes[rows], minlength=len(self.levels)) > 0
        if present.all() or self.contrasts is not None:
            return self
        places = np.append(np.where(present, np.cumsum(present) - 1, -1), -1)
        reference = max(int(places[self.reference]), 0)
        return Category(self.text, self.levels[present], places[self.codes], reference)

    def coded(self, reduced: bool) -> Numbers | Dummies:
        """With `reduced`, the reference level has no dummy."""
        if self.contrasts is not None:
            weights = self.contrasts[self.codes] * (self.codes >= 0)[:, None]
            return _numbered(self.text, weights, first=1)
        if not reduced:
            names = [f"{self.text}[{level}]" for level in self.levels]
            return Dummies(names, self.codes, list(self.levels))
        levels = list(self.levels.delete(self.reference))
        column = np.where(
            self.codes == self.reference, -1, self.codes - (self.codes > self.reference)
        )
        return Dummies([f"{self.text}[T.{level}]" for level in levels], column, levels)


def encode(factor: Factor, evaluation: Evaluation, basis: Array) -> Numbers | Category:
    """A category has the levels that occur in the `basis` rows."""
    tree = factor.tree
    if isinstance(tree, ast.Call) and function_of(tree) == "C":
        variable = evaluation.variable(tree.args[0])
        if is_logical(tree.args[0]):
            variable = Variable(variable.numbers, labels={0: "False", 1: "True"})
        settings = factor.settings(tree)
        if settings.pop("spans_intercept", True) is not True:
            factor.refuse("A dummy for every level is collinear with the intercept.")
        return _category(factor, variable, basis, **settings)
    variable = evaluation.variable(tree)
    if variable.levels is not None or variable.numbers is None:
        return _category(factor, variable, basis)
    if evaluation.warnings and np.ptp(variable.numbers[basis]) == 0:
        raise InputError(evaluation.warnings[0])  # the cause of a term that never varies
    if not (call := factor.polynomial):
        return Numbers([factor.text], variable.numbers[:, None])
    first = 1 if call is tree and not factor.settings(call).get("raw") else 0  # as formulaic counts
    return _numbered(factor.text, variable.numbers, first)


def _numbered(text: str, values: Array, first: int) -> Numbers:
    numbers = range(first, first + values.shape[1])
    return Numbers([f"{text}[{k}]" for k in numbers], values, numbers)


def undefined(name: str) -> InputError:
    return InputError(
        f"The term {name!r} is infinite, undefined or huge in some rows, as a log of zero is. "
        "Change the term, or make those values missing."
    )


def _category(
    factor: Factor, variable: Variable, basis: Array, contrasts: Any = None, levels: Any = None
) -> Category:
    category = variable.category()
    seen = category.codes[basis]
    if (seen < 0).any():
        raise undefined(factor.text)
    used = np.flatnonzero(np.bincount(seen))
    if len(used) == 1:
        raise InputError(f"The term {factor.text!r} has one category only. Leave it out.")
    shown = listed(category.categories[used[:8]], 8) + (", ..." if len(used) > 8 else "")
    if levels is not None:
        listed_levels = levels if isinstance(levels, list | tuple) else []
        named = [_find(level, variable, category) for level in listed_levels]
        if sorted(named) != list(used):
            factor.refuse(f"`levels` must list each level that occurs, once: {shown}.")
        used = np.array(named)
    elif contrasts is None and variable.order is not None:
        used = np.array(variable.order)[np.isin(variable.order, used)]
    places = np.full(len(category.categories) + 1, -1, np.int32)
    places[used] = np.arange(len(used))
    reference, weights = 0, None
    if isinstance(contrasts, Reference):
        if (reference := int(places[_find(contrasts.level, variable, category)])) < 0:
            factor.refuse(f"The reference {contrasts.level!r} is none of the levels {shown}.")
    elif contrasts is not None:
        weights = _contrast_matrix(factor, contrasts, len(used))
    codes = places[category.codes]
    return Category(factor.text, category.categories[used], codes, reference, weights)


def _find(level: Any, variable: Variable, category: pd.Categorical) -> int:
    """A level's place, by its code or by its name; -1 if it has none."""
    if isinstance(level, int | float) and variable.numbers is not None:
        found = category.codes[variable.numbers == level]
    else:
        found = np.flatnonzero(category.categories.map(str) == str(level))
    return int(found[0]) if len(found) else -1


def _contrast_matrix(factor: Factor, contrasts: Any, levels: int) -> Array:
    try:
        weights = np.array(contrasts, float)
    except (TypeError, ValueError):
        weights = np.empty(0)
    if weights.ndim != 2 or not 0 < weights.shape[1] <= levels == len(weights):
        factor.refuse(
            "Name the reference level as in C(x, contr.treatment('a')), or give contrasts as a "
            "list with a row for each level."
        )
    return weights
