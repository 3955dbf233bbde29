"""The values of a formula's factors, for every node."""

import ast
from collections.abc import Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from formulaic.transforms import center, poly, scale

from noisylinks.arrays import Array
from noisylinks.errors import listed
from noisylinks.inputs.formula.factors import (
    ARITHMETIC,
    COMPARISONS,
    ELEMENTWISE,
    USE_LOGIC,
    Factor,
    function_of,
    is_logical,
)
from noisylinks.inputs.variables.odd_values import FEW_LEVELS, dates_among
from noisylinks.inputs.variables.variable import Variable

_FITTED = {"center": center, "scale": scale, "poly": poly}


class Evaluation:
    """All arithmetic is in floats, so a comparison is 0 or 1, and NaN where it is unknown.

    Means, scales and polynomials are fitted on the `basis` rows.
    """

    def __init__(self, factor: Factor, variables: Mapping[str, Variable], basis: Array) -> None:
        self._factor, self._variables, self._basis = factor, variables, basis
        self.warnings: list[str] = []

    def variable(self, node: ast.expr) -> Variable:
        if isinstance(node, ast.Name):
            return self._variables[node.id]
        if isinstance(node, ast.Call) and function_of(node) == "I":
            inner = self.variable(node.args[0])
            if inner.numbers is None and len(dates_among(inner.category().categories)) > FEW_LEVELS:
                self._factor.refuse("I() does not make numbers of dates. Code them as numbers.")
            return inner if inner.numbers is None else Variable(inner.numbers)
        with np.errstate(all="ignore"):
            return Variable(self._numbers(node))

    def _numbers(self, node: ast.expr) -> Any:
        match node:
            case ast.Name(name):
                if self._variables[name].numbers is None:
                    self._factor.refuse(f"{name!r} is a category, not numbers.")
                return self._variables[name].numbers
            case ast.Constant(str(text)):
                self._factor.refuse(f"The text {text!r} can only be compared with a category.")
            case ast.Constant(int() | float() as value):
                numbers: Any = np.float64(value)
            case ast.Call():
                numbers = self._call(node)
            case ast.Compare(left, signs, others):
                pairs = zip(signs, pairwise([left, *others]), strict=True)
                numbers = reduce(_both, (self._compare(sign, *pair) for sign, pair in pairs))
            case ast.UnaryOp(ast.Invert(), operand):
                numbers = 1 - self._truth(operand)
            case ast.UnaryOp(sign, operand):
                numbers = ARITHMETIC[type(sign)](self._numbers(operand))
            case ast.BinOp(left, sign, right) if is_logical(node):
                numbers = _LOGIC[type(sign)](self._truth(left), self._truth(right))
            case ast.BinOp(left, sign, right):
                numbers = ARITHMETIC[type(sign)](self._numbers(left), self._numbers(right))
        if np.ndim(numbers) == 0 and not np.isfinite(numbers):
            self._factor.refuse(f"{ast.unparse(node)} is too large for a number, or undefined.")
        return numbers

    def _truth(self, node: ast.expr) -> Any:
        numbers = self._numbers(node)
        if not np.all((numbers == 0) | (numbers == 1) | np.isnan(numbers)):
            self._factor.refuse(f"{ast.unparse(node)!r} is not yes or no. {USE_LOGIC}")
        return numbers

    def _call(self, call: ast.Call) -> Any:
        name, numbers = function_of(call), self._numbers(call.args[0])
        if name not in _FITTED:
            return numbers if name == "I" else ELEMENTWISE[name](numbers)
        settings, state = self._factor.settings(call), dict[str, Any]()
        if np.ndim(numbers) == 0 or not all(isinstance(v, int | float) for v in settings.values()):
            self._factor.refuse(f"{name} takes a column, and then numbers, True or False.")
        known = numbers[self._basis]
        if name == "poly" and (count := len(pd.unique(known))) <= self._factor.width:
            self._factor.refuse(f"The degree must be below the number of distinct values, {count}.")
        fitted = _FITTED[name](known, **settings, _state=state)
        if len(known) < len(numbers):
            fitted = _FITTED[name](numbers, **settings, _state=state)
        return np.asarray(fitted, float)

    def _compare(self, sign: ast.cmpop, left: ast.expr, right: ast.expr) -> Any:
        compare = COMPARISONS[type(sign)]
        if not (self._is_text(left) or self._is_text(right)):
            first, second = self._numbers(left), self._numbers(right)
            return np.where(np.isnan(first) | np.isnan(second), np.nan, compare(first, second))
        first, second = self._text(left), self._text(right)
        if isinstance(first, str) and isinstance(second, str):
            self._factor.refuse("It compares two pieces of text. Name a column without quotes.")
        unknown = pd.isna(first) | pd.isna(second)
        if isinstance(sign, ast.Eq | ast.NotEq):
            self._warn_if_absent(first, second)
            self._warn_if_absent(second, first)
            if not isinstance(first, str) and not isinstance(second, str):
                first, second = np.asarray(first, object), np.asarray(second, object)
        try:
            return np.where(unknown, np.nan, compare(first, second))
        except TypeError:
            self._factor.refuse("A category without an order takes only == and !=.")

    def _is_text(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return self._variables[node.id].numbers is None
        return isinstance(node, ast.Constant) and isinstance(node.value, str)

    def _text(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return node.value
        if isinstance(node, ast.Name):
            variable = self._variables[node.id]
            if variable.levels is not None or variable.labels:
                return variable.category().rename_categories(str)
        self._factor.refuse("It compares text with numbers. Put text in quotes, and numbers not.")

    def _warn_if_absent(self, category: Any, word: Any) -> None:
        if isinstance(word, str) and word not in category.categories:
            self.warnings.append(
                f"In the term {self._factor.text!r}, no node has the value {word!r}. The values "
                f"are {listed(category.categories)}."
            )


def _both(first: Any, second: Any) -> Any:
    """False if either is false, even where the other is unknown."""
    return np.where((first == 0) | (second == 0), 0.0, first * second)


_LOGIC: dict[type, Any] = {
    ast.BitAnd: _both,
    ast.BitOr: lambda first, second: 1 - _both(1 - first, 1 - second),
    ast.BitXor: lambda first, second: abs(first - second),
}
