"""The outcome, the covariates and the instruments, from the node table's columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula import Terms
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.roles import Roles
from noisylinks.inputs.values import Values
from noisylinks.method.groups import Array
from noisylinks.method.instruments import INTERCEPT
from noisylinks.method.sample import Columns


@dataclass(frozen=True, eq=False)
class Regressors:
    """One row a node of the network."""

    variables: pd.DataFrame  # as read: floats and categories
    rows: Array  # the nodes to regress
    covariates: Columns
    instruments: Columns
    contextual: Columns | None
    set_aside: dict[str, int]


def read_regressors(
    values: Values, roles: Roles, order: Array, group_sizes: Array, categories: int
) -> Regressors:
    """`order` lists the table's rows that are in the network, group by group."""
    data = _regressor_data(values, roles, order)
    rows, set_aside = _complete(data, roles.covariates), {}
    chosen = np.ones(len(order), bool)
    if roles.subset is not None:
        chosen = read_flags(values, roles.subset, "subset")[order]
        set_aside["nodes outside the subset, kept as peers"] = int((~chosen).sum())
    set_aside["nodes without a covariate, kept as peers"] = int((chosen & ~rows).sum())
    matrices = _matrices(data, roles, rows)
    _check_size(group_sizes, *matrices, categories)
    return Regressors(data, rows & chosen, *matrices, set_aside)


def read_flags(values: Values, name: str, option: str) -> Array:
    """A column that says yes or no of every node, for the option of that name."""
    flags = values.variable(name, numeric=True).to_numpy()
    if not np.isin(flags, (0, 1)).all() or not flags.any():
        raise InputError(
            f"{values.table.where(name)} is `{option}`, and must be 1 for some nodes and 0 for "
            "the rest, with no gaps. Recode it."
        )
    return flags == 1


def read_outcome(values: Values, terms: Terms) -> Columns:
    data = pd.DataFrame({name: values.variable(name, numeric=True) for name in terms.variables})
    known = _complete(data, terms)
    outcome = terms.matrix(data, known)
    if len(outcome.names) != 1:
        raise InputError("The outcome must be one numeric column.")
    return Columns(np.where(known[:, None], outcome.values, np.nan), outcome.names)


def _regressor_data(values: Values, roles: Roles, order: Array) -> pd.DataFrame:
    columns = {
        name: values.variable(name, categorical=(name, False) not in roles.uses).array
        for name in dict(roles.uses)
    }
    ordered = {name: column.take(order) for name, column in columns.items()}
    return pd.DataFrame(ordered, index=pd.RangeIndex(len(order)), copy=False)


def _complete(data: pd.DataFrame, terms: Terms) -> Any:
    known = data[terms.variables].notna().to_numpy(bool).all(axis=1)
    if not known.any():
        raise InputError(f"No node has a value in all of {listed(terms.variables, 20)}.")
    return known


def _matrices(
    data: pd.DataFrame, roles: Roles, rows: Any
) -> tuple[Columns, Columns, Columns | None]:
    def zero_if_unknown(terms: Terms, known: Any) -> Columns:
        columns = terms.matrix(data, known)
        if known.all():
            return columns
        return Columns(np.where(np.isfinite(columns.values), columns.values, 0), columns.names)

    covariates = instruments = zero_if_unknown(roles.covariates, rows)
    if taken := [n for n in covariates.names if n in ("peer", INTERCEPT) or n.startswith("peer:")]:
        raise InputError(f"The name {listed(taken)} is that of a coefficient. Rename the column.")
    if roles.instruments is not None:
        instruments = zero_if_unknown(roles.instruments, _complete(data, roles.instruments))
    if roles.contextual is None or not roles.contextual.terms:
        return covariates, instruments, None
    if gaps := [name for name in roles.contextual.variables if data[name].isna().any()]:
        raise InputError(
            f"The contextual variable {listed(gaps)} is unknown for some nodes, and so then is "
            "their peers' regressor. Fill it in, or remove those nodes."
        )
    return covariates, instruments, roles.contextual.matrix(data, np.ones(len(data), bool))


def _check_size(
    group_sizes: Array, x: Columns, z: Columns, contextual: Columns | None, categories: int
) -> None:
    remedy = "Use fewer covariates, instruments or categories."
    check_limit("regressors", len(x.names), "The formula", remedy)
    lagged = 1 + (len(contextual.names) if contextual else 0)
    slots = 2 * lagged * categories
    width = len(x.names) + len(z.names) * min(lagged, 2) + slots
    check_limit("nodes times instruments", int(group_sizes.sum()) * width, "The model", remedy)
    groups = len(group_sizes)
    check_limit("groups times squared instruments", groups * width**2, "The model", remedy)
