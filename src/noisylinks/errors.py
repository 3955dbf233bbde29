"""The errors and the warning that users see. Each message names the culprit and a remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class NoisyLinksError(ValueError):
    """Base of every error that is the input's fault rather than the program's."""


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


def nearest(name: object, valid: Iterable[object]) -> str:
    """The valid name most like `name`, ignoring case."""
    by_folded = {str(candidate).casefold(): str(candidate) for candidate in valid}
    matches = get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0)
    return by_folded[matches[0]] if matches else ""


def listed(items: Iterable[object], most: int = 5) -> str:
    """Quote the first few items for a message."""
    quoted = [repr(str(item)) for item in items]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest
