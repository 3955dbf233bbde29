"""Which level of a category the peers are counted against. Their sum depends on it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from noisylinks.inputs.formula.factors import Factor
from noisylinks.inputs.variables.odd_values import no_answer_levels
from noisylinks.inputs.variables.variable import Variable
from noisylinks.inputs.variables.yes_no import NO, YES, mark


def as_peers(
    data: Mapping[str, Variable], factor: Factor, for_any: bool, warnings: list[str]
) -> dict[str, Variable]:
    """The factor's column with its levels in the order for peers, if that is left open."""
    name = factor.bare_column
    if name is None or (factor.is_column and data[name].levels is None):
        return {}
    category = data[name].category()
    column = name if name.isidentifier() else f"`{name}`"
    used = np.unique(category.codes[category.codes >= 0]).tolist()
    levels = category.categories.map(str)
    unanswered = set(no_answer_levels(levels[used]))
    answers = [k for k in used if levels[k] not in unanswered]
    marks = [mark(levels[k]) for k in answers]
    if marks == [YES, NO] and (for_any or answers[0] != used[0]):
        answers.reverse()
    elif marks == [YES, NO]:
        yes, no = levels[answers]
        warnings.append(
            f"The sum or mean of {name!r} over peers counts those with {no!r}, since {yes!r} is "
            f"its first level. To count those with {yes!r}, write "
            f"C({column}, contr.treatment({no!r})) in its place."
        )
    elif for_any and factor.is_column and answers and marks != [NO, YES]:
        warnings.append(
            f"{name!r} is not yes or no, so peer_any has a term for each level but "
            f"{levels[answers[0]]!r}. Say which level counts, as in "
            f"peer_any({column} == {category.categories[answers[-1:]].tolist()[0]!r})."
        )
    order = [*answers, *(k for k in used if levels[k] in unanswered)]
    return {name: replace(data[name], order=order)}
