"""Which level of a category is the reference in a peer term, whose meaning depends on it."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from noisylinks.inputs.formula.factors import Factor
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.variables.odd_values import no_answer_levels
from noisylinks.inputs.variables.variable import Variable
from noisylinks.inputs.variables.yes_no import NO, YES, mark

_REASON = re.compile(r"(?<=[^\W\d]{2})(,| [-(]).*")  # as in "Yes, last year"


def as_peers(
    data: Mapping[str, Variable], factor: Factor, for_any: bool, warnings: list[str]
) -> dict[str, Variable]:
    """The factor's column with its levels in the order for peers, if the formula leaves it open."""
    if (name := _category_of(data, factor)) is None:
        return {}
    answers, rest = _answers_and_rest(data[name])
    levels = data[name].category().categories.tolist()
    marks = [mark(_REASON.sub("", str(levels[k]))) for k in answers]
    column = name if name.isidentifier() else f"`{name}`"
    if marks[:1] == [YES] and NO in marks:
        yes, no = answers[0], answers[marks.index(NO)]
        if for_any or (rest and rest[0] < yes):
            answers.sort(key=lambda k: k != no)
        else:
            warnings.append(
                f"The sum or mean of {name!r} over peers counts those with {levels[no]!r}, since "
                f"{levels[yes]!r} is its first level. To count those with {levels[yes]!r}, write "
                f"C({column}, contr.treatment({levels[no]!r})) in its place."
            )
    if for_any and factor.is_column and len(answers) > 1 and sorted(marks) != [NO, YES]:
        warnings.append(
            f"{name!r} is not yes or no, so peer_any has a term for each level but "
            f"{levels[answers[0]]!r}. Say which level counts, as in "
            f"peer_any({column} == {levels[answers[1]]!r})."
        )
    return {name: replace(data[name], order=answers + rest)}


def as_multipliers(data: Mapping[str, Variable], terms: Terms) -> dict[str, Variable]:
    """Beside its product with a category, a peer term is the effect at the reference level."""
    ordered = dict(data)
    for name in filter(None, (_category_of(data, factor) for factor in terms.factors)):
        answers, rest = _answers_and_rest(data[name])
        ordered[name] = replace(data[name], order=answers + rest)
    return ordered


def _category_of(data: Mapping[str, Variable], factor: Factor) -> str | None:
    name = factor.bare_column
    return None if name is None or (factor.is_column and data[name].levels is None) else name


def _answers_and_rest(variable: Variable) -> tuple[list[int], list[int]]:
    """The places of the levels that occur, with those such as "don't know" apart."""
    category = variable.category()
    used = np.flatnonzero(np.bincount(category.codes[category.codes >= 0])).tolist()
    words = category.categories.map(str)
    unanswered = set(no_answer_levels(words[used]))
    rest = [k for k in used if words[k] in unanswered]
    return [k for k in used if words[k] not in unanswered], rest
