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
NO_NUMBERS = (
    "A formula has a number or quoted text where a column is expected. Put arithmetic in I(), as "
    "in I(2 * age), and a column named by a number in `backticks`."
)
_MOST_PAIRS = 20_000  # of terms in one product; far more than it takes to fill a model


def term_text(term: Term) -> str:
    return ":".join(factor.text for factor in term)


def sign_of(node: Any) -> str:
    """A node's operator, or "" for a name, a call or a number."""
    return node.operator.symbol if hasattr(node, "operator") else ""


class Expansion:
    """One side of a formula, with its terms in the order in which they are written."""

    def __init__(self, tree: Any, quoted: Mapping[str, str]) -> None:
        self._quoted = quoted
        self.intercept = True
        self.nested: list[Term] = []  # what stands before a /
        self.repeated: list[Term] = []
        self.slips: list[str] = []  # warnings
        self.squared: list[Factor] = []  # a in a*(a + b), which may be meant as a square
        self.shifted: list[Factor] = []  # a in (a - 1):b, which may be meant as a difference
        terms = [] if tree is None else self._sum(tree, outermost=True)
        self.terms = list(filter(None, terms))

    def _sum(self, node: Any, outermost: bool = False) -> list[Term]:
        terms: list[Term] = []
        written, seen = set(), set[frozenset[Factor]]()
        for sign, operand in _summands(node):
            if outermost and _number(operand) == "1":
                self.intercept = sign == "+"
            elif sign == "+":
                added = self._expand(operand)
                if len(added) == 1 and added[0]:  # a + a*b is usual, and a + a a slip
                    if frozenset(added[0]) in written:
                        self.repeated += added
                    written.add(frozenset(added[0]))
                terms = _distinct(chain(terms, added))
                seen.update(map(frozenset, added))
            else:
                removed = self._expand(operand)
                self._check_removal([term for term in removed if frozenset(term) not in seen])
                gone = set(map(frozenset, removed))
                terms = [term for term in terms if frozenset(term) not in gone]
        return terms

    def _check_removal(self, absent: list[Term]) -> None:
        for term in filter(None, absent):
            self.slips.append(
                f"Outside I(), a minus removes a term, and there is no {term_text(term)!r} before "
                "it to remove, so it did nothing. Write a difference as I(a - b), and put a name "
                "with a hyphen in `backticks`."
            )

    def _expand(self, node: Any) -> list[Term]:
        sign = sign_of(node)
        if _number(node) == "1":
            return [()]  # the intercept, so that (1 + a):b is b + a:b
        if _number(node):
            raise InputError(NO_NUMBERS)
        if not sign:
            return [(Factor.of(node.token, self._quoted, node.kind.value == "name"),)]
        if sign == ".":
            raise InputError("A formula cannot use . for all other columns. Name each of them.")
        if sign in ("+", "-"):
            return self._sum(node)
        if sign in ("**", "^"):
            terms, degree = self._operand(node.args[0]), _degree(_number(node.args[1]))
            if len(terms) == 1 and degree > 1:
                self._check_squares(terms, terms)
            return reduce(_product, [terms] * degree)
        left, right = map(self._operand, reversed(node.args) if sign == "in" else node.args)
        if not left or not right:
            raise InputError(f"One side of {sign} in a formula has no term left. Leave it out.")
        self._check_squares(left, right)
        if sign == ":":
            return _product(left, right)
        if sign == "*":
            return _distinct(chain(left, right, _product(left, right)))
        if sign == "/":
            self.nested += left
        return _distinct(chain(left, _product([reduce(_interaction, left)], right)))

    def _operand(self, node: Any) -> list[Term]:
        terms = self._expand(node)
        # formulaic spells the 0 of (0 + a) as a leading - 1.
        if any(sign == "-" and _number(each) == "1" for sign, each in _summands(node)[1:]):
            self.shifted += chain(*terms)
        return terms

    def _check_squares(self, left: list[Term], right: list[Term]) -> None:
        """Between two sums, as in (a + b)*(a + c), a shared factor is ordinary notation."""
        on_the_right = set(chain(*right))
        shared = [factor for factor in chain(*left) if factor in on_the_right]
        if shared and left == right == [(shared[0],)] and shared[0].is_peer_function:
            shared[0].refuse("A peer term has no square that can be adjusted. Write it once.")
        if len(left) == 1 or len(right) == 1:
            self.squared += shared


def no_square(factor: Factor) -> str:
    return (
        f"Outside I(), *, ** and ^ make interactions, and that of {factor.text!r} with itself is "
        f"plain {factor.text}. Write a square as I({factor.text}**2)."
    )


def _summands(node: Any) -> list[tuple[str, Any]]:
    """Each operand of a sum, with its sign."""
    steps = []
    while sign_of(node) in ("+", "-"):  # a loop, since a sum may have hundreds of terms
        steps.append((sign_of(node), node.args[-1]))
        node = node.args[0] if len(node.args) == 2 else None
    if node is not None:
        steps.append(("+", node))
    return steps[::-1]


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


def _degree(exponent: str) -> int:
    if not (exponent.isascii() and exponent.isdigit() and int(exponent)):
        raise InputError(
            "Outside I(), ** and ^ take a whole number and make interactions, as in (a + b)**2. "
            "Write a power as I(age**0.5)."
        )
    check_limit("degrees", int(exponent), "An interaction", "Use a lower one.")
    return int(exponent)
