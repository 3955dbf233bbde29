"""Peers who were named but are not in the node table, under missing_outcome="fill"."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.reading import STRANGER, Ends
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.method.sample import FEW, Columns, Sample

KEPT_AS_PEERS = "names outside the node table, kept as peers"  # their key in `set_aside`


class Outsiders:
    """A name is one peer in each group that names it, after that group's own nodes."""

    def __init__(
        self, roster: Roster, strangers: dict[str, int], reported: list[Ends], mutual: list[bool]
    ) -> None:
        self._roster = roster
        # By name, so that the order of the rows plays no part.
        self._rank = np.argsort(np.argsort(np.array(list(strangers), object))).astype(np.int64)
        named = [np.empty(0, np.int64)]
        for ends, both_ways in zip(reported, mutual, strict=False):
            named.append(self._keys(*ends)[1])
            if both_ways:
                named.append(self._keys(*ends[::-1])[1])
        self._known = np.unique(np.concatenate(named))
        self.count = len(self._known)
        check_limit("nodes", len(roster.order) + self.count, "The network, with those it names,")
        own_group = self._known // max(len(self._rank), 1)
        self._before = np.cumsum(roster.group_sizes)[own_group]  # a node of the table
        self.group = self.among_nodes(roster.group, own_group)
        self.set_aside = {KEPT_AS_PEERS: self.count} if self.count else {}

    def among_nodes(self, values: Any, theirs: Any) -> Any:
        """Values for the table's nodes, with the outsiders' put in their places."""
        if values is None or not self.count:
            return values
        if isinstance(values, Columns):
            return Columns(self.among_nodes(values.values, theirs), values.names)
        if isinstance(values, pd.DataFrame):
            return values.reindex(self.among_nodes(values.index.to_numpy(), -1)).reset_index(
                drop=True
            )
        return np.insert(values, self._before, theirs, axis=0)

    def placed(self, ends: Ends, both_ways: bool) -> Ends:
        """With every node at its place among the outsiders, and these at theirs."""
        if not self.count:
            return ends
        shift = np.searchsorted(self._before, np.arange(len(self._roster.order)), "right")
        new = Ends(*(np.where(end >= 0, end + shift[np.maximum(end, 0)], end) for end in ends))
        self._fill_in(new.target, *ends)
        # Outsiders count as not asked. Their links stay only if others reported those too.
        naming, named = _pairs(*ends[::-1]), _pairs(*ends)
        one_sided = len(np.setxor1d(naming, named, assume_unique=True))
        if (
            both_ways
            or len(named) <= FEW * len(naming)
            or one_sided <= FEW * (len(naming) + len(named))
        ):
            self._fill_in(new.source, *ends[::-1])
        return new

    def added_to(self, sample: Sample) -> Sample:
        if not self.count:
            return sample
        if sample.category is not None:
            raise InputError(
                f"`rates_by` needs a category for every peer, but {self.count:,} names are not in "
                "the node table. Add a row for each, with its category and no outcome."
            )
        everyone, among = np.ones(len(sample.y), bool), self.among_nodes
        return replace(
            sample,
            y=among(sample.y, np.nan),
            covariates=among(sample.covariates, 0),
            instruments=among(sample.instruments, 0),
            contextual=among(sample.contextual, np.nan),
            multipliers=among(sample.multipliers, 0),
            group_sizes=np.bincount(self.group),
            rows=among(everyone if sample.rows is None else sample.rows, False),
            weights=among(sample.weights, 0),
            effects=among(sample.effects, -1),
            strata=among(sample.strata, -1),
            same=among(sample.same, -1),
            incomplete=among(sample.incomplete, True),
            asked=among(sample.respondents, False),
        )

    def _keys(self, node: Array, name: Array) -> tuple[Array, Array]:
        """The links between a node and an unknown name, and that name with the node's group."""
        rows = np.flatnonzero((node >= 0) & (name <= STRANGER))
        group = self._roster.group[node[rows]].astype(np.int64)
        return rows, group * len(self._rank) + self._rank[STRANGER - name[rows]]

    def _fill_in(self, end: Array, node: Array, name: Array) -> None:
        rows, keys = self._keys(node, name)
        which = pd.Index(self._known).get_indexer(keys)
        rows, which = rows[which >= 0], which[which >= 0]
        end[rows] = self._before[which] + which


def _pairs(node: Array, name: Array) -> Array:
    rows = (node >= 0) & (name <= STRANGER)
    return np.unique((node[rows].astype(np.int64) << 32) - name[rows])
