"""The ends of a measure's links, from any layout."""

from typing import Any

import numpy as np
from scipy import sparse

from noisylinks.errors import InputError
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.by_sheet import Sheets
from noisylinks.inputs.links.edge_lists import ENDS as ENDS  # a table of rates has them too
from noisylinks.inputs.links.graphs import is_graph, read_graph
from noisylinks.inputs.links.matrix_arrays import read_array
from noisylinks.inputs.links.name_columns import columns_with_names
from noisylinks.inputs.links.nominations import read_nominations
from noisylinks.inputs.links.per_group import each_group
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.links.table_layouts import any_columns, read_any_table
from noisylinks.inputs.progress import stage
from noisylinks.inputs.tables.files import opened
from noisylinks.inputs.tables.sheets import Book
from noisylinks.options.links import is_by_group, is_pattern


def read_ends(reading: Reading) -> Ends:
    """As they were reported: `reverse` is for later."""
    table = reading.spec.table
    if not (is_by_group(table) or is_pattern(table)):
        return _read_one(table, reading.name, reading)
    parts, count = [], 0
    for source, name, narrowed in each_group(reading):
        parts.append(_read_one(source, name, narrowed))
        count += len(parts[-1].source)
        check_limit("links in a measure", count, reading.name)
    if errors := [error for error in reading.unmet.values() if error]:
        raise errors[0]
    return Ends.joined(parts)


def is_undirected(table: Any) -> bool:
    """Whether a measure says so itself, as a graph does."""
    tables = table.values() if is_by_group(table) else [table]
    found = {is_graph(each) and not each.is_directed() for each in tables}
    if len(found) > 1:
        raise InputError("The groups' graphs must all be directed, or all be undirected.")
    return True in found


def _read_one(source: Any, name: str, reading: Reading) -> Ends:
    stage(f"reading {name}")
    if isinstance(source, np.ndarray) or sparse.issparse(source):
        return read_array(source, name, reading)
    if is_graph(source):
        return read_graph(source, name, reading)
    if isinstance(source, list | tuple):
        raise InputError(
            f"Give {name} as a DataFrame or a path, not a list. One matrix or file for each group "
            "goes in a dict, with the groups as its keys."
        )
    is_by_node = reading.spec.names is not None
    read = read_nominations if is_by_node else read_any_table
    source = opened(source, name, reading.options)
    if not isinstance(source, Book):
        return read(source, name, reading)
    return Sheets(source, reading, columns_with_names if is_by_node else any_columns, read).ends()
