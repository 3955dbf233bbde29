"""The columns that a formula's terms make. They are counted first, and then built in one array."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from itertools import chain, combinations, product
from math import prod
from typing import TypeVar

import numpy as np
import pandas as pd
from formulaic import Formula

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.coding import Category, Dummies, Numbers, encode, undefined
from noisylinks.inputs.formula.evaluation import Evaluation
from noisylinks.inputs.formula.expansion import NO_NUMBERS, Term, no_square, term_text
from noisylinks.inputs.formula.factors import Factor
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.variables.variable import Variable
from noisylinks.method.sample import Columns

T = TypeVar("T")
FEWER = "Use fewer covariates, instruments or categories."
_MERGE = "Merge its categories, or code it as numbers."
_ROWS_AT_ONCE = 4096
_LARGEST = 1e150  # beyond it, a sum of squares overflows


@dataclass(frozen=True)
class Origin:
    """Where a column came from. Its name cannot say, as a level may hold any sign."""

    term: str
    factors: tuple[tuple[str, str | None], ...]  # each one's variable, and its level if it has one


@dataclass(frozen=True, eq=False)
class Part:
    """All products of one column from each block, the first block's changing fastest."""

    term: str
    blocks: tuple[Numbers | Dummies, ...]

    @cached_property
    def names(self) -> list[str]:
        return [":".join(choice) for choice in choices_of([block.names for block in self.blocks])]

    def rows(self, span: slice) -> Array:
        def interact(left: Array, right: Array) -> Array:
            return (left[:, None, :] * right[:, :, None]).reshape(len(left), -1)

        return reduce(interact, (block.rows(span) for block in self.blocks))

    def as_dummies(self) -> Dummies | None:
        """The same columns as one block, if they are made of categories alone."""
        column, stride = np.zeros(1, np.int64), 1
        for block in self.blocks:
            if not isinstance(block, Dummies):
                return None
            column = np.where((column < 0) | (block.column < 0), -1, column + stride * block.column)
            stride *= len(block.names)
        return Dummies(self.names, column)


@dataclass(frozen=True, eq=False)
class ModelMatrix:
    parts: tuple[Part, ...]
    basis: Array  # the rows that set the levels, and in which every value must be known
    warnings: list[str]
    origins: dict[str, Origin]
    notes: list[str]

    @classmethod
    def of(
        cls,
        terms: Terms,
        variables: Mapping[str, Variable],
        basis: Array,
        group_effects: int = 0,
        ready: Mapping[Factor, Numbers] | None = None,
        rows: Array | None = None,
    ) -> "ModelMatrix":
        """Each of the `group_effects` may later absorb one of a category's dummies.

        The factors in `ready` are coded already. A level needs one of the `rows` to get a dummy.
        """
        least = sum(factor.width for factor in terms.factors)
        check_limit("regressors", least, "The formula", FEWER)
        check_limit("nodes times instruments", 2 * least * len(basis), "The model", FEWER)
        coded, warnings, notes = dict[Factor, Numbers | Category](ready or {}), [], []
        for factor in (factor for factor in terms.factors if factor not in coded):
            evaluation = Evaluation(factor, variables, basis)
            coded[factor] = each = encode(factor, evaluation, basis)
            if isinstance(each, Category):
                coded[factor] = kept = each if rows is None else each.among(rows)
                if absent := [level for level in each.levels if level not in kept.levels]:
                    notes.append(
                        f"No regressed row has the level {listed(absent)} of {factor.text!r}, "
                        "which therefore gets no dummy."
                    )
                dummies = len(kept.levels) - max(group_effects, 1)
                check_limit("regressors", dummies, f"The term {factor.text!r}", _MERGE)
            warnings += evaluation.warnings
        _check_interactions(terms, coded)
        parts, origins = _parts(terms, coded)
        return cls(parts, basis, warnings + _slips(terms, coded), origins, notes)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for part in self.parts for name in part.names)

    def columns(self) -> Columns:
        """0 where a value is unknown."""
        check_distinct(names := self.names)
        values = np.empty((len(self.basis), len(names)))
        for start in range(0, len(values), _ROWS_AT_ONCE):
            span = slice(start, start + _ROWS_AT_ONCE)
            block, left = values[span], 0
            with np.errstate(all="ignore"):
                for part in self.parts:
                    block[:, left : (left := left + len(part.names))] = part.rows(span)
            if not (finite := np.abs(block) < _LARGEST).all():
                if (broken := ~finite[self.basis[span]].all(axis=0)).any():
                    raise undefined(names[broken.argmax()])
                block[~finite] = 0
        return Columns(values, names)


def check_distinct(names: Sequence[str]) -> None:
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"Two terms have the name {listed(twice)}. Rename a column or level.")


def choices_of(lists: Sequence[Sequence[T]]) -> Iterator[tuple[T, ...]]:
    """Each way to take one item from every list, in the order of a part's columns."""
    return (choice[::-1] for choice in product(*reversed(lists)))


def _slips(terms: Terms, coded: Mapping[Factor, Numbers | Category]) -> list[str]:
    """What reads as arithmetic is in doubt only where it is done to numbers."""
    numeric = {factor for factor, each in coded.items() if isinstance(each, Numbers)}
    if numeric.intersection(terms.shifted):
        raise InputError(NO_NUMBERS)
    for factor in terms.squared:
        if factor in numeric and (factor,) in terms.repeated:  # a + a**2 can mean nothing else
            raise InputError(no_square(factor))
    ratios = [f.text for f in chain(*terms.nested) if f in numeric]
    return [
        *terms.slips,
        *(no_square(factor) for factor in terms.squared if factor in numeric),
        *(f"Outside I(), {a}/b means {a} + {a}:b. Write a ratio as I({a} / b)." for a in ratios),
        *(f"The term {term_text(t)!r} is written twice, and counts once." for t in terms.repeated),
    ]


def _check_interactions(terms: Terms, coded: Mapping[Factor, Numbers | Category]) -> None:
    """A term spans each subset of its categories, less what other terms span.

    A category by itself is counted later, since the group effects may absorb it.
    """
    levels = {f: len(each.levels) for f, each in coded.items() if isinstance(each, Category)}
    widths = {f: len(each.names) for f, each in coded.items() if isinstance(each, Numbers)}
    spanned: dict[frozenset[Factor], int] = {}
    for term in (term for term in terms.terms if len(term) > 1):
        size = prod(levels.get(factor) or widths[factor] for factor in term)
        check_limit("regressors", size, f"The term {term_text(term)!r}", _MERGE)
        categories = [factor for factor in term if factor in levels]
        for count in range(len(categories) + 1):
            for left_out in combinations(categories, count):
                if kept := frozenset(term) - set(left_out):
                    spanned[kept] = prod(levels[f] - 1 if f in levels else widths[f] for f in kept)
        check_limit("regressors", sum(spanned.values()), "The formula", FEWER)


def _parts(
    terms: Terms, coded: Mapping[Factor, Numbers | Category]
) -> tuple[tuple[Part, ...], dict[str, Origin]]:
    @cache
    def block(factor: Factor, reduced: bool) -> Numbers | Dummies:
        each = coded[factor]
        return each.coded(reduced) if isinstance(each, Category) else each

    def sources(factor: Factor, reduced: bool) -> list[tuple[str, str | None]]:
        levels = block(factor, reduced).levels
        return [(factor.variable, None if level is None else str(level)) for level in levels]

    parts, origins = [], dict[str, Origin]()
    for term, choices in _full_rank_coding(terms, coded):
        parts.append(part := Part(term_text(term), tuple(block(*choice) for choice in choices)))
        columns = zip(part.names, choices_of([sources(*each) for each in choices]), strict=True)
        origins |= {name: Origin(part.term, factors) for name, factors in columns}
    return tuple(part for part in parts if part.names), origins


def _full_rank_coding(
    terms: Terms, coded: Mapping[Factor, Numbers | Category]
) -> list[tuple[Term, list[tuple[Factor, bool]]]]:
    """Which categories lose their reference level in which term. formulaic decides, on two rows."""
    if all(len(term) == 1 for term in terms.terms):
        return [(term, [(term[0], True)]) for term in terms.terms]
    names = {factor: f"f{k}" for k, factor in enumerate(coded)}
    factors = dict(zip(names.values(), names, strict=True))
    stand_ins = {
        names[factor]: pd.Categorical([0, 1]) if isinstance(each, Category) else [0.0, 1.0]
        for factor, each in coded.items()
    }
    formula = Formula(["1", *(":".join(names[f] for f in term) for term in terms.terms)])
    structure = formula.get_model_matrix(pd.DataFrame(stand_ins)).model_spec.structure
    return [
        (term, [(factors[each.factor.expr], each.reduced) for each in scoped.factors])
        for term, encoded in zip(terms.terms, structure[1:], strict=True)
        for scoped in encoded.scoped_terms
    ]
