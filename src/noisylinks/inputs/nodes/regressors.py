"""The outcome, the covariates and the instruments, from the node table's columns."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.absorbed import without_absorbed
from noisylinks.inputs.formula.model_matrix import FEWER, ModelMatrix, Origin
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.variables.column_reader import ColumnReader, Use
from noisylinks.inputs.variables.flags import read_flags
from noisylinks.inputs.variables.variable import Variable
from noisylinks.method.moments.instruments import INTERCEPT
from noisylinks.method.sample import Columns


@dataclass(frozen=True, eq=False)
class Regressors:
    """One row a node of the network."""

    variables: pd.DataFrame  # as read: floats and categories
    rows: Array  # the nodes to regress
    covariates: Columns
    instruments: Columns
    contextual: Columns | None
    origins: dict[str, Origin]  # of the covariates and the contextual variables
    set_aside: dict[str, int]


def read_regressors(
    values: ColumnReader, roles: Roles, order: Array, group_sizes: Array, categories: int
) -> Regressors:
    """`order` lists the table's rows that are in the network, group by group."""
    data = {name: values.read(name, use).take(order) for name, use in _uses(roles).items()}
    outcome = _outcome_variables(values, roles.outcome)
    has_outcome = _complete(outcome, roles.outcome, np.ones(len(values.table.frame), bool))[order]
    complete, set_aside = _complete(data, roles.covariates, has_outcome), {}
    chosen = has_outcome
    if roles.subset is not None:
        chosen = has_outcome & read_flags(values, roles.subset, "subset")[order]
        set_aside["nodes outside the subset, kept as peers"] = int((has_outcome & ~chosen).sum())
    set_aside["nodes without a covariate, kept as peers"] = int((chosen & ~complete).sum())
    rows = complete & chosen
    group_effects = len(group_sizes) if roles.covariates.beside_group_effects else 0
    x = ModelMatrix.of(roles.covariates, data, complete, group_effects)
    if group_effects:
        x, notes = without_absorbed(x, group_sizes, rows)
        values.notes += notes
    z = _instruments(data, roles.instruments, len(order))
    contextual = _contextual(data, roles.contextual, has_outcome)
    _check_size(group_sizes, x, z, contextual, categories)
    if taken := [n for n in x.names if n in ("peer", INTERCEPT) or n.startswith("peer:")]:
        raise InputError(f"The name {listed(taken)} is that of a coefficient. Rename the column.")
    values.warnings += [said for design in (x, z, contextual) if design for said in design.warnings]
    covariates = x.columns()
    shown = {name: variable.shown for name, variable in data.items()}
    return Regressors(
        variables=pd.DataFrame(shown, index=pd.RangeIndex(len(order)), copy=False),
        rows=rows,
        covariates=covariates,
        instruments=z.columns() if z else covariates,
        contextual=_with_gaps(contextual, data, roles.contextual)
        if contextual and roles.contextual
        else None,
        origins=(contextual.origins if contextual else {}) | {n: x.origins[n] for n in x.names},
        set_aside=set_aside,
    )


def read_outcome(values: ColumnReader, terms: Terms) -> Columns:
    """NaN where it is unknown."""
    data = _outcome_variables(values, terms)
    known = _complete(data, terms, np.ones(len(values.table.frame), bool))
    design = ModelMatrix.of(terms, data, known)
    if len(design.names) != 1:
        raise InputError("The outcome must be one numeric column.")
    values.warnings += design.warnings
    outcome = design.columns()
    outcome.values[~known] = np.nan
    return outcome


def _outcome_variables(values: ColumnReader, terms: Terms) -> dict[str, Variable]:
    use: Use = "inside" if any(factor.quotes_text for factor in terms.factors) else "outcome"
    return {name: values.read(name, use) for name in terms.variables}


def _uses(roles: Roles) -> dict[str, Use]:
    sides = [side for side in (roles.covariates, roles.instruments, roles.contextual) if side]
    alone = {f.text for side in sides for f in side.factors if f.is_column}
    inside = {name for name, as_category in roles.uses if not as_category}
    return {
        name: "alone" if name in alone else "inside" if name in inside else "category"
        for name in dict(roles.uses)
    }


def _complete(data: Mapping[str, Variable], terms: Terms, among: Array) -> Array:
    known = among.copy()
    for name in terms.variables:
        known &= pd.notna(data[name].shown)
    if not known.any():
        raise InputError(f"No node has a value in all of {listed(terms.variables, 20)}.")
    return known


def _instruments(
    data: Mapping[str, Variable], terms: Terms | None, nodes: int
) -> ModelMatrix | None:
    if terms is None:
        return None
    return ModelMatrix.of(terms, data, _complete(data, terms, np.ones(nodes, bool)))


def _contextual(
    data: Mapping[str, Variable], terms: Terms | None, has_outcome: Array
) -> ModelMatrix | None:
    if terms is None or not terms.terms:
        return None
    if gaps := [name for name in terms.variables if pd.isna(data[name].shown)[has_outcome].any()]:
        raise InputError(
            f"The contextual variable {listed(gaps)} is unknown for some nodes, and so then is "
            "their peers' regressor. Fill it in, or remove those nodes."
        )
    return ModelMatrix.of(terms, data, _complete(data, terms, np.ones(len(has_outcome), bool)))


def _with_gaps(design: ModelMatrix, data: Mapping[str, Variable], terms: Terms) -> Columns:
    """NaN where a peer without an outcome lacks these too, for the estimator to fill."""
    columns = design.columns()
    columns.values[~_complete(data, terms, np.ones(len(columns.values), bool))] = np.nan
    return columns


def _check_size(
    group_sizes: Array,
    x: ModelMatrix,
    z: ModelMatrix | None,
    contextual: ModelMatrix | None,
    categories: int,
) -> None:
    for design, what in ((x, "The formula"), (z, "`instruments`"), (contextual, "`contextual`")):
        if design:
            check_limit("regressors", len(design.names), what, FEWER)
    lagged = 1 + (len(contextual.names) if contextual else 0)
    slots = 2 * lagged * categories
    width = len(x.names) + len((z or x).names) * min(lagged, 2) + slots
    check_limit("nodes times instruments", int(group_sizes.sum()) * width, "The model", FEWER)
