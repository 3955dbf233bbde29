"""All the measures of a fit, from whatever was given as `links`."""

import os
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import InputError, gathered_warnings, listed
from noisylinks.inputs.links.empty_groups import remark_on_empty_groups
from noisylinks.inputs.links.layouts import is_undirected, read_ends
from noisylinks.inputs.links.lost_links import lost_links
from noisylinks.inputs.links.outsiders import Outsiders
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.links.to_sparse import as_matrix
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.progress import stage
from noisylinks.inputs.tables.contents import is_stream, load
from noisylinks.inputs.tables.table import ReadOptions
from noisylinks.method.sample import FEW
from noisylinks.options.fit import Options
from noisylinks.options.links import Links, is_path
from noisylinks.threads import each

_NO_ACCIDENT = 30  # links that all run one way


@dataclass(frozen=True, eq=False)
class Network:
    measures: tuple[sparse.csr_array, ...]
    outsiders: Outsiders
    set_aside: dict[str, int]
    notes: list[str]
    warnings: list[str]


def given_measures(nodes: Any, links: Any, merge: bool) -> tuple[Any, list[Links]]:
    """The node table and the measures. A stream that several of them name is read just once."""
    measures = [Links.of(one) for one in (links if isinstance(links, list | tuple) else [links])]
    if not measures or (len(measures) > 2 and not merge):
        raise InputError(
            f"Give one or two measures of the network, not {len(measures)}. Questions to the same "
            "respondents become one measure with `merge`. One matrix or file for each group goes "
            "in a dict by group, or is named like village_{group}.csv."
        )
    held: dict[Any, Any] = {}

    def once(source: Any, name: str) -> Any:
        if not is_stream(source):
            return source
        key = os.fspath(source) if is_path(source) else id(source)
        return held.get(key) or held.setdefault(key, load(source, name))

    nodes = once(nodes, "the node table")
    return nodes, [
        replace(spec, table=nodes if spec.table is None else once(spec.table, f"measure {number}"))
        for number, spec in enumerate(measures, 1)
    ]


def read_network(
    specs: list[Links], roster: Roster, options: Options, how: ReadOptions, asked: Array | None
) -> Network:
    """`asked` marks the respondents, unless all are."""
    strangers: dict[str, int] = {}
    everyone = np.arange(len(roster.of_row))
    readings = [
        Reading(spec, f"measure {number}", roster, how, strangers, everyone)
        for number, spec in enumerate(specs, 1)
    ]
    reported = [read_ends(reading) for reading in readings]
    stage("sorting the links")
    mutual = [options.undirected or is_undirected(spec.table) for spec in specs]
    fill = options.missing_outcome == "fill"
    outsiders = Outsiders(roster, strangers, reported if fill else [], mutual)

    def build(t: int) -> tuple[sparse.csr_array, dict[str, int]]:
        ends = outsiders.placed(reported[t], mutual[t])
        return as_matrix(Ends(*ends[::-1]) if specs[t].reverse else ends, outsiders.group)

    matrices, notes, warnings = [], [], gathered_warnings()
    set_aside: dict[str, int] = {}
    built = each(build, range(len(specs)), len(reported[0].source))
    for reading, ends, both_ways, (matrix, lost) in zip(
        readings, reported, mutual, built, strict=True
    ):
        _refuse_all_pairs(matrix, roster, reading)
        matrices.append(matrix.maximum(matrix.T) if both_ways else matrix)
        lost |= {what: count for what, count in reading.set_aside.items() if count}
        set_aside |= {f"{what} in {reading.name}": count for what, count in lost.items()}
        by_group = np.bincount(outsiders.group, np.diff(matrix.indptr))
        remark_on_empty_groups(by_group, asked, reading)
        notes += reading.notes
        warnings += reading.warnings + lost_links(ends, lost, reading, fill)
        warnings += [] if both_ways else _one_way(matrix, reading)
    notes, warnings = (list(dict.fromkeys(said)) for said in (notes, warnings + roster.warnings))
    return Network(tuple(matrices), outsiders, set_aside | outsiders.set_aside, notes, warnings)


def _refuse_all_pairs(matrix: sparse.csr_array, roster: Roster, reading: Reading) -> None:
    pairs = int(roster.group_sizes @ (roster.group_sizes - 1))
    if reading.unread and 2 * matrix.nnz >= pairs and (matrix + matrix.T).nnz >= pairs:
        raise InputError(
            f"{reading.title} is a file of pairs: it lists every pair, linked or not. "
            "Give the column that says which are linked as the measure's `link` (--link); it may "
            f"be {listed(dict.fromkeys(reading.unread))}."
        )


def _one_way(matrix: sparse.csr_array, reading: Reading) -> list[str]:
    """As in half a matrix, or in a list that has each pair once."""
    if matrix.nnz < _NO_ACCIDENT:
        return []
    sources = np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))
    forward = np.count_nonzero(sources < matrix.indices)
    if min(forward, matrix.nnz - forward) > FEW * matrix.nnz:
        return []
    return [
        f"All or nearly all links of {reading.name} run the same way in the order of the ids. If "
        "each pair is listed once and stands for both directions, set `undirected`."
    ]
