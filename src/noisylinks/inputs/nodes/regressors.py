"""The outcome, the covariates and the instruments, from the node table's columns."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.absorbed import without_absorbed
from noisylinks.inputs.formula.model_matrix import FEWER, ModelMatrix, Origin, check_distinct
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.formula.peer_terms import PeerDesign, check_yes_or_no
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.nodes.experiment import randomized_columns
from noisylinks.inputs.nodes.gaps import complete_nodes, known_nodes, where_known
from noisylinks.inputs.nodes.peer_levels import as_multipliers
from noisylinks.inputs.nodes.peer_variables import of_contextual, of_peer_terms, with_gaps
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.nodes.rows import RowChoice
from noisylinks.inputs.variables.column_reader import ColumnReader, Use
from noisylinks.inputs.variables.variable import Variable
from noisylinks.method.moments.instruments import INTERCEPT
from noisylinks.method.sample import Columns
from noisylinks.method.terms import Of, PeerTerm
from noisylinks.threads import each as in_threads


@dataclass(frozen=True, eq=False)
class Regressors:
    """One row a node of the network."""

    variables: pd.DataFrame  # as read: floats and categories
    rows: RowChoice
    incomplete: Array
    covariates: Columns
    instruments: Columns
    contextual: Columns | None
    terms: tuple[PeerTerm, ...]
    multipliers: Columns | None
    randomized: tuple[str, ...]
    origins: dict[str, Origin]  # of the coefficients, and of the columns that they are made of


def read_regressors(
    values: ColumnReader, roles: Roles, roster: Roster, categories: int
) -> Regressors:
    order, group_sizes = roster.order, roster.group_sizes
    read = [values.read(name, use) for name, use in roles.readings.items()]
    ordered = in_threads(lambda variable: variable.take(order), read, len(order))
    data = dict(zip(roles.readings, ordered, strict=True))
    outcome = _outcome_variables(values, roles.outcome)
    has_outcome = complete_nodes(outcome, roles.outcome, np.ones(len(values.table.frame), bool))[
        order
    ]
    complete = complete_nodes(data, roles.own, has_outcome)
    rows = RowChoice.of(values, roles, roster, data, has_outcome)
    group_effects = len(group_sizes) if roles.covariates.beside_group_effects else 0
    x = ModelMatrix.of(roles.covariates, data, complete, group_effects, rows=rows.regressed)
    if group_effects:
        x, notes = without_absorbed(x, group_sizes, rows.regressed)
        values.notes += notes
    z = where_known(data, roles.instruments, len(order)) if roles.instruments else None
    of_peers = of_peer_terms(data, roles, has_outcome, values.warnings)
    own = as_multipliers(data, roles.peer_terms)
    peers = PeerDesign.of(roles.peer_terms, of_peers, own, complete, rows.regressed)
    # Each variable of a peer term is coded by itself, so that its gaps are its own.
    contextual = list(of_peers.values())
    contextual += of_contextual(data, roles.contextual, has_outcome, values.warnings)
    _check_size(group_sizes, x, z, contextual, peers, categories)
    _check_names(x, peers, contextual)
    designs = [design for design in (x, z, *contextual, peers.multipliers) if design]
    values.warnings += [said for design in designs for said in design.warnings]
    values.notes += [said for design in designs for said in design.notes]
    covariates, lagged = x.columns(), with_gaps(contextual)
    check_yes_or_no(peers.terms, lagged)
    shown = {name: variable.shown for name, variable in data.items()}
    origins = {name: each.origins[name] for each in (*contextual, x) for name in each.names}
    return Regressors(
        variables=pd.DataFrame(shown, index=pd.RangeIndex(len(order)), copy=False),
        rows=rows,
        incomplete=_incomplete(data, roles, len(order)),
        covariates=covariates,
        instruments=z.columns() if z else covariates,
        contextual=lagged,
        terms=peers.terms,
        multipliers=peers.multipliers.columns() if peers.multipliers.parts else None,
        randomized=randomized_columns(roles, contextual, z or x) if roles.randomized else (),
        origins=peers.origins | origins,
    )


def read_outcome(values: ColumnReader, terms: Terms) -> Columns:
    """NaN where it is unknown."""
    data = _outcome_variables(values, terms)
    known = complete_nodes(data, terms, np.ones(len(values.table.frame), bool))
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


def _incomplete(data: Mapping[str, Variable], roles: Roles, nodes: int) -> Array:
    """Filling predicts outcomes from the covariates, which an unknown instrument does not spoil."""
    known = known_nodes(data, roles.own, nodes)
    if roles.instruments and not roles.fills:
        known &= known_nodes(data, roles.instruments, nodes)
    return ~known


def _check_names(x: ModelMatrix, peers: PeerDesign, contextual: list[ModelMatrix]) -> None:
    reserved = {"peer", INTERCEPT, *(term.name for term in peers.terms)}
    if taken := [name for name in x.names if name in reserved or name.startswith("peer:")]:
        raise InputError(f"The name {listed(taken)} is that of a coefficient. Rename the column.")
    check_distinct([name for design in contextual for name in design.names])


def _check_size(
    group_sizes: Array,
    x: ModelMatrix,
    z: ModelMatrix | None,
    contextual: list[ModelMatrix],
    peers: PeerDesign,
    categories: int,
) -> None:
    check_limit("regressors", len(x.names) + len(peers.terms), "The formula", FEWER)
    variables = sum(len(design.names) for design in contextual)
    check_limit("regressors", len(z.names) if z else 0, "`instruments`", FEWER)
    check_limit("regressors", variables, "`contextual`", FEWER)
    lagged = len(peers.terms) or 1 + variables
    # Each term of the outcome has instruments of its own.
    sets = max(sum(term.variable is Of.OUTCOME for term in peers.terms), 1) * min(lagged, 2)
    width = len(x.names) + len((z or x).names) * sets + 2 * lagged * categories
    width += len(peers.multipliers.names)
    check_limit("nodes times instruments", int(group_sizes.sum()) * width, "The model", FEWER)
