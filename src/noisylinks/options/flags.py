"""The options of a fit as flags of the command line."""

import argparse
from pathlib import Path
from typing import Any

from noisylinks.errors import InputError
from noisylinks.options.declare import PAPER_ONLY, Option, declared
from noisylinks.options.fit import Options
from noisylinks.options.links import Links, files_of


class _OfMeasure(argparse.Action):
    """Keeps each --links, and the flags that follow it, as the keys of one measure."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        measures = vars(namespace).setdefault("links", [])
        if self.dest == "links":
            measures.append({"file": values})
        elif not measures:
            parser.error(f"{flag} describes a measure, so it has to follow its --links")
        elif isinstance(values, list):
            measures[-1].setdefault(self.dest, []).extend(values)
        elif self.dest in measures[-1]:
            parser.error(f"{flag} is given twice for one measure; each follows its own --links")
        else:
            measures[-1][self.dest] = values


class _SwitchOfMeasure(_OfMeasure):
    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        super().__call__(parser, namespace, True, flag)


def _add_links(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--links",
        action=_OfMeasure,
        required=True,
        metavar="FILE",
        help="A measure of the network; give it once for each. A name such as village_{group}.csv "
        "stands for one file a group.",
    )
    section = parser.add_argument_group("a measure (each follows the --links that it describes)")
    for each in declared(Links).values():
        flag = "--links-group" if each.name == "group" else f"--{each.name}"
        switch = {"action": _SwitchOfMeasure, "nargs": 0} if each.hint is bool else {}
        arguments: dict[str, Any] = {"action": _OfMeasure, "help": each.help} | each.flag | switch
        section.add_argument(flag, dest=each.name, **arguments)


def add_flags(parser: argparse.ArgumentParser) -> None:
    _add_links(parser)
    options = declared(Options).values()
    titles = dict.fromkeys(each.section for each in options if each.section != PAPER_ONLY)
    sections = {title: parser.add_argument_group(title) for title in titles}
    sections[PAPER_ONLY] = parser.add_argument_group(PAPER_ONLY, "Leave these alone in new work.")
    for each in options:
        flag = ("--no-" if each.default is True else "--") + each.name.replace("_", "-")
        sections[each.section].add_argument(flag, dest=each.name, **_arguments(each) | each.flag)


def _arguments(each: Option) -> dict[str, Any]:
    text = each.help.replace("%", ".")
    if each.default is True:
        return {"action": "store_false", "help": f"Do not {text[0].lower()}{text[1:]}"}
    if each.hint is bool:
        return {"action": "store_true", "help": text}
    if isinstance(each.default, str | int):
        text += f" Default: {each.default}."
    if choices := [choice for choice in each.choices if choice is not None]:
        spelt = {str(choice): choice for choice in choices}
        return {"choices": choices, "type": lambda word: spelt.get(word, word), "help": text}
    return {"type": int if int in each.types else str, "help": text}


def from_flags(given: dict[str, Any]) -> dict[str, Any]:
    """The values that the command line spells differently from Python."""
    options = dict(given)
    if "links" in options:
        options["links"] = [_measure(keys) for keys in options["links"]]
    for name in options.keys() & {"group", "cluster"}:
        options[name] = options[name][0] if len(options[name]) == 1 else options[name]
    if "rates" in options:
        options["rates"] = _rates(options["rates"], "rates_by" in options)
    for name in options.keys() & {"instruments", "contextual"}:
        plain = (w.split(",") if set(w).isdisjoint("(`") else [w] for w in options[name])
        options[name] = [term.strip() for terms in plain for term in terms]
    return options


def input_files(given: dict[str, Any]) -> list[Path]:
    """Every file that the flags may make a fit read."""
    tables = [given["nodes"], *given.get("rates", []), *(keys["file"] for keys in given["links"])]
    return [path for table in tables for path in files_of(table)]


def _measure(given: dict[str, Any]) -> Links:
    keys = dict(given)
    for name in keys.keys() & {"names", "nobody"}:
        keys[name] = [part.strip() for word in keys[name] for part in word.split(",")]
    if "where" in keys:
        keys["where"] = {}
        for word in given["where"]:
            column, equals, value = word.partition("=")
            if not equals:
                raise InputError(f"--where takes COLUMN=VALUE, such as wave=1, not {word!r}.")
            keys["where"].setdefault(column.strip(), []).append(value)
    return Links.from_keys(keys)


def _rates(words: list[str], by_category: bool) -> Any:
    if by_category and len(words) == 1:
        return words[0]
    try:
        return [float(part) for word in words for part in word.split(",")]
    except ValueError:
        raise InputError("--rates takes P0,P1 for each measure, such as 0.01,0.2.") from None
