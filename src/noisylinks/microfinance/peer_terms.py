"""A specification's key `peer_terms`, which names the archive's variables.

It is read without the formula's parser, which every start of the workflow would have to import.
"""

import re
from typing import NamedTuple, Self

from noisylinks.errors import nearest
from noisylinks.microfinance.variables import VARIABLES, terms

OUTCOME = "outcome"  # stands for the specification's own, so that a term can be inherited
_TERM = re.compile(r"(?:(\w+):)?(?:peer_(sum|mean|any)\((\w+)\)|peer_count\(\))")


class VillageTerm(NamedTuple):
    times: str | None
    function: str
    variable: str | None

    @classmethod
    def read(cls, text: str, outcome: str) -> Self:
        if not (found := _TERM.fullmatch("".join(text.split()))):
            raise ValueError(
                f"`peer_terms` has {text!r}. Write each as peer_sum(outcome), peer_mean(room), "
                "peer_any(leader) or peer_count(), or times a number, as in leader:peer_count()"
            )
        times, function, variable = found.groups()
        variable = outcome if variable == OUTCOME else variable
        for name in filter(None, (times, variable)):
            if name not in VARIABLES:
                raise ValueError(
                    f"`peer_terms` has the unknown variable {name!r}; the nearest is "
                    f"{nearest(name, [*VARIABLES, OUTCOME])!r}"
                )
        if times and VARIABLES[times].levels:
            raise ValueError(f"{times!r} makes several columns; multiply {text!r} by a number")
        return cls(times, function or "count", variable)

    def in_formula(self) -> list[str]:
        """A category enters as the dummies that it has as a covariate."""
        names = terms(self.variable) if self.variable else [""]
        columns = (f"`{name}`" if "-" in name else name for name in names)
        times = f"{self.times}:" if self.times else ""
        return [f"{times}peer_{self.function}({column})" for column in columns]
