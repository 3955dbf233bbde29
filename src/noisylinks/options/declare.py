"""How an option is declared: once, as a typed field with its default and its help text.

`fit`, the command line and the config all take their options from these fields.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cache
from numbers import Integral
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from noisylinks.errors import InputError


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

    @property
    def types(self) -> tuple[Any, ...]:
        is_union = get_origin(self.hint) in (Union, UnionType)
        return get_args(self.hint) if is_union else (self.hint,)

    @property
    def choices(self) -> tuple[Any, ...]:
        """Empty unless the option takes one of a few values."""
        if self.hint is bool:
            return (True, False)
        return get_args(self.hint) if get_origin(self.hint) is Literal else ()

    def check(self, value: Any) -> None:
        """Choices, whole numbers and text. Other values are checked by what reads them."""
        if self.choices:
            if not any(_is(value, choice) for choice in self.choices):
                raise InputError(
                    f"{self.name}={value!r} is not an option. "
                    f"Use one of {', '.join(map(repr, self.choices))}."
                )
        elif value is None and NoneType in self.types:
            return
        elif set(self.types) - {NoneType} == {int}:
            if not isinstance(value, Integral) or isinstance(value, bool):
                raise InputError(f"{self.name} must be a whole number, not {value!r}.")
        elif set(self.types) - {NoneType} == {str} and not isinstance(value, str):
            raise InputError(f"`{self.name}` takes one name, not a {type(value).__name__}.")


def _is(value: Any, choice: Any) -> bool:
    return getattr(value, "ndim", 0) == 0 and bool(value == choice)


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
            each.check(getattr(self, name))

    def values_of(self, options: type) -> dict[str, Any]:
        return {name: getattr(self, name) for name in declared(options)}
