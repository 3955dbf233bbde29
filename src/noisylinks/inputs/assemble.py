"""From a formula, a node table and links to the estimator's sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.files import TableLike, read_table
from noisylinks.inputs.formula import Terms
from noisylinks.inputs.labels import Labels
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links import read_measure
from noisylinks.inputs.nodes import Roster
from noisylinks.inputs.remarks import input_notes, input_warnings
from noisylinks.inputs.roles import Roles
from noisylinks.inputs.table import ReadOptions, Wanted
from noisylinks.inputs.values import Values
from noisylinks.method.instruments import INTERCEPT
from noisylinks.method.sample import Columns, Sample


@dataclass(frozen=True, eq=False)
class Assembled:
    sample: Sample
    outcome: str
    group_names: pd.Index
    categories: Labels | None
    set_aside: dict[str, int]
    notes: list[str]
    warnings: list[str]


def assemble(
    nodes: TableLike, links: Sequence[Any], roles: Roles, undirected: bool, options: ReadOptions
) -> Assembled:
    if own := set(roles.outcome.variables) & set(dict(roles.uses)):
        raise InputError(f"The outcome {listed(own)} cannot also explain or instrument itself.")
    wanted = Wanted(list(dict.fromkeys([roles.id, roles.group, *roles.variables])))
    table = read_table(nodes, "the node table", wanted, options)
    check_limit("nodes", len(table.frame), table.name)
    values = Values(table, options, roles.variables)
    outcome = _outcome(values, roles.outcome)
    roster = Roster(table, roles.id, roles.group, ~np.isnan(outcome.values[:, 0]))
    if not len(roster.order):
        raise InputError(
            f"No group of {table.name} has three nodes with an outcome. Check that "
            f"{roles.group!r} names the groups."
        )
    data = _regressor_data(values, roles, roster)
    rows = _complete(data, roles.covariates)
    covariates, instruments, contextual = _matrices(data, roles, rows)
    categories = _categories(values, roles.rates_by, roster)
    _check_size(roster, covariates, instruments, contextual, categories)
    measures = [
        read_measure(source, f"measure {number}", roster, undirected, options)
        for number, source in enumerate(links, 1)
    ]
    same = None if roles.same is None else _labels(values, roles.same, roster).codes
    sample = Sample(
        y=outcome.values[roster.order, 0],
        covariates=covariates,
        instruments=instruments,
        group_sizes=roster.group_sizes,
        measures=tuple(measure.matrix for measure in measures),
        rows=None if rows.all() else rows,
        contextual=contextual,
        same=same,
        category=None if categories is None else categories.codes,
        category_names=("",) if categories is None else tuple(map(str, categories.names)),
    )
    set_aside = roster.set_aside | {"nodes without a covariate, kept as peers": int((~rows).sum())}
    notes = input_notes(values, data, roles, same)
    for number, measure in enumerate(measures, 1):
        set_aside |= {f"{what} in measure {number}": n for what, n in measure.set_aside.items()}
        notes += measure.notes
    warnings = input_warnings(values, roles, measures, roster.group_names)
    return Assembled(
        sample, outcome.names[0], roster.group_names, categories, set_aside, notes, warnings
    )


def _outcome(values: Values, terms: Terms) -> Columns:
    data = pd.DataFrame({name: values.variable(name, numeric=True) for name in terms.variables})
    known = _complete(data, terms)
    outcome = terms.matrix(data, known)
    if len(outcome.names) != 1:
        raise InputError("The outcome must be one numeric column.")
    return Columns(np.where(known[:, None], outcome.values, np.nan), outcome.names)


def _regressor_data(values: Values, roles: Roles, roster: Roster) -> pd.DataFrame:
    columns = {
        name: values.variable(name, categorical=(name, False) not in roles.uses).array
        for name in dict(roles.uses)
    }
    ordered = {name: column.take(roster.order) for name, column in columns.items()}
    return pd.DataFrame(ordered, index=pd.RangeIndex(len(roster.order)), copy=False)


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


def _labels(values: Values, name: str, roster: Roster) -> Labels:
    return Labels(values.labels(name).iloc[roster.order], values.table.where(name))


def _categories(values: Values, name: str | None, roster: Roster) -> Labels | None:
    if name is None:
        return None
    categories, where = _labels(values, name, roster), values.table.where(name)
    check_limit("categories of rates_by", len(categories), where, "Merge some.")
    if (categories.codes < 0).any():
        raise InputError(f"{where} is `rates_by`, and is empty for some nodes. Fill it in.")
    return categories


def _check_size(
    roster: Roster, x: Columns, z: Columns, contextual: Columns | None, categories: Labels | None
) -> None:
    remedy = "Use fewer covariates, instruments or categories."
    check_limit("regressors", len(x.names), "The formula", remedy)
    lagged = 1 + (len(contextual.names) if contextual else 0)
    slots = 2 * lagged * (len(categories) if categories else 1)
    width = len(x.names) + len(z.names) * min(lagged, 2) + slots
    check_limit("nodes times instruments", len(roster.order) * width, "The model", remedy)
    groups = len(roster.group_sizes)
    check_limit("groups times squared instruments", groups * width**2, "The model", remedy)
