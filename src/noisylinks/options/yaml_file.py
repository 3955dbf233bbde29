"""Reading a config or a study file.

YAML guesses a type from a value's look: 010 is 8, 1:30 is 90, 1.10 is 1.1 and NO is false. Here the
key decides instead, so that a name or a code stays as it was typed.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from yaml.constructor import SafeConstructor

from noisylinks.errors import ConfigError

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CONFIG_TEXT = ("title", "extends", "path", "folders", "md5", "fingerprints")
# The keys under these are names that users choose, and say nothing of what they hold.
_NAMED = ("specs", "robustness", "cases")
_WHOLE = re.compile(r"[-+]?\d+", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d+(\.\d*)?[eE][-+]?\d+", re.ASCII)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(_\d{3})+")


def read_yaml(
    path: Path, text: Collection[str] = _CONFIG_TEXT, codes: Collection[str] = ()
) -> dict[str, Any]:
    """The keys in `text` hold names, and those in `codes` hold what a table's cells may hold."""
    try:
        root = yaml.compose(path.read_bytes().decode("utf-8-sig"), _LOADER)
        if not isinstance(root, yaml.MappingNode):
            raise ConfigError(
                f"{path} must hold keys, each with a colon and its value. See docs/studies.md for "
                "a study, and docs/replication/ for the paper's config or a profile."
            )
        for mapping in _mappings(root, set()):
            _refuse_repeats(mapping, path)
        return _Reader(text, codes).value(root)
    except UnicodeError:
        raise ConfigError(f"{path} is not in the encoding UTF-8. Save it as UTF-8.") from None
    except RecursionError:
        raise ConfigError(f"{path} has an alias that stands for itself. Write it out.") from None
    except ConfigError:
        raise
    except (OSError, ValueError, yaml.YAMLError) as error:
        raise ConfigError(f"Cannot read the config file {path}: {error}") from error


def _mappings(node: yaml.Node, seen: set[yaml.Node]) -> Iterator[yaml.MappingNode]:
    if isinstance(node, yaml.ScalarNode) or node in seen:
        return
    seen.add(node)
    children = node.value
    if isinstance(node, yaml.MappingNode):
        yield node
        children = [value for _, value in node.value]
    for child in children:
        yield from _mappings(child, seen)


def _refuse_repeats(mapping: yaml.MappingNode, path: Path) -> None:
    lines: dict[str, int] = {}
    for key, _ in mapping.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise ConfigError(
                f"{path}, line {line}: a key has to be one name. Put quotes around a value that "
                "starts with a bracket or a brace."
            )
        if key.value in lines:
            raise ConfigError(
                f"{path}, line {line}: {key.value!r} is given twice, first in line "
                f"{lines[key.value]}. Remove one, or start a list's next item with a dash."
            )
        lines[key.value] = line


@dataclass(frozen=True)
class _Reader:
    text: Collection[str]
    codes: Collection[str]

    def value(self, node: yaml.Node, key: str = "", nested: bool = False) -> Any:
        """`key` is the one that decides the type, and `nested` says that it holds several."""
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, key, nested=True) for item in node.value]
        if isinstance(node, yaml.MappingNode):
            SafeConstructor().flatten_mapping(node)  # `<<` takes in another mapping's keys
            return {name.value: self._entry(key, name.value, each) for name, each in node.value}
        if node.tag.endswith(":null") and not (key in self.codes and nested and node.value):
            return None
        if key in self.text:
            return node.value
        return _code(node, key) if key in self.codes else _setting(node)

    def _entry(self, parent: str, name: str, node: yaml.Node) -> Any:
        if parent in _NAMED:
            return self.value(node)
        if parent in self.codes or (parent in self.text and parent != "links"):
            return self.value(node, parent, nested=True)
        return self.value(node, name)


def _code(node: yaml.Node, key: str) -> Any:
    """Text, unless a number or a truth value says just the same."""
    if node.tag.endswith((":int", ":float")):
        number = _guess(node)
        # A code for a missing value that is grouped in thousands is meant for columns of numbers.
        if str(number) == node.value or (key == "missing" and _THOUSANDS.fullmatch(node.value)):
            return number
    if key == "where" and node.tag.endswith(":bool") and node.value.lower() in ("true", "false"):
        return _guess(node)
    return node.value


def _setting(node: Any) -> Any:
    """As YAML reads it, except that 010 is ten, and 1e-3 is a number."""
    if not node.style:  # without quotes
        if _WHOLE.fullmatch(node.value):
            return int(node.value)
        if _SCIENTIFIC.fullmatch(node.value):
            return float(node.value)
    return _guess(node)


def _guess(node: yaml.Node) -> Any:
    return SafeConstructor().construct_object(node)
