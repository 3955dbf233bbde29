"""`subset`: a yes/no column, or else a condition."""

from dataclasses import replace
from typing import Any

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.model_matrix import ModelMatrix
from noisylinks.inputs.nodes.gaps import complete_nodes
from noisylinks.inputs.nodes.node_table import read_node_table
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.inputs.variables.flags import read_flags


def read_with_subset(source: Any, roles: Roles, others: list[str], options: ReadOptions) -> Table:
    """The node table. It has the column `subset`, or the columns of that condition."""
    try:
        return read_node_table(source, roles.wanted(others), roles.groups, options)
    except InputError as as_condition:
        if not roles.is_condition:
            raise
        try:
            return read_with_subset(source, replace(roles, is_condition=False), others, options)
        except InputError:
            raise as_condition from None


def read_subset(values: ColumnReader, roles: Roles) -> tuple[Array, Array]:
    """Which of the table's rows are in it, and of which that is known."""
    everyone = np.ones(len(values.table.frame), bool)
    if not roles.is_condition:
        return read_flags(values, str(roles.subset), "subset"), everyone
    data = {name: values.read(name, "inside") for name in roles.condition.variables}
    known = complete_nodes(data, roles.condition, everyone)
    design = ModelMatrix.of(roles.condition, data, known)
    values.warnings += design.warnings
    marks = design.columns().values
    if marks.shape[1] != 1 or not np.isin(marks, (0, 1)).all() or not marks[known].any():
        raise InputError(
            f"`subset` is the condition {roles.subset!r}, which must be true for some nodes and "
            f"false for the rest, as '(round == 2) & (age > 17)' is. Check it against the values "
            f"of {listed(data)}."
        )
    return (marks[:, 0] == 1) & known, known
