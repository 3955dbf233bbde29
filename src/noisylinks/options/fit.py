"""All the options of a fit, and how they become a function's keyword arguments."""

import inspect
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self, TypeVar

from noisylinks.errors import InputError, nearest
from noisylinks.options.data import DataOptions
from noisylinks.options.declare import declared
from noisylinks.options.estimator import EstimatorOptions

F = TypeVar("F", bound=Callable[..., Any])


class UnknownOptionError(InputError, TypeError):
    """A TypeError too, as for any keyword that a function does not take."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Options(EstimatorOptions, DataOptions):
    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        for name in given.keys() - declared(cls).keys():
            raise UnknownOptionError(
                f"There is no option {name!r}; the nearest is {nearest(name, declared(cls))!r}."
            )
        return cls(**given)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.method == "naive" and (self.rates is not None or self.rates_by or self.one_sided):
            raise InputError(
                "method='naive' assumes no errors, so it takes no `rates`, `rates_by` or "
                "`one_sided`. Leave them out: an adjusted result carries the naive one as `naive`."
            )


def takes_options(function: F) -> F:
    """Spell out **options in a function's signature, and at the "{options}" of its docstring."""
    options, signature = declared(Options).values(), inspect.signature(function)
    own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    keywords = [
        inspect.Parameter(
            each.name, inspect.Parameter.KEYWORD_ONLY, default=each.default, annotation=each.hint
        )
        for each in options
    ]
    function.__dict__["__signature__"] = signature.replace(parameters=own + keywords)
    lines = (
        textwrap.fill(
            f"{each.name}: {each.help}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8
        )
        for each in options
    )
    function.__doc__ = (inspect.getdoc(function) or "").replace("    {options}", "\n".join(lines))
    return function
