"""From a formula, a node table and links to the estimator's sample."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.files import TableLike, read_table
from noisylinks.inputs.known_rates import known_rates
from noisylinks.inputs.labels import Labels
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links import read_measure
from noisylinks.inputs.lost_links import lost_links
from noisylinks.inputs.nodes import Roster
from noisylinks.inputs.regressors import read_outcome, read_regressors
from noisylinks.inputs.remarks import input_notes, input_warnings
from noisylinks.inputs.roles import Roles
from noisylinks.inputs.table import ReadOptions, Wanted
from noisylinks.inputs.values import Values
from noisylinks.method.groups import Array
from noisylinks.method.sample import Sample
from noisylinks.options.fit import Options


@dataclass(frozen=True, eq=False)
class Assembled:
    sample: Sample
    rates: Array | None  # known ones, as `Model` takes them
    outcome: str
    variables: pd.DataFrame  # the explanatory ones as read, in the sample's order
    group_names: pd.Index
    set_aside: dict[str, int]
    notes: list[str]
    warnings: list[str]


def assemble(formula: str, nodes: TableLike, links: Any, options: Options) -> Assembled:
    sources = list(links) if isinstance(links, list | tuple) else [links]
    if len(sources) not in (1, 2):
        raise InputError(f"Give one or two measures of the network, not {len(sources)}.")
    roles = Roles.of(formula, options)
    reading = ReadOptions(options.encoding, options.decimal, options.missing)
    if own := set(roles.outcome.variables) & set(dict(roles.uses)):
        raise InputError(f"The outcome {listed(own)} cannot also explain or instrument itself.")
    wanted = Wanted(list(dict.fromkeys([roles.id, roles.group, *roles.variables])))
    table = read_table(nodes, "the node table", wanted, reading)
    check_limit("nodes", len(table.frame), table.name)
    values = Values(table, reading, roles.variables)
    outcome = read_outcome(values, roles.outcome)
    roster = Roster(table, roles.id, roles.group, ~np.isnan(outcome.values[:, 0]))
    if not len(roster.order):
        raise InputError(
            f"No group of {table.name} has three nodes with an outcome. Check that "
            f"{roles.group!r} names the groups."
        )
    categories = _categories(values, roles.rates_by, roster)
    regressors = read_regressors(
        values, roles, roster.order, roster.group_sizes, len(categories) if categories else 1
    )
    measures = [
        read_measure(source, f"measure {number}", roster, options.undirected, reading)
        for number, source in enumerate(sources, 1)
    ]
    same = None if roles.same is None else _labels(values, roles.same, roster).codes
    sample = Sample(
        y=outcome.values[roster.order, 0],
        covariates=regressors.covariates,
        instruments=regressors.instruments,
        group_sizes=roster.group_sizes,
        measures=tuple(measure.matrix for measure in measures),
        rows=None if regressors.rows.all() else regressors.rows,
        contextual=regressors.contextual,
        same=same,
        category=None if categories is None else categories.codes,
        category_names=("",) if categories is None else tuple(map(str, categories.names)),
    )
    set_aside = roster.set_aside | regressors.set_aside
    notes = input_notes(values, regressors.variables, roles, same)
    for number, measure in enumerate(measures, 1):
        set_aside |= {f"{what} in measure {number}": n for what, n in measure.set_aside.items()}
        notes += measure.notes
    warnings = lost_links(measures) + input_warnings(values, roles, roster.group_names)
    rates = None
    if options.rates is not None:
        rates = known_rates(options.rates, len(measures), categories, reading)
    return Assembled(
        sample=sample,
        rates=rates,
        outcome=outcome.names[0],
        variables=regressors.variables,
        group_names=roster.group_names,
        set_aside=set_aside,
        notes=notes,
        warnings=warnings,
    )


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
