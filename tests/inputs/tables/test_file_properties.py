"""One table in many forms gives one result, and no text gives an error that is not ours."""

import gzip
import io
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from layouts import (
    NODES,
    ROLLS,
    adjacency,
    assert_read,
    checkboxes,
    edges,
    in_one_cell,
    nominations,
    pairs,
    qualtrics,
    read,
    save,
    split,
    workbook,
)
from noisylinks import Links, NoisyLinksError
from noisylinks.inputs.ids.id_index import IdIndex
from noisylinks.inputs.ids.text_index import TextIndex
from noisylinks.inputs.tables.plain_numbers import typed


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


IDS = [int, "{:05d}".format, "é {}".format, lambda i: i * 10**5, lambda i: str(10**20 + i)]
LAYOUTS = [
    lambda nodes: (edges(nodes), {}),
    lambda nodes: (edges(nodes, ends=("to", "from")), {"reverse": True}),
    lambda nodes: (pairs("tie", nodes), {"link": "tie"}),
    lambda nodes: (nominations(nodes, "none"), {"names": "friend*", "nobody": "none"}),
    lambda nodes: (by_group(nodes).reset_index(), {}),
    lambda nodes: (in_one_cell(nodes, ", ".join), {"names": "friends"}),
    lambda nodes: (in_one_cell(nodes, " ".join), {"names": "friends"}),
    lambda nodes: (nodes.join(checkboxes(nodes, marks=("Unchecked", "Checked"))), {}),
    lambda nodes: (nodes.join(checkboxes(nodes, "q/{}")).join(checkboxes(nodes)), {"names": "q/*"}),
]


def by_group(nodes):
    blocks = {group: adjacency(nodes, group) for group in nodes["group"].unique()}
    return pd.concat(blocks, names=["group", "id"])


@st.composite
def writers(draw):
    separator = draw(st.sampled_from(",;\t|"))
    options = {
        "sep": separator,
        "decimal": draw(st.sampled_from(".,")),
        "quoting": draw(st.sampled_from([0, 1])),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n", "\r"])),
        "index": draw(st.booleans()),
        "index_label": draw(st.sampled_from([None, False])),
    }
    title = draw(st.sampled_from(["", "\n", "Survey of 2020\n\n", f"sep={separator}\n"]))
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    pack, seed = draw(st.sampled_from([bytes, gzip.compress])), draw(st.integers(0, 9))

    def write(table):
        shuffled = table.sample(frac=1, random_state=seed, ignore_index=True)
        return io.BytesIO(pack((title + shuffled.to_csv(**options)).encode(encoding)))

    return draw(st.sampled_from([write, write, write, pd.DataFrame.convert_dtypes]))


@seeded(45)
@given(st.booleans(), st.sampled_from(IDS), st.sampled_from(LAYOUTS), writers(), writers())
def test_one_network_in_many_forms(repeat, spell, layout, write_nodes, write_links):
    nodes = ROLLS if repeat else NODES
    nodes = nodes.assign(id=nodes["id"].map(spell))
    table, keys = layout(nodes)
    data = assert_read(Links(write_links(table), **keys), write_nodes(nodes))
    np.testing.assert_array_equal(np.sort(data.sample.y), np.sort(NODES["y"]))


FORMS = ["sheets", "dict", ".csv", ".dta", ".rds", "Qualtrics"]


def in_parts(table, form, folder):
    if form == "Qualtrics":
        return save(qualtrics(table.convert_dtypes()), folder / "export.csv")
    parts = split(table)
    if form == "sheets":
        return workbook(folder / "book.xlsx", parts)
    if form == "dict":
        return parts
    for group, part in parts.items():
        save(part.dropna(axis=1, how="all"), folder / f"part_{group}{form}")
    return folder / f"part_{{group}}{form}"


@seeded(20)
@given(
    st.sampled_from(IDS[:3]),
    st.sampled_from([edges, nominations, in_one_cell]),
    st.sampled_from(FORMS),
    st.sampled_from(FORMS),
)
def test_one_network_in_parts(tmp_path_factory, spell, layout, of_nodes, of_links):
    nodes = ROLLS.round(9).assign(id=ROLLS["id"].map(spell))  # openpyxl writes only 16 digits
    links = in_parts(layout(nodes), of_links, tmp_path_factory.mktemp("links"))
    given = in_parts(nodes, of_nodes, tmp_path_factory.mktemp("nodes"))
    data = assert_read(Links(links, names=None if layout is edges else "friend*"), given)
    np.testing.assert_array_equal(np.sort(data.sample.y), np.sort(nodes["y"]))


SCRAPS = [
    *b',;\t| \n\r"\x00\x1a\xff-.019e',
    b"NA",
    b"1e+05",
    b"9" * 30,
    b"id",
    b"source",
    b"\xc3\xa9",
]
EDITS = st.lists(
    st.tuples(st.integers(0, 40) | st.integers(0, 999), st.integers(0, 9), st.sampled_from(SCRAPS)),
    max_size=4,
)
SMALL = NODES[:18]
TEXTS = [
    (SMALL.round(2).to_csv(index=False), None),
    (SMALL.round(2).to_csv(sep=" ", index_label=False, quoting=2), None),
    (edges()[:30].assign(wave=1, link=1).to_csv(index=False), {}),
    (edges()[:30].to_csv(sep=" ", index=False, header=False), {}),
    (nominations()[:18].round(2).to_csv(index=False), {"names": "friend*"}),
    (in_one_cell(join=", ".join)[:18].round(2).to_csv(index=False), {"names": "friends"}),
    (NODES.join(checkboxes(NODES)).iloc[:18, :22].round(2).to_csv(index=False), {"names": "f*"}),
    (NODES.join(checkboxes(NODES)).iloc[:18, :22].round(2).to_csv(index=False), {}),
    (qualtrics(SMALL.round(2)).to_csv(index=False), None),
    (adjacency(SMALL).to_csv(), {}),
    (adjacency(SMALL).to_csv(header=False, index=False), {}),
]


def read_or_refuse(content, keys):
    try:
        if keys is None:
            read(edges(), io.BytesIO(content))
        else:
            read(Links(io.BytesIO(content), **keys), SMALL)
    except NoisyLinksError as error:
        # An unforeseen failure of the reader would come out as a damaged file.
        assert error.__cause__ is None or isinstance(error.__cause__, pa.ArrowInvalid)  # noqa: PT017


@seeded(200)
@given(st.sampled_from(TEXTS), EDITS, st.none() | st.integers(0, 200))
def test_damaged_text_gives_a_result_or_our_error(sample, edits, length):
    content = bytearray(sample[0].encode())
    for start, cut, scrap in edits:
        content[start : start + cut] = bytes([scrap]) if isinstance(scrap, int) else scrap
    read_or_refuse(bytes(content[:length]), sample[1])


@seeded(60)
@given(st.lists(st.text("12 ,;|\n[]'\"a\u00a0", max_size=8), min_size=9, max_size=9), st.booleans())
def test_any_cells_of_names_give_a_result_or_our_error(cells, odd_ids):
    ids = ["1", "2", "a", "1 2", "a, a", "2;a", "[1]", "12", "a a a"] if odd_ids else range(1, 10)
    with suppress(NoisyLinksError):
        read(Links(names="friends"), NODES[:9].assign(id=ids, friends=cells))


@seeded(50)
@given(st.binary(max_size=60), st.sampled_from([b"", b"source,target\n", b"1 0 1\n"]))
def test_any_bytes_give_a_result_or_our_error(content, start):
    read_or_refuse(start + content, {})


@seeded(50)
@given(st.lists(st.text("0123456789-+ .x", max_size=4) | st.integers().map(str), min_size=1))
def test_a_column_is_typed_as_whole_numbers_only_if_nothing_is_lost(cells):
    [column] = typed({"id": pa.chunked_array([cells], pa.string())}, ()).values()
    assert ["" if cell is None else str(cell) for cell in column.to_pylist()] == cells


@seeded(60)
@given(st.lists(st.text("ab\x00é", max_size=40), unique=True), st.lists(st.text("ab\x00é")))
def test_the_index_of_text_finds_what_a_dict_finds(ids, others):
    cells = [*others, *ids, *(text + "\x00" for text in ids)]
    places = {text: k for k, text in enumerate(ids) if len(text.encode()) < 64}
    found = TextIndex(pa.array(ids, pa.large_string())).find(pa.array(["", *cells])[1:])
    assert found.tolist() == [places.get(cell, -1) for cell in cells]


@pytest.mark.parametrize("dtype", [object, "string[pyarrow]"])
def test_a_long_column_of_text_ids(dtype):
    ids = pd.Series([f"hh-{k}" * (1 + 9 * (k % 1000 == 0)) for k in range(50_000)], dtype=dtype)
    labels = IdIndex(ids, "ids")
    picks = np.random.default_rng(0).integers(len(ids), size=600_000)
    cells = ids.iloc[picks].reset_index(drop=True)
    cells.iloc[:3] = [f" {cells[0]} ", "stranger", None]
    expected = labels.codes[picks]
    expected[1:3] = -1
    np.testing.assert_array_equal(labels.find(cells, "cells"), expected)
