"""Several names in one cell."""

import json

import numpy as np
import pandas as pd
import pytest

from layouts import NAMED, NODES, ROLLS, TRUTH, assert_read, edges, in_one_cell, read, save
from noisylinks import InputError, Links

UNKNOWN = "links to unknown nodes in measure 1"


def spelt(spell):
    letters = [chr(97 + k // 9) + chr(97 + k % 9) for k in NODES.index]
    return NODES.assign(id=[spell(word) for word in letters])


TABLES = {
    "numbers": NODES,
    "from 0": ROLLS.assign(id=ROLLS["id"] - 1),
    "codes": NAMED,
    "first names": spelt("An{}".format),
    "full names": spelt(lambda word: f"An{word[0]} {'de ' if word[1] == 'a' else ''}L{word[1]}"),
    "surname first": spelt(lambda word: f"L{word[1]}, An{word[0]}"),
}
JOINS = [" ".join, ",".join, ", ".join, ";".join, "\r\n".join, lambda ids: "; ".join([*ids, ""])]


@pytest.mark.parametrize("nodes", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("join", [*JOINS, str, json.dumps])
def test_any_separator_with_any_ids(nodes, join):
    data = assert_read(Links(names="friends"), in_one_cell(nodes, join))
    assert data.set_aside[UNKNOWN] == 0


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".dta", ".sav", ".parquet", ".rds"])
def test_any_format_and_an_edge_list(tmp_path, suffix):
    form = in_one_cell(ROLLS, ", ".join)
    assert_read(Links(names="friends"), save(form, tmp_path / f"form{suffix}"))
    lists = form[["group", "id", "friends"]].set_axis(["group", "ego", "alter"], axis=1)
    assert_read(save(lists, tmp_path / f"lists{suffix}"), ROLLS)


def test_cells_that_are_lists(tmp_path):
    form = NODES.assign(friends=[list(NODES["id"][row]) for row in TRUTH])
    assert_read(Links(names="friends"), form)
    assert_read(Links(names="friends"), save(form, tmp_path / "form.parquet"))


@pytest.mark.parametrize(
    ("kind", "join", "outsider"),
    [
        ("numbers", " ", "977"),
        ("numbers", ", ", "my cousin"),
        ("first names", " ", "Zoe"),
        ("first names", ";", "Anaa B."),
        ("full names", ", ", "Zoe Doe"),
        ("surname first", ", ", "Doe, Zoe"),
    ],
)
def test_outsiders_and_codes_among_the_names(kind, join, outsider):
    form = in_one_cell(TABLES[kind], lambda ids: join.join(ids or ["no one"]))
    form.loc[0, "friends"] = join.join([outsider, "99", form.loc[0, "friends"]])
    data = assert_read(Links(names="friends", nobody=[99, "no one"]), form)
    assert data.set_aside[UNKNOWN] == 1


@pytest.mark.parametrize("separator", [" ", ",", ";"])
def test_a_cell_that_is_an_id_is_never_split(separator):
    ids = NODES["id"].astype(str)
    nodes = NODES.assign(id=ids.mask(ids == "103", f"101{separator}102"))
    lists = edges(nodes)
    lists.loc[len(lists)] = [lists["source"][0], separator.join([lists["target"][0]] * 2)]
    assert_read(lists, nodes)


def test_a_list_is_no_number_with_thousands_nor_the_reverse():
    nodes = NODES.assign(id=NODES["id"].replace({103: 101102}))
    form = in_one_cell(nodes)
    form.loc[3, "friends"] = "101 102"
    expected = TRUTH.copy()
    expected[3] = np.isin(NODES["id"], [101, 102])
    assert_read(Links(names="friends"), form, expected)
    nodes = NODES.assign(id=NODES["id"].where(NODES.index < 9, NODES["id"] * 100))
    links = edges(nodes).map("{:,}".format)
    links.loc[len(links)] = ["103", "101,102"]
    assert read(links, nodes).set_aside[UNKNOWN] == 1


def test_a_single_name_with_spaces_stays_one():
    nodes = TABLES["first names"]
    others = pd.DataFrame({"source": "Anaa", "target": ["Anab from next door", "my cousin"]})
    assert assert_read(pd.concat([edges(nodes), others]), nodes).set_aside[UNKNOWN] == 2


def test_another_separator_is_pointed_out():
    with pytest.raises(InputError, match="several ids in one cell"):
        read(Links(names="friends"), in_one_cell(NODES, "/".join))
    for cell in ("102/103", 102.103):
        one = pd.DataFrame({"source": [101], "target": [cell]})
        assert_read(pd.concat([edges(), one]), warning="several ids in one cell")


def typed_by_some(nodes, between, usual=", "):
    """Every third respondent puts that before the last name."""
    plain = in_one_cell(nodes, usual.join)
    odd = in_one_cell(
        nodes, lambda ids: between.join(filter(None, [usual.join(ids[:-1]), *ids[-1:]]))
    )
    return plain.mask(pd.Series(plain.index % 3 == 0), odd, axis=0)


@pytest.mark.parametrize("nodes", [NODES, ROLLS, NAMED], ids=["numbers", "repeated", "codes"])
@pytest.mark.parametrize("between", [" and ", ", And ", " & ", "&"])
@pytest.mark.parametrize("usual", [", ", " "])
def test_and_separates_ids_with_numbers(nodes, between, usual):
    data = assert_read(Links(names="friends"), typed_by_some(nodes, between, usual))
    assert data.set_aside[UNKNOWN] == 0


@pytest.mark.parametrize("nodes", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("between", ["-", " - ", "+", " und ", " and ", "、", "_", ":"])
def test_any_other_list_is_split_or_pointed_out(nodes, between):
    data = read(Links(names="friends"), typed_by_some(nodes, between, "; "))
    if not any("several ids in one cell" in said for said in data.warnings):
        assert data.sample.measures[0].nnz == TRUTH.sum()
