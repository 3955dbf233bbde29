"""A measure with one file, table or matrix for each group."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.links.reading import Reading, loose
from noisylinks.options.links import matching_files


def each_group(reading: Reading) -> Iterator[tuple[Any, str, Reading]]:
    """Each group's table, its name for messages, and the reading narrowed to that group."""
    given, roster = reading.spec.table, reading.roster
    keys, sources = (_from_mapping if isinstance(given, Mapping) else _from_pattern)(reading)
    columns = list(keys)
    places = [roster.parts[name].find(loose(reading.name, keys[name]), "id") for name in columns]
    codes = pd.DataFrame({k: roster.parts[name].codes for k, name in enumerate(columns)})
    members = {
        tuple(np.atleast_1d(group)): rows
        for group, rows in codes.groupby(list(codes)).indices.items()
    }
    needed = {group: rows for group, rows in members.items() if (roster.of_row[rows] >= 0).any()}
    found: dict[tuple[int, ...], int] = {}
    for k, group in enumerate(zip(*places, strict=True)):
        if group in needed and found.setdefault(group, k) != k:
            raise InputError(
                f"{sources[found[group]][1]} and {sources[k][1]} are for the same group. Keep one."
            )
    if lacking := [rows[0] for group, rows in needed.items() if group not in found]:
        parts = [roster.parts[name] for name in columns]
        names = [" / ".join(str(part.names[part.codes[row]]) for part in parts) for row in lacking]
        advice = ""
        if not found and isinstance(given, Mapping):
            advice = " Several measures go in a list, not a dict."
        raise InputError(
            f"There is nothing in {reading.name} for the group {listed(names)}; it has "
            f"{listed((name for _, name in sources), 3)}. Add its links, or remove its nodes from "
            f"the node table.{advice}"
        )
    reading.set_aside["tables of groups that are not in the fit"] += len(sources) - len(found)
    for group, k in found.items():
        within = dict(zip(columns, group, strict=True))
        yield *sources[k], replace(reading, within=within, rows=needed[group])


def _from_mapping(reading: Reading) -> tuple[dict[str, Any], list[tuple[Any, str]]]:
    given, columns = reading.spec.table, list(reading.roster.parts)
    keys = [key if isinstance(key, tuple) else (key,) for key in given]
    if not keys or any(len(key) != len(columns) for key in keys):
        raise InputError(
            f"As a dict, {reading.name} needs a key for each group, with its {listed(columns)}."
        )
    sources = [(table, f"{reading.name}, group {key}") for key, table in given.items()]
    return dict(zip(columns, zip(*keys, strict=True), strict=True)), sources


def _from_pattern(reading: Reading) -> tuple[dict[str, Any], list[tuple[Any, str]]]:
    pattern, columns = reading.spec.table, list(reading.roster.parts)
    if not (files := matching_files(pattern)):
        raise InputError(f"There is no file like {pattern}. Check its name and the current folder.")
    meaning = {"group": columns[0]} if len(columns) == 1 else {}
    meaning |= {name: name for name in columns}
    placeholders = list(next(iter(files.values())))
    if unknown := [name for name in placeholders if name not in meaning]:
        raise InputError(
            f"{pattern} has {{{unknown[0]}}}, which is no column of `group`. Use {listed(meaning)}."
        )
    keys = {meaning[name]: [parts[name] for parts in files.values()] for name in placeholders}
    return keys, [(path, str(path)) for path in files]
