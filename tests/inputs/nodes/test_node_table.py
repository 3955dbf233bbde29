"""A node table in a file, a sheet or a DataFrame for each group is that of one table."""

import numpy as np
import pandas as pd
import pytest

from layouts import NODES, ROLLS, assert_read, edges, nominations, read, save, split, workbook
from noisylinks import InputError, Links
from noisylinks.inputs.assemble import assemble
from noisylinks.inputs.limits import LIMITS
from noisylinks.options.fit import Options


def files(folder, parts, suffix=".csv"):
    for group, table in parts.items():
        save(table, folder / f"class_{group}{suffix}")
    return folder / f"class_{{group}}{suffix}"


@pytest.mark.parametrize("nodes", [NODES, ROLLS], ids=["unique ids", "ids that repeat"])
@pytest.mark.parametrize("keep", [True, False], ids=["with the column", "without"])
@pytest.mark.parametrize("form", [".csv", ".dta", ".xlsx", "sheets", "dict"])
def test_a_table_for_each_group(tmp_path, nodes, keep, form):
    parts = split(nominations(nodes), keep=keep)
    parts = {group: table.dropna(axis=1, how="all") for group, table in parts.items()}
    if form == "sheets":
        parts = workbook(tmp_path / "all.xlsx", {"About": pd.DataFrame({"a": [1]}), **parts})
    elif form != "dict":
        parts = files(tmp_path, parts, form)
    assert list(map(str, assert_read(edges(nodes), parts).group_names)) == [*"123456"]
    assert_read(Links(names="friend*"), parts)


def variable(nodes, formula="y ~ x", **options):
    return assemble(formula, nodes, edges(), Options(**options)).variables["x"]


def test_each_file_stores_a_column_in_its_own_way(tmp_path):
    x = NODES["x"].where(NODES["group"] > 2, NODES["x"].round()).mask(NODES["group"] == 3)
    x[40] = np.nan
    for group, table in split(NODES.assign(x=x)).items():
        how = {1: {"float_format": "%.17g"}, 5: {"na_rep": "NA"}}.get(group, {})
        table.to_csv(tmp_path / f"{group}.csv", index=False, **how)
    np.testing.assert_array_equal(variable(tmp_path / "{group}.csv"), x)


@pytest.mark.parametrize("suffix", [".dta", ".parquet"])
def test_each_file_codes_a_category_by_itself(tmp_path, suffix):
    words = pd.Series([*"abcd"] * 14)[: len(NODES)].mask(NODES.index < 9, "d")
    parts = {k: part.astype({"x": "category"}) for k, part in split(NODES.assign(x=words)).items()}
    assert list(variable(files(tmp_path, parts, suffix))) == list(words)


def test_what_contradicts_a_files_name_or_cannot_be_told_from_it(tmp_path):
    parts = split(NODES, keep=True)
    pattern = files(tmp_path, parts | {1: parts[2], 2: parts[1]})
    assert_read(edges(), pattern, warning="class_1.csv has values of 'group' that its name")
    for group, table in split(NODES).items():
        save(table, tmp_path / f"S{group}_7_a.txt")
    pattern = tmp_path / "{school}_{room}.txt"
    assert_read(edges(), pattern, group=["school", "room"], warning="school 'S1', room '7_a'")


def test_errors_name_the_file(tmp_path, monkeypatch):
    parts = split(NODES)
    with pytest.raises(InputError, match="class_4.csv has no column 'x'"):
        read(edges(), files(tmp_path, parts | {4: parts[4].drop(columns="x")}))
    with pytest.raises(InputError, match="sheet '1' has no column 'w'"):
        read(edges(), workbook(tmp_path / "all.xlsx", parts), same="w")
    with pytest.raises(InputError, match="no file like"):
        read(edges(), tmp_path / "room_{group}.csv")
    monkeypatch.setitem(LIMITS, "nodes", 20)
    with pytest.raises(InputError, match="27 nodes, beyond the limit"):
        read(edges(), parts)


def test_a_sheet_that_lacks_a_column_is_named(tmp_path):
    parts = split(NODES, keep=True)
    book = workbook(tmp_path / "all.xlsx", parts | {6: parts[6].rename(columns={"x": "z"})})
    data = read(edges()[:30], book)
    assert any(
        "the sheet '6' looks like a part" in said and "'x'" in said for said in data.warnings
    )


def test_sheets_of_waves_and_a_misspelt_group_are_refused(tmp_path):
    book = workbook(tmp_path / "waves.xlsx", {"spring": NODES, "autumn": NODES})
    with pytest.raises(InputError, match="sheets 'spring', 'autumn'.* has duplicate ids"):
        read(edges(), book)
    with pytest.raises(InputError, match="no column 'groups'; the nearest is 'group'"):
        read(edges(), book, group="groups")
    links = workbook(tmp_path / "links.xlsx", {"spring": edges(), "autumn": edges()})
    assert len(read(links, book, group=["group", "sheet"]).group_names) == 12


def test_a_row_of_totals_in_a_groups_sheet(tmp_path):
    parts = split(NODES)
    parts[1] = pd.concat([parts[1], pd.DataFrame({"id": ["Total"], "y": 9.0, "x": 9.0})])
    warnings = read(edges(), workbook(tmp_path / "all.xlsx", parts)).warnings
    assert any("'Total', which counts as a node" in said for said in warnings)
