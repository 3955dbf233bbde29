"""An id or a group matches however it is spelt or stored."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

import layouts
from layouts import NAMED, NODES, ROLLS, TRUTH, assert_read, edges, nominations, read, save
from noisylinks import InputError, Links


def spelt(table, spell, columns=("id", "source", "target")):
    cells = {c: pd.Series(list(map(spell, table[c])), dtype=object) for c in columns if c in table}
    return table.assign(**cells)


@pytest.mark.parametrize(
    ("in_nodes", "in_links"),
    [
        (lambda i: i + 99_880, lambda i: "1e+05" if i == 120 else i + 99_880),
        (lambda i: f"{i / 100:g}e+07", lambda i: i * 10**5),
        (int, "{:.18e}".format),
        (int, "{:.3f}".format),
        ("{:.6f}".format, "+{}".format),
        (lambda i: i * 1001, lambda i: f"{i * 1001:,}"),
        (lambda i: 9 * 10**18 + i, lambda i: f"0{9 * 10**18 + i}"),
        (lambda i: 10**19 + i, lambda i: 10**19 + i),
        (lambda i: -(10**30) - i, lambda i: -(10**30) - i),
        ("hh{}".format, "HH{}".format),
        (lambda i: "aA"[i % 2] + str(i // 2), lambda i: "aA"[i % 2] + str(i // 2)),
        (lambda i: f"{i // 10}.{i % 10 + 1}", lambda i: f"{i // 10}.{i % 10 + 1}"),
        (
            lambda i: "0" * (i == 101) + str(max(i, 102)),
            lambda i: "0" * (i == 101) + str(max(i, 102)),
        ),
        (int, lambda i: "".join(chr(0xFF10 + int(digit)) for digit in str(i)) if i % 2 else i),
        (hex, hex),
        ("{}e3".format, "{}e3".format),
    ],
)
def test_spellings_in_frames_and_files(tmp_path, in_nodes, in_links):
    nodes, links = spelt(NODES, in_nodes), spelt(edges(), in_links)
    assert_read(links, nodes)
    assert_read(save(links, tmp_path / "links.csv"), save(nodes, tmp_path / "nodes.csv"))


def arrow(kind, via=None):
    def convert(column):
        cells = pa.array(column).cast(via or kind).cast(kind)
        return pd.Series(pd.arrays.ArrowExtensionArray(cells))

    return convert


TYPES = {
    **{k: lambda c, k=k: c.astype(k) for k in ("uint8", "UInt64", "Float32", "float16", "Sparse")},
    "category": lambda c: c.astype(float).astype("category"),
    "string": lambda c: c.astype("string"),
    "text category": lambda c: c.astype(str).astype("category"),
    "decimal": lambda c: c.map(lambda i: Decimal(i) * Decimal("1.000")),
    "bytes": lambda c: c.map(lambda i: str(i).encode()),
    "mixed": lambda c: pd.Series([(int, str, float)[k % 3](i) for k, i in c.items()], dtype=object),
    **{str(k): arrow(k) for k in (pa.int16(), pa.float64(), pa.string(), pa.decimal128(22, 2))},
    **{str(k): arrow(k, pa.string()) for k in (pa.binary(), pa.string_view())},
    "dictionary": arrow(pa.dictionary(pa.int8(), pa.string()), pa.string()),
}


@pytest.mark.parametrize("convert", TYPES.values(), ids=TYPES)
def test_every_type_of_column(convert, monkeypatch):
    for nodes, long in ((NODES, 10**6), (ROLLS, 0)):
        monkeypatch.setattr("noisylinks.inputs.ids.id_index._MANY", long)
        links = edges(nodes)
        assert_read(links, nodes.assign(id=convert(nodes["id"]), group=convert(nodes["group"])))
        assert_read(pd.DataFrame({name: convert(links[name]) for name in links}), nodes)


def test_long_ids_beside_gaps_keep_their_digits(tmp_path):
    nodes = NODES.assign(id=NODES["id"] + 2**60)
    wide = nominations().astype(
        {f"friend{k}": "Int64" for k in range(1, nominations().shape[1] - 3)}
    )
    wide = pd.concat([nodes["id"], wide.iloc[:, 4:] + 2**60], axis=1)
    pa.parquet.write_table(pa.table(wide).replace_schema_metadata(), tmp_path / "w.parquet")
    for table in (wide, tmp_path / "w.parquet", save(wide, tmp_path / "w.csv")):
        assert_read(Links(table, names="friend*"), nodes)


@pytest.mark.parametrize("word", ["1.23457E+11", "1.23456789012346e+17"])
def test_rounded_ids_are_refused(word):
    with pytest.raises(InputError, match="has rounded"):
        read(spelt(edges(), lambda i: word if i == 105 else i))


def test_ids_in_the_index_and_in_a_column():
    assert_read(edges(), NODES.set_index("id", drop=False))
    assert_read(edges(), NODES.set_index(["group", "id"]).assign(id=NODES["id"].to_numpy()))
    assert_read(edges(ROLLS).set_index("group"), ROLLS)


def encoded(table, path, *columns):
    """As Stata's `encode` does it, though with each column in an order of its own."""
    table, labels = table.copy(), {}
    for column in columns:
        codes, names = pd.factorize(table[column].astype(str))
        table[column], labels[column] = codes + 1, dict(enumerate(names, 1))
    table.to_stata(path, write_index=False, value_labels=labels)
    return path


@pytest.mark.parametrize("nodes", [NAMED, NODES, ROLLS], ids=["text", "numbers", "repeated"])
def test_ids_and_groups_encoded_apart(tmp_path, nodes):
    links = edges(nodes)[::-1]
    coded_nodes = encoded(nodes[::-1], tmp_path / "nodes.dta", "id", "group")
    coded_links = encoded(links.sample(frac=1, random_state=0), tmp_path / "links.dta", *links)
    assert_read(coded_links, coded_nodes)
    assert_read(coded_links, nodes)
    assert_read(links, coded_nodes)


def test_plain_ids_with_one_labelled_code_match_encoded_ones(tmp_path):
    nodes = NODES.assign(id=NODES["id"] - 100)
    wide = nominations(nodes, 999)
    wide.to_stata(tmp_path / "w.dta", value_labels={c: {999: "none"} for c in wide.columns[4:]})
    coded = encoded(nodes[::-1], tmp_path / "nodes.dta", "id")
    assert_read(Links(tmp_path / "w.dta", names="friend*", nobody=999), coded)


def test_labels_that_are_only_names_change_no_match(tmp_path):
    names = {i: ("Ann", "Bo")[i % 2] for i in NODES["id"]}
    NODES.to_stata(tmp_path / "nodes.dta", value_labels={"id": names})
    assert_read(edges(), tmp_path / "nodes.dta")
    edges().to_stata(tmp_path / "links.dta", write_index=False, value_labels={"target": names})
    assert_read(tmp_path / "links.dta", tmp_path / "nodes.dta")
    assert_read(tmp_path / "links.dta", NODES)
    with pytest.raises(InputError, match="to several codes"):
        read(edges().replace(names), tmp_path / "nodes.dta")
    other = {"target": {i: f"no. {i}" for i in names}}
    edges().to_stata(tmp_path / "links.dta", write_index=False, value_labels=other)
    assert_read(tmp_path / "links.dta", tmp_path / "nodes.dta", warning="matched by code")


def test_groups_are_shown_by_their_labels(tmp_path):
    labels = {"group": {1: "Alur", 2: "Belur", 3: "Alur", 4: "Dodda", 5: "Erode"}}
    NODES.to_stata(tmp_path / "nodes.dta", value_labels=labels)
    data = assert_read(edges(), tmp_path / "nodes.dta")
    assert list(data.group_names) == ["Alur (1)", "Belur", "Alur (3)", "Dodda", "Erode", "6"]
    assert list(data.sample.group_names) == list(data.group_names)


def test_a_group_named_by_several_columns():
    def split(table):
        return table.assign(school=(table["group"] - 1) // 2, room=table["group"] % 2).drop(
            columns="group"
        )

    data = assert_read(split(edges(ROLLS)), split(ROLLS), group=["school", "room"])
    assert list(data.group_names[:3]) == ["0 / 0", "0 / 1", "1 / 0"]
    with pytest.raises(InputError, match="needs a column 'room'"):
        read(split(edges(ROLLS)).drop(columns="room"), split(ROLLS), group=("school", "room"))
    with pytest.raises(InputError, match="repeat the flag"):
        read(edges(), split(NODES), group="school,room")
    with pytest.raises(InputError, match="`group` takes"):
        read(edges(), group=[])


@pytest.mark.parametrize("suffix", [".csv", ".dta", ".xlsx"])
def test_missing_codes_among_ids(tmp_path, suffix):
    links = pd.concat([edges(), pd.DataFrame({"source": [101] * 30, "target": -99})])
    data = assert_read(save(links, tmp_path / f"links{suffix}"), missing=[-99, 105])
    assert data.set_aside["rows that name nobody in measure 1"] == 30
    assert TRUTH[:, 4].any()  # so 105 stayed an id
    nodes = NODES.assign(group=np.where(NODES.index < 4, -99, NODES["group"]))
    with pytest.raises(InputError, match="'group' .* is empty or missing in 4 rows"):
        read(edges(), save(nodes, tmp_path / f"nodes{suffix}"), missing=["-99"])


@pytest.mark.parametrize("kind", ["uint8[pyarrow]", "uint64[pyarrow]", "UInt16", ">i4", ">f8"])
def test_whole_numbers_of_any_type(kind):
    assert_read(edges().astype(kind), NODES.astype({"id": kind, "group": kind}))


@pytest.mark.parametrize("first", [10**16, 10**20])
def test_a_workbook_cannot_hold_long_ids_as_numbers(tmp_path, first):
    links, nodes = (spelt(table, lambda i: first + i) for table in (edges(), NODES))
    with pytest.raises(InputError, match="too long for floating point"):
        read(save(links, tmp_path / "numbers.xlsx"), nodes)
    assert_read(save(spelt(links, str), tmp_path / "text.xlsx"), nodes)


def with_points(table, columns):
    return table.assign(**{c: table[c].map("{:,}".format).str.replace(",", ".") for c in columns})


@pytest.mark.parametrize("first", [980, 1090, 999_990])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".dta"])
def test_points_between_thousands_in_either_table(tmp_path, first, suffix):
    nodes = layouts.NODES.assign(id=lambda table: first + table.index)
    nodes.loc[0, "id"] = 1  # which 1.000 is not
    links = layouts.edges(nodes)
    pointed_links = layouts.save(with_points(links, links), tmp_path / f"links{suffix}")
    pointed_nodes = layouts.save(with_points(nodes, ["id"]), tmp_path / f"nodes{suffix}")
    layouts.assert_read(pointed_links, nodes)
    layouts.assert_read(layouts.save(links, tmp_path / "plain.csv"), pointed_nodes)
    layouts.assert_read(pointed_links, pointed_nodes)


def test_decimals_are_not_taken_for_thousands():
    nodes = layouts.NODES.assign(id=lambda table: [*range(1, len(table)), 1000])
    layouts.assert_read(layouts.edges(nodes).map("{:.3f}".format), nodes)


def test_thousands_that_became_decimals_are_pointed_out():
    nodes = layouts.NODES.assign(id=lambda table: 980 + table.index)
    links = with_points(layouts.edges(nodes), ["source", "target"]).astype(float)
    assert any("point separates thousands" in w for w in layouts.read(links, nodes).warnings)
