"""Formulas, checked before formulaic evaluates them: a formula is data, and never runs code."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import pandas as pd
from formulaic import Formula

from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.method.groups import Array
from noisylinks.method.sample import Columns

FUNCTIONS = (
    *("C", "I", "center", "scale", "poly", "log", "log2", "log10", "exp", "contr.treatment"),
    *("np.log", "np.log1p", "np.exp", "np.sqrt", "np.abs", "np.arcsinh"),
)
_ARITHMETIC = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.List)


@dataclass(frozen=True, eq=False)
class Terms:
    """One side of a formula."""

    terms: tuple[Any, ...]
    uses: tuple[tuple[str, bool], ...]  # each variable, and whether as C(variable)

    @classmethod
    def of(cls, side: Any) -> "Terms":
        terms = tuple(term for term in side if str(term) != "1")
        return cls(terms, tuple(use for term in terms for use in _term_uses(term)))

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.uses))

    def matrix(self, data: pd.DataFrame, basis: Array) -> Columns:
        """Columns for all rows, NaN or 0 where unknown. Levels are those of the `basis` rows."""
        plain = [term.factors[0].expr for term in self.terms if _is_plain(term)]
        if len(plain) == len(self.terms) and all(data[name].dtype == float for name in plain):
            return Columns(np.ascontiguousarray(data[plain].to_numpy(float)), tuple(plain))
        known = data.loc[basis, self.variables].apply(_used_levels)
        self._check_levels(known)
        try:
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                fitted = Formula(["1", *self.terms]).get_model_matrix(
                    known, context={"np": np}, na_action="ignore"
                )
                values = np.empty((len(data), fitted.shape[1]))
                values[basis] = fitted
                if not basis.all():
                    rest = data.loc[~basis, self.variables].apply(_levels_as_in, other=known)
                    values[~basis] = fitted.model_spec.get_model_matrix(rest, context={"np": np})
        except Exception as error:  # formulaic passes on whatever a term raises
            reason = str(error).splitlines()[0]
            raise InputError(f"The formula cannot be evaluated: {reason}") from error
        names = tuple(map(str, fitted.columns))
        if broken := [n for n, v in zip(names, values[basis].T, strict=True) if not _finite(v)]:
            raise InputError(
                f"The term {listed(broken)} is infinite or undefined in some rows, as a log of "
                "zero is. Change the term, or make those values missing."
            )
        return Columns(values[:, 1:], names[1:])

    def _check_levels(self, known: pd.DataFrame) -> None:
        for term in self.terms:
            uses = _term_uses(term)
            levels = [known[n].nunique() for n, as_c in uses if as_c or known[n].dtype != float]
            if 1 in levels:
                raise InputError(f"The term {str(term)!r} has one category only. Leave it out.")
            remedy = "Merge its categories, or code it as numbers."
            check_limit("regressors", prod(levels), f"The term {str(term)!r}", remedy)


def _finite(values: Array) -> bool:
    return bool(np.isfinite(values).all())


def _used_levels(column: pd.Series) -> pd.Series:
    return column if column.dtype == float else column.cat.remove_unused_categories()


def _levels_as_in(column: pd.Series, other: pd.DataFrame) -> pd.Series:
    if column.dtype == float:
        return column
    return column.cat.set_categories(other[column.name].cat.categories)


def _is_plain(term: Any) -> bool:
    return len(term.factors) == 1 and term.factors[0].eval_method.value == "lookup"


def _parse(text: str, what: str) -> Any:
    if not isinstance(text, str):
        raise InputError(f"Give {what} as text, not a {type(text).__name__}.")
    try:
        return Formula(text)
    except Exception as error:  # formulaic's own errors, and Python's for a malformed call
        reason = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise InputError(
            f"Cannot read {what} {text!r}: {reason} Put a name with spaces or signs in `backticks`."
        ) from error


def parse_formula(text: str, fixed_effects: bool) -> tuple[Terms, Terms]:
    """The outcome and the covariates."""
    parsed = _parse(text, "the formula")
    sides = [getattr(parsed, side, None) for side in ("lhs", "rhs")]
    if not all(isinstance(side, Sequence) and not isinstance(side, tuple) for side in sides):
        raise InputError(
            f"The formula {text!r} must look like 'y ~ x1 + x2'. The peer term and the group "
            "effects are added for you."
        )
    outcome, covariates = map(Terms.of, sides)
    if len(outcome.terms) != 1:
        raise InputError(f"The formula {text!r} must have one outcome before the ~.")
    if not fixed_effects and len(covariates.terms) == len(parsed.rhs):
        raise InputError("Without fixed effects there is always an intercept. Remove the - 1.")
    return outcome, covariates


def parse_terms(items: str | Sequence[str], what: str) -> Terms:
    """Column names or formula terms, as a list or joined by +."""
    items = [items] if isinstance(items, str) else items
    if not isinstance(items, Sequence) or not all(isinstance(item, str) for item in items):
        raise InputError(f"Give {what} as a list of names.")
    parts = [item if re.search(r"[(+*:`~|{]", item) else f"`{item}`" for item in items]
    parsed = _parse(" + ".join(parts) or "1", what)
    if not isinstance(parsed, Sequence) or isinstance(parsed, tuple):
        raise InputError(f"Give {what} as a list of names, without ~ or |.")
    return Terms.of(parsed)


def _term_uses(term: Any) -> list[tuple[str, bool]]:
    uses = []
    for factor in term.factors:
        if factor.eval_method.value == "lookup":
            uses.append((factor.expr, False))
        elif factor.eval_method.value == "python":
            uses += _expression_uses(factor.expr)
    return uses


def _expression_uses(expression: str) -> list[tuple[str, bool]]:
    quoted: dict[str, str] = {}

    def stand_in(match: re.Match[str]) -> str:
        key = f"_quoted_{len(quoted)}"
        quoted[key] = match[1]
        return key

    def walk(node: ast.AST, as_category: bool = False) -> Iterator[tuple[str, bool]]:
        if isinstance(node, ast.Name):
            yield quoted.get(node.id, node.id), as_category
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in FUNCTIONS:
            for argument in (*node.args, *(keyword.value for keyword in node.keywords)):
                yield from walk(argument, ast.unparse(node.func) == "C")
        elif isinstance(node, _ARITHMETIC):
            for child in ast.iter_child_nodes(node):
                if isinstance(child, ast.expr):
                    yield from walk(child)
        elif not isinstance(node, ast.Constant):
            raise SyntaxError

    try:
        source = re.sub(r"`([^`'\"\\]*)`", stand_in, expression)
        return list(walk(ast.parse(source.strip(), mode="eval").body))
    except SyntaxError:
        raise InputError(
            f"The term {expression!r} is not allowed. A formula may use columns, arithmetic and "
            f"{', '.join(FUNCTIONS)}. Compute anything else as a column first."
        ) from None
