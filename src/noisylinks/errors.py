"""The errors and the warning that users see. Each message names the culprit and a remedy."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from itertools import chain

_MOST_WARNINGS = 8  # in one refusal
_gathered: ContextVar[list[Sequence[str]] | None] = ContextVar("gathered", default=None)


class NoisyLinksError(ValueError):
    """The base of every error that is the input's fault, and a kind of ValueError."""


class InputError(NoisyLinksError):
    """A table, link list, formula or option cannot be used as given."""


class IdentificationError(NoisyLinksError):
    """The data or the combination of options admit no valid estimate."""


class ConfigError(InputError):
    """The workflow's configuration, or a simulation design, is invalid."""


class DataError(NoisyLinksError):
    """The microfinance archive is absent, damaged or not laid out as expected."""


class CheckError(NoisyLinksError):
    """A result disagrees with an independent computation or with the reference."""


class NoisyLinksWarning(UserWarning):
    """An estimate exists, but there is a reason to distrust it."""


@contextmanager
def warnings_in_refusals(known: Sequence[str] = ()) -> Iterator[None]:
    """A refusal ends with the warnings that came before it, which often name its cause.

    Those are the `known` ones, and any in a list from `gathered_warnings`.
    """
    lists = [known]
    token = _gathered.set(lists)
    try:
        yield
    except NoisyLinksError as error:
        if said := [each for each in dict.fromkeys(chain(*lists)) if each not in str(error)]:
            numbered = (f"({k}) {each}" for k, each in enumerate(said[:_MOST_WARNINGS], 1))
            rest = f" There are {len(said):,} in all." if len(said) > _MOST_WARNINGS else ""
            lead = "These warnings on the input may name the cause:"
            error.args = (f"{error} {lead} {' '.join(numbered)}{rest}",)
        raise
    finally:
        _gathered.reset(token)


def gathered_warnings(first: Iterable[str] = ()) -> list[str]:
    """A list for a reader's warnings, which a later refusal will carry."""
    warnings = list(first)
    if (lists := _gathered.get()) is not None:
        lists.append(warnings)
    return warnings


def nearest(name: object, valid: Iterable[object]) -> str:
    """The valid name most like `name`, ignoring case."""
    by_folded = {str(candidate).casefold(): str(candidate) for candidate in valid}
    matches = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0)
    return by_folded[matches[0]] if matches else ""


def p_value_text(value: float) -> str:
    return "p < 0.0001" if value < 1e-4 else f"p = {value:.4f}"


def listed(items: Iterable[object], most: int = 5) -> str:
    """Quote the first few items for a message."""
    quoted = [repr(str(item)) for item in items]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
