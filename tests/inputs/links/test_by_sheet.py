"""Every sheet that holds links is read, or else named; and files are found by their groups."""

import pandas as pd
import pytest

from layouts import (
    NODES,
    OTHER,
    ROLLS,
    TRUTH,
    adjacency,
    assert_read,
    edges,
    nominations,
    read,
    save,
    split,
    workbook,
)
from noisylinks import InputError, Links

ABOUT = pd.DataFrame({"Question": ["Whom do you visit?"], "Asked by": ["the teacher"]})
FRIENDS = [name for name in nominations() if name.startswith("friend")]


def narrow(nodes):
    return {k: rows.dropna(axis=1, how="all") for k, rows in split(nominations(nodes)).items()}


LAYOUTS = {
    "edge lists": (lambda nodes: split(edges(nodes), nodes), {}),
    "listed names": (narrow, {"names": FRIENDS}),
    "matrices": (lambda n: {k: adjacency(n, k).reset_index(names="id") for k in range(1, 7)}, {}),
}


@pytest.mark.parametrize(("parts", "keys"), LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize(("nodes", "name"), [(NODES, "District {}"), (ROLLS, "{}")])
def test_a_sheet_for_each_group(tmp_path, parts, keys, nodes, name):
    sheets = {name.format(group): table for group, table in parts(nodes).items()}
    book = workbook(tmp_path / "all.xlsx", {"About": ABOUT, "Pupils": nodes, **sheets})
    data = assert_read(Links(book, **keys), nodes)
    assert any("and not the sheets 'About', 'Pupils'" in note for note in data.notes)


def test_matrices_without_ids_in_sheets_named_after_groups(tmp_path):
    with pd.ExcelWriter(tmp_path / "all.xlsx") as book:
        for group in range(6, 0, -1):
            adjacency(group=group).to_excel(book, sheet_name=str(group), header=False, index=False)
    assert_read(tmp_path / "all.xlsx")
    fewer = read(tmp_path / "all.xlsx", NODES[:45])
    assert fewer.set_aside["tables of groups that are not in the fit in measure 1"] == 1


def test_sheets_of_waves_are_chosen_not_added(tmp_path):
    book = workbook(tmp_path / "waves.xlsx", {1: edges(), 2: edges(matrix=OTHER)})
    with pytest.raises(InputError, match="sheets '1', '2' both have links of one group"):
        read(book)
    assert_read(Links(book, where={"sheet": 2}), expected=OTHER)
    assert_read(Links(book, where={"sheet": [1, 2]}), expected=TRUTH | OTHER)
    with pytest.raises(InputError, match="no sheet '3', but '1', '2'"):
        read(Links(book, where={"sheet": 3}))
    marked = {1: edges().assign(wave=1), 2: edges(matrix=OTHER).assign(wave=2)}
    assert_read(Links(workbook(book, marked), where={"wave": 1}))
    with pytest.raises(InputError, match="is never '3'"):
        read(Links(book, where={"wave": 3}))


def test_a_rival_sheet_with_fewer_of_the_columns_draws_a_warning(tmp_path):
    book = workbook(tmp_path / "a.xlsx", {"pilot": nominations().iloc[:, :6], "all": nominations()})
    assert_read(Links(book, names=FRIENDS), warning="Only 'all' was read")


def test_a_table_may_stop_short_in_a_series_but_not_have_a_gap():
    parts = narrow(NODES)
    assert_read(Links(parts, names=FRIENDS))
    with pytest.raises(InputError, match="no column 'friend99'"):
        read(Links(parts, names=[*FRIENDS, "friend99"]))
    with pytest.raises(InputError, match="group 2 has no column 'friend2'"):
        read(Links(parts | {2: parts[2].drop(columns="friend2")}, names=FRIENDS))


def test_nodes_and_links_in_one_workbook(tmp_path):
    book = workbook(tmp_path / "all.xlsx", {"links": edges(), "nodes": NODES})
    assert_read(book, book)


@pytest.mark.parametrize("pattern", ["{school}_{room}", "{room}_{school}", "{school}{room}"])
def test_a_groups_name_may_hold_the_sign_that_separates_placeholders(tmp_path, pattern):
    def names(group):
        return {"school": f"S_{group // 2}", "room": f"7_{'ab'[group % 2]}"}

    nodes = ROLLS.join(pd.DataFrame(map(names, ROLLS["group"])))
    for group, table in split(edges(ROLLS)).items():
        save(table, tmp_path / f"{pattern.format(**names(group))}.csv")
    assert_read(tmp_path / f"{pattern}.csv", nodes, group=["school", "room"])


def test_a_name_that_fits_two_groups_is_refused(tmp_path):
    first = NODES["group"] < 4
    nodes = NODES.assign(
        a=first.map({True: "p_q", False: "p"}), b=first.map({True: "r", False: "q_r"})
    )
    save(edges(), tmp_path / "p_q_r.csv")
    with pytest.raises(InputError, match="fits the groups 'p / q_r', 'p_q / r'"):
        read(tmp_path / "{a}_{b}.csv", nodes, group=["a", "b"])


def test_a_table_whose_rows_are_of_another_group_than_its_name():
    parts = split(edges(ROLLS), keep=True)
    assert_read(parts | {1: parts[1].assign(group=2)}, ROLLS, warning="another group than")
