"""Formulas and lists of terms. Each is read as it was written, or refused."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from formulaic.parser import DefaultFormulaParser

from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.effects import Effects, split_effects
from noisylinks.inputs.formula.expansion import Expansion, Term, sign_of, term_text
from noisylinks.inputs.formula.factors import Factor
from noisylinks.inputs.limits import check_limit

_QUOTED_OR_HASH = re.compile(r"""`([^`]*)`|'[^']*'|"[^"]*"|#""")
# Signs around the outcome that mean nothing, whether they build terms or do arithmetic.
_IDLE_SIGNS = re.compile(r"^\s*(0\s*)?\+(?=[^~]*~)|[-+]\s*0\s*(?=~)")
_PARSER = DefaultFormulaParser(include_intercept=False, feature_flags={"all"})


@dataclass(frozen=True, eq=False)
class Terms:
    """One side of a formula."""

    terms: tuple[Term, ...]
    nested: tuple[Term, ...] = ()  # what stands before a /
    repeated: tuple[Term, ...] = ()
    beside_group_effects: bool = False
    # As `Expansion` has them:
    slips: tuple[str, ...] = ()
    squared: tuple[Factor, ...] = ()
    shifted: tuple[Factor, ...] = ()

    @cached_property
    def factors(self) -> list[Factor]:
        return list(dict.fromkeys(chain(*self.terms)))

    @cached_property
    def uses(self) -> list[tuple[str, bool]]:
        """Each variable, and whether as C(variable)."""
        return [use for factor in self.factors for use in factor.uses]

    @property
    def of_peers(self) -> list[Factor]:
        """What its peer terms are of."""
        return list(dict.fromkeys(f.of_peers for f in self.factors if f.of_peers))

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.uses))


def parse_formula(text: str, fixed_effects: bool) -> tuple[Terms, Terms, Terms, Effects]:
    """The outcome, the covariates, the peer terms and the further fixed effects."""
    if not isinstance(text, str):
        raise InputError(f"Give the formula as text, not a {type(text).__name__}.")
    with _reading(text, "the formula"):
        model, effects = split_effects(text)
        tree, quoted = _syntax_tree(model)
        signs = list(_signs(tree))
        if signs.count("~") > 1:
            raise InputError(
                f"The formula {text!r} has a first stage. Only the peer term is instrumented, and "
                "the variables for that go in `instruments`."
            )
        if sign_of(tree) != "~" or len(tree.args) != 2 or "|" in signs:
            raise InputError(
                f"The formula {text!r} must look like 'y ~ x1 + x2'. The peer term and the group "
                "effects are added for you, and `instruments` is an option of its own."
            )
        if set(_signs(tree.args[0])) - {":"}:
            raise InputError(
                f"The formula {text!r} must have one outcome before the ~. Put arithmetic in I(), "
                "as in I(y - x) ~ z, and a name with spaces or signs in `backticks`."
            )
        outcome, covariates = (Expansion(side, quoted) for side in tree.args)
    if not outcome.terms:
        raise InputError(f"The formula {text!r} must have one outcome before the ~.")
    if not (fixed_effects or effects or covariates.intercept):
        raise InputError("Without fixed effects there is always an intercept. Remove the - 1.")
    _refuse_peer_terms(outcome, "the outcome")
    left = _own_terms(outcome)
    return left, _own_terms(covariates, fixed_effects), _peer_terms(covariates, left), effects


def parse_terms(items: str | Sequence[str], what: str) -> Terms:
    """Column names or formula terms, as a list or joined by +."""
    items = [items] if isinstance(items, str) else items
    text = " + ".join(item if re.search(r"[(+*:`~|{]", item) else f"`{item}`" for item in items)
    with _reading(text, what):
        tree, quoted = _syntax_tree(text)
        if {"~", "|"} & set(_signs(tree)):
            raise InputError(f"Give {what} as a list of names, without ~ or |.")
        side = Expansion(tree, quoted)
    _refuse_peer_terms(side, what)
    return _own_terms(side)


def _peer_functions(term: Term) -> list[Factor]:
    return [factor for factor in term if factor.is_peer_function]


def _own_terms(side: Expansion, beside_group_effects: bool = False) -> Terms:
    """With main effects before interactions."""
    own = sorted((term for term in side.terms if not _peer_functions(term)), key=len)
    return Terms(
        terms=tuple(own),
        nested=tuple(side.nested),
        repeated=tuple(side.repeated),
        beside_group_effects=beside_group_effects,
        slips=tuple(side.slips),
        squared=tuple(side.squared),
        shifted=tuple(side.shifted),
    )


def _peer_terms(side: Expansion, outcome: Terms) -> Terms:
    """As they are written, since the first is the headline."""
    found = replace(_own_terms(side), terms=tuple(filter(_peer_functions, side.terms)))
    for term in found.terms:
        if len(_peer_functions(term)) > 1:
            raise InputError(
                f"The term {term_text(term)!r} is a product of peer terms. Each depends on the "
                "same reports, so adjusting each would not adjust their product. Multiply a peer "
                "term by a node's own variables only."
            )
    for factor in found.factors:
        is_outcome = outcome.terms == ((factor.of_peers,),)
        if is_outcome and factor.is_peer_any:
            factor.refuse(
                "peer_any of the outcome is not linear in the peers' outcomes, and has no "
                "estimator here. Use peer_sum or peer_mean."
            )
        shared = set(outcome.variables) & set(dict(factor.uses))
        if shared and factor.of_peers and not is_outcome:
            factor.refuse(
                f"It uses the outcome's column {listed(sorted(shared))}, so it would need "
                "instruments of its own. Write the outcome as it stands before the ~, "
                f"{term_text(outcome.terms[0])}."
            )
    return found


def _refuse_peer_terms(side: Expansion, what: str) -> None:
    for factor in _peer_functions(tuple(chain(*side.terms))):
        factor.refuse(f"A peer term belongs after the ~ of the formula, and not in {what}.")


@contextmanager
def _reading(text: str, what: str) -> Iterator[None]:
    check_limit("characters", len(text), f"The text of {what}", "Use fewer terms.")
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # formulaic's own errors, and Python's for a malformed call
        reason = (str(error) or type(error).__name__).splitlines()[0].rstrip(".")
        raise InputError(
            f"Cannot read {what} {text!r}: {reason}. Put a name with spaces or signs in "
            "`backticks`."
        ) from error


def _syntax_tree(text: str) -> tuple[Any, dict[str, str]]:
    """With a stand-in for each name in backticks, since formulaic garbles some inside calls."""
    quoted: dict[str, str] = {}

    def stand_in(match: re.Match[str]) -> str:
        if match[0] == "#":
            raise SyntaxError("an interaction is written a:b, or a*b with both main effects")
        if match[1] is None:
            return match[0]
        key = f"_quoted_{len(quoted)}_"
        quoted[key] = match[1]
        return f" {key} "

    plain = _IDLE_SIGNS.sub("", _QUOTED_OR_HASH.sub(stand_in, text))
    # formulaic would read such a run as a plain + or -.
    if re.search(r"[*:/^]\s*[-+]\s*[-+]|[-+]\s*[-+]\s*[*:/^]", plain):
        raise SyntaxError("it has three operators in a row")
    if plain.rstrip().endswith("~"):
        plain += "1"
    return _PARSER.get_ast(plain), quoted


def _signs(tree: Any) -> Iterator[str]:
    waiting = [tree]
    while waiting:
        if sign := sign_of(node := waiting.pop()):
            yield sign
            waiting.extend(node.args)
