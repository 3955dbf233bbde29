"""The options of a fit as flags of the command line."""

import argparse
from typing import Any

from noisylinks.errors import InputError
from noisylinks.options.declare import Option, declared
from noisylinks.options.fit import Options


def add_flags(parser: argparse.ArgumentParser) -> None:
    sections: dict[str, Any] = {}
    for each in declared(Options).values():
        if each.section not in sections:
            sections[each.section] = parser.add_argument_group(each.section)
        flag = "--" + "no-" * (each.default is True) + each.name.replace("_", "-")
        sections[each.section].add_argument(flag, dest=each.name, **_arguments(each) | each.flag)


def _arguments(each: Option) -> dict[str, Any]:
    text = each.help.replace("%", "%%")
    if each.default is True:
        return {"action": "store_false", "help": f"Do not {text[0].lower()}{text[1:]}"}
    if each.hint is bool:
        return {"action": "store_true", "help": text}
    if isinstance(each.default, str | int):
        text += f" Default: {each.default}."
    if choices := [choice for choice in each.choices if choice is not None]:
        return {"choices": choices, "type": type(choices[0]), "help": text}
    return {"type": int if int in each.types else str, "help": text}


def from_flags(given: dict[str, Any]) -> dict[str, Any]:
    """The values that the command line spells differently from Python."""
    options = dict(given)
    if "rates" in options:
        options["rates"] = _rates(options["rates"], "rates_by" in options)
    for name in options.keys() & {"instruments", "contextual"}:
        plain = (w.split(",") if set(w).isdisjoint("(`") else [w] for w in options[name])
        options[name] = [term.strip() for terms in plain for term in terms]
    return options


def _rates(words: list[str], by_category: bool) -> Any:
    if by_category and len(words) == 1:
        return words[0]
    try:
        return [float(part) for word in words for part in word.split(",")]
    except ValueError:
        raise InputError("--rates takes P0,P1 for each measure, such as 0.01,0.2.") from None
