"""From formulaic's syntax tree to a list of terms.

formulaic's own expansion counts nothing first, and passes over `age^2` or `x - z` in silence.
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import chain
from typing import Any

from noisylinks.errors import InputError
from noisylinks.inputs.formula.factors import Factor
from noisylinks.inputs.limits import LIMITS, check_limit

Term = tuple[Factor, ...]  # an interaction, or one factor by itself
_MOST_PAIRS = 20_000  # of terms in one product; far more than it takes to fill a model


def term_text(term: Term) -> str:
    return ":".join(factor.text for factor in term)


def sign_of(node: Any) -> str:
    """A node's operator, or "" for a name, a call or a number."""
    return node.operator.symbol if hasattr(node, "operator") else ""


class Expansion:
    """One side of a formula, with main effects before interactions."""

    def __init__(self, tree: Any, quoted: Mapping[str, str]) -> None:
        self._quoted = quoted
        self.intercept = True
        self.nested: list[Term] = []  # what stands before a /
        self.repeated: list[Term] = []
        self.terms = [] if tree is None else sorted(self._sum(tree, outermost=True), key=len)

    def _sum(self, node: Any, outermost: bool = False) -> list[Term]:
        steps = []
        while sign_of(node) in ("+", "-"):  # a loop, since a sum may have hundreds of terms
            steps.append((sign_of(node), node.args[-1]))
            node = node.args[0] if len(node.args) == 2 else None
        terms: list[Term] = []
        written = set()
        for sign, operand in reversed(steps if node is None else [*steps, ("+", node)]):
            if outermost and _number(operand) == "1":
                self.intercept = sign == "+"
            elif sign == "+":
                added = self._expand(operand)
                if len(added) == 1:  # a + a*b is usual, and a + a a slip
                    if frozenset(added[0]) in written:
                        self.repeated += added
                    written.add(frozenset(added[0]))
                terms = _distinct(chain(terms, added))
            else:
                terms = _without(terms, self._expand(operand))
        return terms

    def _expand(self, node: Any) -> list[Term]:
        sign = sign_of(node)
        if _number(node):
            raise InputError(
                "A formula has a number or quoted text where a column is expected. Put arithmetic "
                "in I(), as in I(2 * age), and a column named by a number in `backticks`."
            )
        if not sign:
            return [(Factor.of(node.token, self._quoted, node.kind.value == "name"),)]
        if sign == ".":
            raise InputError("A formula cannot use . for all other columns. Name each of them.")
        if sign in ("+", "-"):
            return self._sum(node)
        if sign in ("**", "^"):
            return _power(self._expand(node.args[0]), _number(node.args[1]))
        left, right = map(self._expand, reversed(node.args) if sign == "in" else node.args)
        if not left or not right:
            raise InputError(f"One side of {sign} in a formula has no term left. Leave it out.")
        _refuse_squares(left, right)
        if sign == ":":
            return _product(left, right)
        if sign == "*":
            return _distinct(chain(left, right, _product(left, right)))
        if sign == "/":
            self.nested += left
        return _distinct(chain(left, _product([reduce(_interaction, left)], right)))


def _number(node: Any) -> str:
    return node.token if not sign_of(node) and node.kind.value == "value" else ""


def _interaction(left: Term, right: Term) -> Term:
    return tuple(dict.fromkeys(left + right))


def _too_many() -> InputError:
    return InputError(
        f"The formula expands to more regressors than the limit of {LIMITS['regressors']:,}. "
        "Use fewer terms or interactions."
    )


def _distinct(terms: Iterable[Term]) -> list[Term]:
    found: dict[frozenset[Factor], Term] = {}
    for term in terms:
        found.setdefault(frozenset(term), term)
        if len(found) > LIMITS["regressors"]:
            raise _too_many()
    return list(found.values())


def _product(left: list[Term], right: list[Term]) -> list[Term]:
    if len(left) * len(right) > _MOST_PAIRS:
        raise _too_many()
    return _distinct(_interaction(first, second) for first in left for second in right)


def _power(terms: list[Term], exponent: str) -> list[Term]:
    if not (exponent.isascii() and exponent.isdigit() and int(exponent)):
        raise InputError(
            "Outside I(), ** and ^ take a whole number and make interactions, as in (a + b)**2. "
            "Write a power as I(age**0.5)."
        )
    if len(terms) == 1 and int(exponent) > 1:
        text = term_text(terms[0])
        raise InputError(
            f"Outside I(), ** and ^ make interactions, so {text}**{exponent} would be plain "
            f"{text}. Write a power as I({text.replace(':', ' * ')}**{exponent})."
        )
    check_limit("degrees", int(exponent), "An interaction", "Use a lower one.")
    return reduce(_product, [terms] * int(exponent))


def _refuse_squares(left: list[Term], right: list[Term]) -> None:
    on_the_right = set(chain(*right))
    for factor in chain(*left):
        if factor in on_the_right:
            raise InputError(
                f"The formula interacts {factor.text!r} with itself, which would be plain "
                f"{factor.text}. Write a square as I({factor.text}**2)."
            )


def _without(terms: list[Term], removed: list[Term]) -> list[Term]:
    remaining = {frozenset(term): term for term in terms}
    for term in removed:
        if remaining.pop(frozenset(term), None) is None:
            raise InputError(
                f"Outside I(), a minus removes a term, and there is no {term_text(term)!r} before "
                "it to remove. Write a difference as I(a - b), and put a name with a hyphen in "
                "`backticks`."
            )
    return list(remaining.values())
