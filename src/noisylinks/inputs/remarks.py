"""What users should hear about their input, short of an error."""

from typing import Any

import pandas as pd

from noisylinks.errors import listed
from noisylinks.inputs.roles import Roles
from noisylinks.inputs.values import Values


def input_notes(values: Values, data: pd.DataFrame, roles: Roles, same: Any) -> list[str]:
    notes, table = values.notes + _unknown_values(data, roles, same), values.table
    if table.guessed_encoding:
        notes.append(f"{table.name} was read as Windows-1252. If that is wrong, give `encoding`.")
    return notes


def input_warnings(values: Values, roles: Roles, group_names: pd.Index) -> list[str]:
    warnings, table = _case_variants(values, roles), values.table
    if table.untyped and (odd := set(map(str, group_names)) & set(values.options.missing)):
        warnings.append(
            f"{table.where(roles.group)} has {listed(odd)}, which is taken as one group. If it "
            "means that the group is unknown, remove those rows."
        )
    return warnings


def _unknown_values(data: pd.DataFrame, roles: Roles, same: Any) -> list[str]:
    notes = []
    for name in roles.instruments.variables if roles.instruments else []:
        if count := data[name].isna().sum():
            notes.append(f"The instrument {name!r} is unknown for {count:,} nodes, and counts 0.")
    if same is not None and (count := (same < 0).sum()):
        notes.append(f"{roles.same!r} is unknown for {count:,} nodes; see the option `unknown`.")
    return notes


def _case_variants(values: Values, roles: Roles) -> list[str]:
    warnings = []
    for name in dict.fromkeys([roles.group, *roles.variables]):
        if values.labels(name).dtype == "str":
            words = values.labels(name).dropna().drop_duplicates().str.strip().drop_duplicates()
            words = words[words.str.contains(r"^\D")]
            if (twins := words[words.str.lower().duplicated(keep=False)]).size:
                twins = twins.sort_values(key=lambda word: word.str.lower())
                warnings.append(
                    f"{values.table.where(name)} has {listed(twins, 4)}, "
                    "which differ only in case and count as different. Spell each one way."
                )
    return warnings
