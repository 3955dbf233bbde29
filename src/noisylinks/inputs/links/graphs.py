"""A measure as a graph of networkx or igraph, without importing either."""

from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.edge_lists import linked_rows
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.links.unread_columns import remark_on_unread
from noisylinks.inputs.tables.table import Table


def is_graph(source: Any) -> bool:
    return callable(getattr(type(source), "is_directed", None))


def read_graph(graph: Any, name: str, reading: Reading) -> Ends:
    reading.spec.refuse(f"{name} is a graph", "source", "names", "position")
    is_igraph = hasattr(graph, "get_edgelist")
    check_limit("links in a measure", graph.ecount() if is_igraph else graph.size(), name)
    read = _from_igraph if is_igraph else _from_networkx
    vertices, pairs, traits = read(graph, name, reading)
    members = _by_position(name, vertices)
    nodes = reading.nodes(members, 0, reading.scope(members))
    ends = Ends(*nodes[np.array(pairs, int).reshape(-1, 2).T])
    if "weight" in traits:
        traits["weight"] = traits["weight"].where(traits["weight"].notna(), 1)
    edges, used = linked_rows(_by_position(name, traits), [], reading)
    ends = ends.chosen(edges.frame.index.to_numpy())
    remark_on_unread(edges, used, ends, reading)
    return ends


def _by_position(name: str, frame: pd.DataFrame) -> Table:
    return Table(name, frame.set_axis(range(frame.shape[1]), axis=1), list(frame.columns))


def _from_networkx(graph: Any, name: str, reading: Reading) -> tuple[Any, Any, Any]:
    groups, keys = list(reading.group_columns.values()), list(graph)
    if not any(isinstance(key, tuple) for key in keys):
        vertices = pd.DataFrame({"node": pd.Series(keys, dtype=object)})
    elif all(isinstance(key, tuple) and len(key) == len(groups) + 1 for key in keys):
        rows = [(key[-1], *key[:-1]) for key in keys]
        vertices = pd.DataFrame(rows, columns=["node", *groups], dtype=object)
    else:
        raise InputError(
            f"The nodes of the graph of {name} must all be ids, or all be "
            f"({', '.join(groups)}, id)."
        )
    place = {key: k for k, key in enumerate(keys)}
    edges = list(graph.edges(data=True))
    traits = pd.DataFrame([data for *_, data in edges], index=range(len(edges)))
    return vertices, [(place[i], place[j]) for i, j, _ in edges], traits


def _from_igraph(graph: Any, name: str, reading: Reading) -> tuple[Any, Any, Any]:
    """A vertex's number is no id: it changes when another vertex is deleted."""
    given, choices = graph.vs.attributes(), dict.fromkeys([reading.roster.id_column, "name"])
    if not (naming := [attribute for attribute in choices if attribute in given]):
        raise InputError(
            f"The vertices of the igraph graph of {name} have no attribute {listed(choices)}. Set "
            "one to the ids, or give graph.get_adjacency_sparse() if they are in the node table's "
            "row order."
        )
    columns = [naming[0], *(group for group in reading.group_columns.values() if group in given)]
    vertices = pd.DataFrame({column: graph.vs[column] for column in columns}, dtype=object)
    traits = {attribute: graph.es[attribute] for attribute in graph.es.attributes()}
    return vertices, graph.get_edgelist(), pd.DataFrame(traits, index=range(graph.ecount()))
