"""Adjacency matrices, with ids and without, whole and group by group."""

import io
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from layouts import (
    GROUPS,
    NAMED,
    NODES,
    OTHER,
    ROLLS,
    SIZE,
    TRUTH,
    adjacency,
    assert_read,
    edges,
    read,
)
from noisylinks import InputError, Links
from noisylinks.inputs.limits import LIMITS

SHUFFLED = np.random.default_rng(0).permutation(len(NODES))
EACH = range(1, GROUPS + 1)
LETTERS = NODES.assign(id=[*"abcdefghij", *NAMED["id"][10:]])
WRITERS = {
    "pandas": lambda m, path: m.to_csv(path),
    "a named corner": lambda m, path: m.to_csv(path, index_label="ego"),
    "rows in another order": lambda m, path: m.iloc[SHUFFLED].to_csv(path),
    "a row number first": lambda m, path: m.reset_index(names="id").to_csv(path),
    "ids on top only": lambda m, path: m.iloc[SHUFFLED, SHUFFLED].to_csv(path, index=False),
    "ids at the side only": lambda m, path: m.iloc[SHUFFLED, SHUFFLED].to_csv(path, header=False),
    "R": lambda m, path: m.add_prefix("X").to_csv(path, sep=" ", index_label=False),
    "floats": lambda m, path: (1.0 * m).to_csv(path, sep=";", decimal=","),
    "blank for no": lambda m, path: m.mask(m == 0).to_csv(path),
    "true and false": lambda m, path: (m == 1).to_csv(path),
    "a dash on the diagonal": lambda m, path: (
        m.astype(str).mask(np.eye(len(m)) > 0, "-").to_csv(path)
    ),
    "the ids last": lambda m, path: m.assign(who=m.index).to_csv(path, index=False),
    "other columns": lambda m, path: m.assign(note="seen", age=30).to_csv(path),
    "under a title": lambda m, path: path.write_text("Friends, wave 1\n\n" + m.to_csv()),
    "only those who name someone": lambda m, path: m[m.any(axis=1)].iloc[::-1].to_csv(path),
}


@pytest.mark.parametrize("nodes", [NODES, NAMED], ids=["numbers", "text"])
@pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
def test_a_matrix_with_ids(tmp_path, write, nodes):
    write(adjacency(nodes), tmp_path / "matrix.csv")
    assert_read(tmp_path / "matrix.csv", nodes.iloc[::-1])


@pytest.mark.parametrize("nodes", [NODES, NODES.assign(id=SHUFFLED), LETTERS])
def test_a_matrix_with_ids_as_a_frame_and_in_other_formats(tmp_path, nodes):
    matrix = adjacency(nodes)
    assert_read(matrix.sort_index().iloc[:, SHUFFLED], nodes)
    assert_read(matrix.reset_index(names="id"), nodes)
    assert_read(Links(matrix.T, reverse=True), nodes)
    matrix.to_excel(tmp_path / "m.xlsx", startrow=1)
    matrix.rename(columns=str).to_parquet(tmp_path / "m.parquet")
    matrix.add_prefix("v").rename_axis("id").to_stata(tmp_path / "m.dta")
    for name in ("m.xlsx", "m.parquet", "m.dta"):
        assert_read(tmp_path / name, nodes)


def test_class_lists_stacked_in_one_table():
    blocks = {group: adjacency(ROLLS, group) for group in EACH}
    stacked = pd.concat(blocks, names=["group", "id"])
    assert_read(stacked, ROLLS)
    assert_read(stacked.add_prefix("likes_").reset_index(), ROLLS)
    assert_read(stacked.add_prefix("v").assign(girl=1), ROLLS)
    waves = pd.concat({1: stacked, 2: 0 * stacked}, names=["wave"]).reset_index()
    assert_read(Links(waves, where={"wave": 1}), ROLLS)


@pytest.mark.parametrize("nodes", [NAMED, ROLLS], ids=["unique", "repeated"])
@pytest.mark.parametrize(
    "shape",
    [
        lambda matrix: matrix,
        lambda matrix: matrix.to_numpy(),
        lambda matrix: pd.DataFrame(matrix.to_numpy()),
        lambda matrix: nx.from_pandas_adjacency(matrix, nx.DiGraph),
        lambda matrix: matrix.stack().rename_axis(["i", "j"]).reset_index(name="link"),
    ],
    ids=["frame", "array", "bare frame", "graph", "pairs"],
)
def test_a_dict_by_group(shape, nodes):
    assert_read({str(group): shape(adjacency(nodes, group)) for group in reversed(EACH)}, nodes)


@pytest.fixture
def villages(tmp_path):
    """Without ids, and with one village more than the node table."""
    for group in (*EACH, 7):
        np.savetxt(tmp_path / f"v{group:02d}.csv", adjacency(group=min(group, 6)), "%d", ",")
    return tmp_path / "v{group}.csv"


def test_a_file_for_each_group_without_ids(villages):
    data = assert_read(villages)
    assert data.set_aside["tables of groups that are not in the fit in measure 1"] == 1
    assert data.notes == ["The rows of measure 1 were taken in the node table's order."]
    nodes = NODES.assign(row=ROLLS["id"]).iloc[SHUFFLED]
    assert_read(Links(villages, position="row"), nodes)
    assert "not sorted by id" in read(villages, nodes).warnings[0]


def test_a_matrix_may_have_rows_that_the_node_table_lacks(villages):
    data = read(Links(villages, position="row"), NODES.assign(row=ROLLS["id"])[1:])
    np.testing.assert_array_equal(data.sample.measures[0].toarray(), TRUTH[1:, 1:])
    assert (
        data.set_aside["links to unknown nodes in measure 1"] == TRUTH[0].sum() + TRUTH[:, 0].sum()
    )


def test_spaces_and_codes_for_no_link(tmp_path):
    for group in EACH:
        matrix = adjacency(group=group).to_numpy() + 10 * np.eye(SIZE)
        matrix[0][matrix[0] == 0] = 9
        np.savetxt(tmp_path / f"class {group}.dat", matrix, "%3d")
    assert_read(Links(tmp_path / "class {group}.dat", nobody=[9, 10]))
    with pytest.raises(InputError, match="such as '9'.*--nobody"):
        read(tmp_path / "class {group}.dat")


def test_files_named_by_some_of_the_groups_columns(tmp_path):
    nodes = NODES.assign(school=NODES.index // 18, room=NODES["group"] % 2, id=NODES.index % 18)
    links = edges(nodes)
    for school, part in links.groupby((links["group"] - 1) // 2):
        part[["source", "target"]].to_csv(tmp_path / f"s{school}.csv", index=False)
    assert_read(tmp_path / "s{school}.csv", nodes, group=["school", "room"])
    with pytest.raises(InputError, match="{group}, which is no column"):
        read(tmp_path / "s{group}.csv", nodes, group=["school", "room"])


@pytest.mark.parametrize(
    ("nodes", "keys", "message"),
    [
        (NODES[1:], {}, "v01.csv is a matrix of 9 rows without ids, but the node table has 8"),
        (NODES.replace({"group": {2: 12}}), {}, "nothing in measure 1 for the group '12'"),
        (NODES.assign(row=ROLLS["id"] - 1), {"position": "row"}, "from 1 to 9. It has '0'"),
        (NODES.assign(row=1), {"position": "row"}, "It has '1' twice"),
        (NODES, {"link": "tie"}, "is a matrix, so it takes no 'link'"),
    ],
)
def test_files_that_do_not_fit_the_groups(villages, nodes, keys, message):
    with pytest.raises(InputError, match=message):
        read(Links(villages, **keys), nodes)


def test_row_numbers_are_not_taken_for_ids(tmp_path):
    nodes, path = NODES.assign(id=NODES.index + 1), tmp_path / "matrix.csv"
    for index in (True, False):
        pd.DataFrame(TRUTH * 1).to_csv(path, index=index)
        with pytest.raises(InputError, match="numbered from 0.*--position"):
            read(path, nodes)
        assert_read(Links(path, position="id"), nodes)


def test_weights_and_half_matrices():
    with pytest.raises(InputError, match="weighted links, such as '3'"):
        read(3 * adjacency())
    assert_read(adjacency() * np.tri(len(NODES)), expected=np.tril(TRUTH), warning="`undirected`")


def test_a_dense_matrix_past_the_limit_is_refused_before_it_is_copied():
    size = 15_000
    nodes = pd.DataFrame({"id": range(size), "group": 1, "y": np.arange(size) % 7, "x": 1.0})
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="225,000,000 links in a measure, beyond the limit"):
            read(np.broadcast_to(np.int8(1), (size, size)), nodes)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", ["array", "frame", "text"])
def test_a_matrix_is_read_and_counted_in_blocks(monkeypatch, form):
    def given():
        if form == "text":
            return io.StringIO(adjacency().to_csv())
        return TRUTH if form == "array" else adjacency()

    for module in ("matrix_arrays", "matrix_tables"):
        monkeypatch.setattr(f"noisylinks.inputs.links.{module}.CELLS_AT_ONCE", 250)
    monkeypatch.setitem(LIMITS, "links in a measure", TRUTH.sum())
    assert_read(given())
    monkeypatch.setitem(LIMITS, "links in a measure", TRUTH.sum() - 1)
    with pytest.raises(InputError, match=f"{TRUTH.sum()} links in a measure, beyond"):
        read(given())


def test_a_masked_cell_is_no_answer():
    data = assert_read(np.ma.masked_array(TRUTH | OTHER, OTHER & ~TRUTH))
    assert data.set_aside["pairs without an answer in measure 1"] == (OTHER & ~TRUTH).sum()


FROM_0, FROM_1 = (NODES.assign(id=NODES.index + first) for first in (0, 1))


@pytest.mark.parametrize("nodes", [FROM_0, FROM_1, ROLLS, NODES], ids=["0", "1", "rolls", "101"])
@pytest.mark.parametrize("numbered", [["index"], ["columns"], ["index", "columns"]], ids=str)
def test_the_numbers_that_pandas_gives_a_side_are_no_ids(nodes, numbered):
    def square(group):
        matrix = adjacency(nodes, group)
        for axis in numbered:
            matrix = matrix.set_axis(range(len(matrix)), axis=axis)
        return matrix

    assert_read({group: square(group) for group in nodes["group"].unique()}, nodes)
    if nodes["id"].is_unique:
        assert_read(square(None), nodes)
