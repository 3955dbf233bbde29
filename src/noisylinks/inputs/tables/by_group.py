"""A table for each group: a dict of them, or files with the group in their names."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from noisylinks.errors import InputError, listed
from noisylinks.options.links import is_by_group, matching_files


class GroupTable(NamedTuple):
    source: Any
    name: str  # for messages
    keys: list[dict[str, Any]]  # some group columns' values, in each way that its name can be read


def group_tables(given: Any, name: str, columns: Sequence[str]) -> list[GroupTable]:
    """`columns` are those of `group`."""
    if not is_by_group(given):
        return _from_pattern(given, columns)
    keys = [key if isinstance(key, tuple) else (key,) for key in given]
    if not keys or any(len(key) != len(columns) for key in keys):
        raise InputError(
            f"As a dict, {name} needs a key for each group, with its {listed(columns)}."
        )
    return [
        GroupTable(table, f"{name}, group {key}", [dict(zip(columns, values, strict=True))])
        for (key, table), values in zip(given.items(), keys, strict=True)
    ]


def _from_pattern(pattern: Any, columns: Sequence[str]) -> list[GroupTable]:
    if not (files := matching_files(pattern)):
        raise InputError(f"There is no file like {pattern}. Check its name and the current folder.")
    meaning = {"group": columns[0]} if len(columns) == 1 else {}
    meaning |= {name: name for name in columns}
    if unknown := [name for name in next(iter(files.values()))[0] if name not in meaning]:
        raise InputError(
            f"{pattern} has {{{unknown[0]}}}, which is no column of `group`. Use {listed(meaning)}."
        )
    return [
        GroupTable(path, str(path), [{meaning[k]: v for k, v in way.items()} for way in ways])
        for path, ways in files.items()
    ]
