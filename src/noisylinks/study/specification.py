"""The keys that every specification has, and how one specification builds on another."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, Literal, Self

from pydantic import create_model, model_validator

from noisylinks.errors import ConfigError, nearest
from noisylinks.options.declare import declared
from noisylinks.options.fit import Options
from noisylinks.options.schema import Strict

Keys = dict[str, Any]

# Keys that change only how results are shown.
PRESENTATION = ("title", "extends", "controls", "labels")


class Specification(Strict):
    """Subclasses add where the data come from, and the options of `fit` that they leave open."""

    title: str
    extends: str | None = None
    controls: list[str] = []
    ols_vcov: Literal["classical", "same"] = "same"

    @model_validator(mode="after")
    def _valid_options(self) -> Self:
        _ = self.options
        return self

    @property
    def options(self) -> Options:
        return Options(**{name: value for name, value in self if name in declared(Options)})

    def without(self, keys: Collection[str]) -> Keys:
        return {name: value for name, value in self.model_dump().items() if name not in keys}


def with_options(fixed: Collection[str] = ()) -> Any:
    """A base class whose keys are the options of `fit`, except for the `fixed` ones."""
    fields: Keys = {
        name: (each.hint, list(each.default) if isinstance(each.default, tuple) else each.default)
        for name, each in declared(Options).items()
        if name not in fixed
    }
    return create_model("WithOptions", __base__=Specification, **fields)


def check_names(names: Iterable[str], reserved: Iterable[str]) -> None:
    taken = set(reserved)
    for name in names:
        if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,59}", name):
            raise ConfigError(
                f"Specification {name!r} names a folder: begin with a letter, and use only "
                "letters, digits, _ and -."
            )
        if name.lower() in taken:  # some file systems ignore case
            raise ConfigError(f"The name of specification {name!r} is taken. Choose another.")
        taken.add(name.lower())


def inherited(
    specs: Mapping[str, Keys], root: str, override: Callable[[Keys, Keys], Keys] = dict.__or__
) -> dict[str, Keys]:
    """Each specification in full: the one it extends, by default `root`, with its own changes."""

    def whole(name: str, heirs: tuple[str, ...]) -> Keys:
        changes = specs[name]
        parent = changes.get("extends") or (None if name == root else root)
        if parent is None:
            return {"title": name} | changes
        where = f"Specification {name!r}, key `extends`"
        if not isinstance(parent, str) or parent not in specs:
            raise ConfigError(
                f"{where}: there is no specification {parent!r}; the nearest is "
                f"{nearest(parent, specs)!r}."
            )
        if parent in (name, *heirs):
            raise ConfigError(f"{where}: {parent!r} leads back to {name!r}. Break the circle.")
        base = whole(parent, (name, *heirs))
        return override(base | {"title": name}, changes) | {"extends": parent}

    return {name: whole(name, ()) for name in specs}
