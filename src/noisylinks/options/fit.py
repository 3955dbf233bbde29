"""All the options of a fit, and the error for a keyword that is none of them."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, Self, TypeVar

from noisylinks.errors import InputError, nearest
from noisylinks.options.data import DataOptions
from noisylinks.options.declare import declared
from noisylinks.options.estimator import EstimatorOptions

P = ParamSpec("P")
R = TypeVar("R")


class UnknownOptionError(InputError, TypeError):
    """A TypeError too, as for any keyword that a function does not take."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Options(EstimatorOptions, DataOptions):
    @classmethod
    def of(cls, given: Mapping[str, Any]) -> Self:
        _refuse_unknown(given, declared(cls))
        return cls(**given)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rates_by_size and (self.method == "naive" or self.rates is not None):
            raise InputError(
                "`rates_by_size` estimates the rates, so it goes with neither known `rates` nor "
                "method='naive'. For known rates that vary with the size, put each group's class "
                "of sizes in a column, and give that as `rates_by`."
            )
        if self.method == "naive" and (self.rates is not None or self.rates_by or self.one_sided):
            raise InputError(
                "method='naive' assumes no errors, so it takes no `rates`, `rates_by` or "
                "`one_sided`. Leave them out: an adjusted result carries the naive one as `naive`."
            )


def suggests_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Name the nearest keyword to a misspelt one, which Python does only from 3.13."""
    parameters = inspect.signature(function).parameters
    keywords = [name for name, each in parameters.items() if each.kind is each.KEYWORD_ONLY]

    @wraps(function)
    def checked(*args: P.args, **given: P.kwargs) -> R:
        _refuse_unknown((name for name in given if name not in parameters), keywords)
        return function(*args, **given)

    return checked


def _refuse_unknown(given: Iterable[str], valid: Collection[str]) -> None:
    for name in given:
        if name not in valid:
            raise UnknownOptionError(
                f"There is no option {name!r}; the nearest is {nearest(name, valid)!r}."
            )
