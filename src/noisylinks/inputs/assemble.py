"""From a formula, a node table and links to the estimator's sample."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed, warnings_in_refusals
from noisylinks.inputs.formula.model_matrix import Origin
from noisylinks.inputs.ids.identifiers import Identifier
from noisylinks.inputs.known_rates import known_rates
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.network import given_measures, read_network
from noisylinks.inputs.nodes.clusters import read_clusters
from noisylinks.inputs.nodes.effects import read_labels
from noisylinks.inputs.nodes.experiment import read_strata
from noisylinks.inputs.nodes.messages import input_notes, input_warnings
from noisylinks.inputs.nodes.node_names import NodeNames
from noisylinks.inputs.nodes.outcome_copies import doubt_outcome_copies
from noisylinks.inputs.nodes.outcome_spelling import with_one_outcome
from noisylinks.inputs.nodes.peer_variables import usable_as_peers
from noisylinks.inputs.nodes.regressors import read_outcome, read_regressors
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.nodes.subset import read_with_subset
from noisylinks.inputs.progress import shown_if_slow, stage
from noisylinks.inputs.tables.files import TableLike
from noisylinks.inputs.tables.table import ReadOptions
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.method.sample import Sample
from noisylinks.options.fit import Options


@dataclass(frozen=True, eq=False)
class Assembled:
    sample: Sample
    rates: Array | None  # known ones, as `Model` takes them
    listed: int  # rows of the node table
    outcome: str
    variables: pd.DataFrame  # the explanatory ones as read, in the sample's order
    origins: dict[str, Origin]  # of the sample's columns
    group_names: pd.Index
    cluster_columns: Sequence[str]
    set_aside: dict[str, int]
    notes: list[str]
    warnings: list[str]


@shown_if_slow()
@warnings_in_refusals()
def assemble(formula: str, nodes: TableLike, links: Any, options: Options) -> Assembled:
    roles = Roles.of(formula, options)
    reading = ReadOptions(options.encoding, options.decimal, options.missing)
    stage("reading the node table")
    source, specs = given_measures(nodes, links, options.merge)
    positions = [spec.position for spec in specs if spec.position]
    table = read_with_subset(source, roles, positions, reading)
    roles = with_one_outcome(roles, formula, options, table)
    if roles.subset in table.frame:
        roles = replace(roles, is_condition=False)
    values = ColumnReader(table, reading, roles.variables)
    outcome = read_outcome(values, roles.outcome)
    has_outcome = ~np.isnan(outcome.values[:, 0])
    present = usable_as_peers(values, roles, has_outcome)
    roster = Roster(table, roles, has_outcome, present, reading)
    if not len(roster.order):
        raise InputError(
            f"No group of {table.name} has three nodes with an outcome. Check that "
            f"{listed(roles.groups)} names the groups."
        )
    stage("building the regressors")
    categories = _categories(values, roles.rates_by, roster)
    regressors = read_regressors(values, roles, roster, len(categories) if categories else 1)
    same = None if roles.same is None else read_labels(values, roles.same, roster).codes
    rows = regressors.rows
    clusters = read_clusters(roster, roles.clusters, reading) if roles.clusters else (None, None)
    network = read_network(specs, roster, options, reading, rows.asked)
    sample = Sample(
        y=outcome.values[roster.order, 0],
        covariates=regressors.covariates,
        instruments=regressors.instruments,
        group_sizes=roster.group_sizes,
        measures=network.measures,
        rows=None if rows.chosen.all() else rows.chosen,
        weights=rows.weights,
        effects=rows.effects,
        contextual=regressors.contextual,
        terms=regressors.terms,
        multipliers=regressors.multipliers,
        incomplete=regressors.incomplete,
        randomized=regressors.randomized,
        strata=read_strata(values, roles, roster),
        same=same,
        category=None if categories is None else categories.codes,
        category_names=("",) if categories is None else tuple(map(str, categories.names)),
        group_names=roster.group_names,
        asked=rows.asked,
        cluster=clusters[0],
        cluster_names=clusters[1],
    )
    values.warnings += doubt_outcome_copies(sample)
    warnings = network.warnings + input_warnings(values, roles, roster.parts)
    notes = [*table.notes, *input_notes(values, regressors.variables, roles, same), *network.notes]
    rates = None
    if options.rates is not None:
        rates = known_rates(options.rates, 1 if options.merge else len(specs), categories, reading)
    ids = network.outsiders.among_nodes(roster.ids.codes[roster.order], -1)
    stage("estimating")
    return Assembled(
        sample=replace(network.outsiders.added_to(sample), node_name=NodeNames(roster.ids, ids)),
        rates=rates,
        listed=len(table.frame),
        outcome=outcome.names[0],
        variables=network.outsiders.among_nodes(regressors.variables, None),
        origins=regressors.origins,
        group_names=roster.group_names,
        cluster_columns=roles.clusters,
        set_aside=roster.set_aside | rows.set_aside | network.set_aside,
        notes=list(dict.fromkeys(notes)),
        warnings=list(dict.fromkeys(warnings)),
    )


def _categories(values: ColumnReader, name: str | None, roster: Roster) -> Identifier | None:
    if name is None:
        return None
    frame = values.labels(name).iloc[roster.order].to_frame(name)
    categories = Identifier(replace(values.table, frame=frame), name)
    where = categories.where
    check_limit("categories of rates_by", len(categories), where, "Merge some.")
    if (categories.codes < 0).any():
        raise InputError(f"{where} is `rates_by`, and is empty for some nodes. Fill it in.")
    return categories
