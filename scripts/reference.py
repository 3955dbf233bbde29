"""Writes docs/reference.md from the docstrings of the public interface."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import noisylinks
from noisylinks.method.checks.diagnostics import ConfidenceSet, Statistic
from noisylinks.method.checks.restrictions import WaldTest
from noisylinks.microfinance.dataset import Microfinance
from noisylinks.options.declare import Option, declared
from noisylinks.options.fit import Options
from noisylinks.output.comparison import Comparison
from noisylinks.simulation.simulated import Simulated

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
# In the order of the page.
PUBLIC: tuple[Any, ...] = (
    *(noisylinks.fit, noisylinks.Links, noisylinks.Result, WaldTest, Statistic, ConfidenceSet),
    *(noisylinks.compare, Comparison, noisylinks.simulate, Simulated, noisylinks.Design),
    *(noisylinks.load_microfinance, Microfinance),
)
ERRORS = (
    *(noisylinks.NoisyLinksError, noisylinks.InputError, noisylinks.IdentificationError),
    noisylinks.NoisyLinksWarning,
)
_OPENING = """\
<!-- `make docs` writes this page from the docstrings. Edit those. -->
# Reference

Each option of `fit` is also a key of a [study](studies.md), and a flag of `noisylinks fit` with
dashes for underscores, as in `--rates-by` or `--no-fixed-effects`. Its default is shown first.
In Python, `help()` has further examples."""
_HEADINGS = {
    "data": "The data",
    "model": "The model",
    "experiment": "An [experiment](experiments.md)",
    "rates": "The error rates",
    "survey": "The [survey](surveys.md)",
    "errors": "[Standard errors](inference.md)",
}


def sections(item: Any) -> dict[str, str]:
    """The parts of a docstring by their headings. The opening text is under ""."""
    opening, *rest = re.split(r"^(\w+):\n", inspect.getdoc(item) or "", flags=re.MULTILINE)
    bodies = (inspect.cleandoc(f"\n{body}") for body in rest[1::2])
    return {"": opening.strip()} | dict(zip(rest[::2], bodies, strict=True))


def entries(section: str) -> dict[str, str]:
    """The lines "name, name: text" of a section, each joined with its indented ones."""
    lines = re.sub(r"\n +", " ", section).splitlines()
    return dict(line.split(": ", 1) for line in lines)


def members(owner: type) -> dict[str, Any]:
    """The methods and properties that this package gives a class, inherited ones too."""
    kinds = property | cached_property | classmethod | staticmethod
    return {
        name: member
        for base in reversed(owner.__mro__)
        if base.__module__.startswith("noisylinks")
        for name, member in vars(base).items()
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, kinds))
    }


def page() -> str:
    parts = [_OPENING, *(part for item in PUBLIC for part in _described(item)), "## Errors"]
    parts.append(_bullets({each.__name__: sections(each)[""] for each in ERRORS}))
    return re.sub(r"docs/([\w-]+)\.md", r"[\1](\1.md)", "\n\n".join(filter(None, parts))) + "\n"


def _described(item: Any) -> Iterator[str]:
    parts = sections(item)
    arguments = entries(parts.get("Args", ""))
    yield f"## {item.__name__}"
    yield parts[""].split("\n\n")[0].replace("\n", " ").replace("*", r"\*")
    yield _returned(parts)
    if item is noisylinks.fit:
        yield from _options(arguments)
    elif item is noisylinks.Design:
        yield "Its fields are listed under docs/simulation.md."
    else:
        yield _bullets(arguments)
    # The methods of what a user builds herself serve the package alone.
    if inspect.isclass(item) and not arguments:
        shown = {name: each for name, each in members(item).items() if each is not Simulated.sample}
        yield from _members(entries(parts["Attributes"]), shown)
    if item is noisylinks.fit:
        yield f"```pycon\n{parts['Example']}\n```"


def _options(arguments: dict[str, str]) -> Iterator[str]:
    options = declared(Options)
    yield _bullets({name: text for name, text in arguments.items() if name not in options})
    for section in dict.fromkeys([*_HEADINGS, *(each.section for each in options.values())]):
        names = [name for name in arguments if name in options and options[name].section == section]
        yield f"### {_HEADINGS.get(section, section.capitalize())}"
        yield "\n".join(f"- {_values(options[name])}: {arguments[name]}" for name in names)


def _values(option: Option) -> str:
    others = [] if option.hint is bool else [v for v in option.choices if v != option.default]
    default = "..." if isinstance(option.default, tuple) else repr(option.default)
    written = [f"{option.name}={default}", *map(repr, others)]
    return ", ".join(f"`{each}`" for each in written).replace("'", '"')


def _members(attributes: dict[str, str], found: dict[str, Any]) -> Iterator[str]:
    methods, said = {}, set()
    for name, member in sorted(found.items()):
        parts = sections(member)
        if not inspect.isfunction(member):
            attributes[name] = parts[""]
            continue
        parameters = list(inspect.signature(member).parameters.values())[1:]
        call = ", ".join(str(each.replace(annotation=each.empty)) for each in parameters)
        new = [pair for pair in entries(parts.get("Args", "")).items() if pair not in said]
        said.update(new)  # `path` means the same in every export
        words = [parts[""], _returned(parts), *(f"`{key}`: {text}" for key, text in new)]
        methods[f"{name}({call})"] = " ".join(words)
    yield _bullets(attributes | methods)


def _returned(parts: dict[str, str]) -> str:
    text = parts.get("Returns", "").replace("\n", " ")
    return "Returns " + re.sub(r"^(An?|The|One)\b", lambda m: m[0].lower(), text) if text else ""


def _bullets(items: dict[str, str]) -> str:
    def quoted(names: str) -> str:
        return f"`{names}`" if "(" in names else re.sub(r"\w+", r"`\g<0>`", names)

    return "\n".join(f"- {quoted(name)}: {' '.join(text.split())}" for name, text in items.items())


if __name__ == "__main__":
    PAGE.write_bytes(page().encode())
