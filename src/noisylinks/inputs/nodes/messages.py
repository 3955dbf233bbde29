"""What users should hear about their input, short of an error."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from noisylinks.errors import listed
from noisylinks.inputs.ids.identifiers import Identifier
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.tables.table import Table, is_text
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.inputs.variables.dtypes import TEXT
from noisylinks.inputs.variables.missing_codes import holds_code
from noisylinks.inputs.variables.odd_values import no_names
from noisylinks.options.data import MISSING

_TOTAL = r" *(grand |sub)?(totals?|sum|mean|average):? *"


def input_notes(values: ColumnReader, data: pd.DataFrame, roles: Roles, same: Any) -> list[str]:
    return list(dict.fromkeys(values.notes + _unknown_values(data, roles, same)))


def input_warnings(
    values: ColumnReader, roles: Roles, groups: Mapping[str, Identifier]
) -> list[str]:
    table = values.table
    for name in (*groups, *roles.clusters):
        if table.frame[name].dtype.kind not in "biuf":
            values.doubts.of_spelling(name, table.frame[name].unique())
    for name in (factor.text for factor in roles.outcome.factors if factor.is_column):
        values.doubts.of_answers(name, values.read(name, "outcome").numbers)
    warnings = values.warnings + _rows_of_totals(table, roles.id)
    parts = {name: ("group", part) for name, part in groups.items()}
    for name in roles.clusters:
        parts.setdefault(name, ("cluster", Identifier(table, name)))
    for name, (role, part) in parts.items():
        if unknown := _unknown_among(part.names, values):
            warnings.append(
                f"{table.where(name)} has {listed(unknown)}, which is taken as one {role}. If it "
                f"means that the {role} is unknown, remove those rows."
            )
    return warnings


def _rows_of_totals(table: Table, id: str) -> list[str]:
    """Such a row lacks a group, and so is refused, unless the name of its sheet gives it one."""
    if not is_text(ids := table.frame[id]):
        return []
    text = ids.astype(TEXT)
    totals = text[text.str.fullmatch(_TOTAL, case=False, na=False)].unique()
    said = f"{table.where(id)} has {listed(totals)}, which counts as a node."
    return [f"{said} If it is a row of totals, remove it."] if len(totals) else []


def _unknown_among(names: pd.Index, values: ColumnReader) -> list[str]:
    if not values.options.missing:
        return []
    coded = names[holds_code(pd.Series(names), [*MISSING, *values.options.missing])]
    return list(dict.fromkeys([*map(str, coded), *no_names(names, names)]))


def _unknown_values(data: pd.DataFrame, roles: Roles, same: Any) -> list[str]:
    notes = []
    for name in roles.instruments.variables if roles.instruments else []:
        if count := data[name].isna().sum():
            notes.append(f"The instrument {name!r} is unknown for {count:,} nodes, and counts 0.")
    if same is not None and (count := (same < 0).sum()):
        notes.append(f"{roles.same!r} is unknown for {count:,} nodes; see the option `unknown`.")
    return notes
