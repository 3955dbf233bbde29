"""How an option is declared: once, as a typed field with its default and its help text.

`fit`, the command line and the config all take their options from these fields.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache, cached_property
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from noisylinks.errors import InputError

PAPER_ONLY = "only to reproduce the paper"  # a section of --help, after those of the other options


def option(default: Any, section: str, help: str, **flag: Any) -> Any:
    """`section` is the flag's heading in --help, and `flag` holds any arguments for argparse."""
    return field(default=default, metadata={"section": section, "help": help, "flag": flag})


@dataclass(frozen=True)
class Option:
    name: str
    hint: Any
    default: Any
    section: str
    help: str
    flag: dict[str, Any]

    @cached_property
    def types(self) -> tuple[Any, ...]:
        is_union = get_origin(self.hint) in (Union, UnionType)
        return get_args(self.hint) if is_union else (self.hint,)

    @cached_property
    def choices(self) -> tuple[Any, ...]:
        """Empty unless the option takes one of a few values."""
        if self.hint is bool:
            return (True, False)
        return get_args(self.hint) if get_origin(self.hint) is Literal else ()

    def check(self, value: Any) -> Any:
        """The value in the declared type, if that is a choice, a whole number, text or a list.

        Other values are checked by what reads them.
        """
        if self.choices:
            return self._choice(value)
        if value is None and NoneType in self.types:
            return None
        types = set(self.types) - {NoneType}
        if types == {int}:
            if not isinstance(value, Integral) or isinstance(value, bool):
                raise InputError(f"{self.name} must be a whole number, not {value!r}.")
            return int(value)
        if str in types and isinstance(value, str):
            return value
        if types == {str}:
            raise InputError(f"`{self.name}` takes one name, not a {type(value).__name__}.")
        if types - {str} == {Sequence[str]}:
            return self._list(value, str, "the name of a column or a list of names")
        if types == {Sequence[str | float]}:
            return self._list(value, str | Real, "a list of words and numbers")
        return value

    def _choice(self, value: Any) -> Any:
        plain = value.item() if getattr(value, "shape", None) == () else value  # from numpy
        if isinstance(plain, str | Real | None) and plain in self.choices:
            return self.choices[self.choices.index(plain)]
        raise InputError(
            f"{self.name}={value!r} is not an option. "
            f"Use one of {', '.join(map(repr, self.choices))}."
        )

    def _list(self, value: Any, kind: Any, expected: str) -> Sequence[Any]:
        items = sorted(value, key=str) if isinstance(value, set | frozenset) else as_list(value)
        if value is None or isinstance(value, Mapping):
            items = [value]
        for item in items:
            if not isinstance(item, kind) or isinstance(item, bool):
                raise InputError(f"`{self.name}` takes {expected}, not {item!r}.")
        return value if isinstance(value, list | tuple) else items


def as_list(values: Any) -> list[Any]:
    """One value or several."""
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return [values] if getattr(values, "shape", None) == () else list(values)
    return [] if values is None else [values]


def column_names(value: Any, name: str) -> list[str]:
    """The columns given to an option that takes one or several."""
    names = as_list(value)
    if value is not None and not (names and all(isinstance(each, str) for each in names)):
        raise InputError(f"`{name}` takes the name of a column or a list of names, not {value!r}.")
    return list(dict.fromkeys(names))


def declared(options: type) -> dict[str, Option]:
    """A class's options by name, the inherited ones first."""
    return _declared(options)


@cache
def _declared(options: Any) -> dict[str, Option]:
    hints = get_type_hints(options)
    return {
        each.name: Option(each.name, hints[each.name], each.default, **each.metadata)
        for each in fields(options)
        if each.metadata
    }


@dataclass(frozen=True, eq=False, kw_only=True)
class Declared:
    def __post_init__(self) -> None:
        for name, each in declared(self.__class__).items():
            object.__setattr__(self, name, each.check(getattr(self, name)))

    def values_of(self, options: type) -> dict[str, Any]:
        """Pick out the options that one class declares.

        Args:
            options: That class.

        Returns:
            Their values here, by name.
        """
        return {name: getattr(self, name) for name in declared(options)}
