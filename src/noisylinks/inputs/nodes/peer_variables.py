"""The variables that a node needs to be a peer, other than the outcome."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.factors import Factor
from noisylinks.inputs.formula.model_matrix import ModelMatrix
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.nodes.gaps import known_nodes, where_known
from noisylinks.inputs.nodes.peer_levels import as_peers
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.inputs.variables.variable import Variable
from noisylinks.method.sample import Columns


def usable_as_peers(values: ColumnReader, roles: Roles, has_outcome: Array) -> Array:
    """The table's rows that have what the peer terms need of them, or will be filled in."""
    if roles.fills or roles.needs_peers_outcomes:
        return has_outcome | roles.fills
    uses = roles.readings
    data = {name: values.read(name, uses[name]) for name in roles.of_peers.variables}
    return has_outcome | known_nodes(data, roles.of_peers, len(has_outcome))


def _with_unknown(data: Mapping[str, Variable], terms: Terms, among: Array) -> list[str]:
    return [name for name in terms.variables if pd.isna(data[name].shown)[among].any()]


def of_peer_terms(
    data: Mapping[str, Variable], roles: Roles, has_outcome: Array, warnings: list[str]
) -> dict[Factor, ModelMatrix]:
    marks = [f.of_peers for f in roles.peer_terms.factors if f.is_peer_any and f.of_peers]
    never_filled = Terms(tuple((factor,) for factor in marks)) if roles.fills else roles.of_peers
    if gaps := _with_unknown(data, never_filled, has_outcome):
        remedy = "Fill it in, or remove those nodes. A group's mean cannot stand in for peer_any."
        if not marks:
            remedy = (
                "Fill it in, remove those nodes, or give them their group's mean with "
                "missing_outcome='fill'."
            )
        raise InputError(
            f"The variable {listed(gaps)} of a peer term is unknown for some nodes, and so then is "
            f"their peers' regressor. {remedy}"
        )
    designs = {}
    for factor in roles.of_peers.factors:
        ordered = {**data, **as_peers(data, factor, factor in marks, warnings)}
        designs[factor] = where_known(ordered, Terms(((factor,),)), len(has_outcome))
    return designs


def of_contextual(
    data: Mapping[str, Variable], terms: Terms | None, has_outcome: Array, warnings: list[str]
) -> list[ModelMatrix]:
    if terms is None or not terms.terms:
        return []
    if gaps := _with_unknown(data, terms, has_outcome):
        raise InputError(
            f"The contextual variable {listed(gaps)} is unknown for some nodes, and so then is "
            "their peers' regressor. Fill it in, or remove those nodes."
        )
    for factor in terms.factors:
        data = {**data, **as_peers(data, factor, False, warnings)}
    return [where_known(data, terms, len(has_outcome))]


def with_gaps(designs: list[ModelMatrix]) -> Columns | None:
    """NaN where a peer lacks them, for the estimator to fill."""
    blocks = [design.columns() for design in designs]
    for design, block in zip(designs, blocks, strict=True):
        block.values[~design.basis] = np.nan
    if len(blocks) < 2:
        return blocks[0] if blocks else None
    names = tuple(name for block in blocks for name in block.names)
    return Columns(np.hstack([block.values for block in blocks]), names)
