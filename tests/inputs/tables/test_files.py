"""Files as people save them give the answer of the clean tables, or a message that says why not."""

import gzip
import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import noisylinks
from noisylinks.inputs.limits import LIMITS
from noisylinks.inputs.tables import contents

FORMULA = "y ~ x1 + x2 + toilet"


@pytest.fixture(scope="module")
def tables(drawn):
    nodes = drawn.nodes.assign(
        toilet=drawn.nodes["kind"].map({"a": "None", "b": "Privé"}),
        x2=drawn.nodes["x2"].mask(drawn.nodes.index == 9),
        id=drawn.nodes["id"].map("é{}".format),
    )
    return [nodes, *(links.map("é{}".format) for links in drawn.links)]


@pytest.fixture(scope="module")
def clean(tables):
    return noisylinks.fit(FORMULA, tables[0], tables[1:], same="x1")


def fit_files(tables, folder, suffix, write, **options):
    paths = [folder / f"{name}{suffix}" for name in ("nodes", "go", "come")]
    for table, path in zip(tables, paths, strict=True):
        write(table, path)
    return noisylinks.fit(FORMULA, paths[0], paths[1:], same="x1", **options)


def text(edit=str, codec="utf-8", **options):
    def write(table, path):
        path.write_bytes(edit(table.to_csv(index=False, **options)).encode(codec))

    return write


def workbook(table, path):
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"About": ["a survey"]}).to_excel(book, sheet_name="Notes")
        table.rename(columns=str.upper).to_excel(book, sheet_name="Data", startrow=2, index=False)


def labelled_stata(table, path):
    labels = {"y": {0: "none"}} if "y" in table else None
    typed = table.astype({"toilet": "category"}) if "y" in table else table
    typed.to_stata(path, write_index=False, version=118, value_labels=labels)


def spss(table, path):
    import pyreadstat

    if "y" not in table:
        return pyreadstat.write_sav(table, path)
    coded = table.assign(toilet=1.0 + (table["toilet"] != "None"), x2=table["x2"].fillna(-9))
    labels = {"toilet": {1: "None", 2: "Privé"}, "x2": {-9: "refused"}}
    pyreadstat.write_sav(coded, path, variable_value_labels=labels, missing_ranges={"x2": [-9]})


def r_table(separator):
    def write(table, path):
        table.rename(index=str).to_csv(path, sep=separator, index_label=False, quoting=2)

    return write


def aligned(table):
    return table.to_string(index=False, float_format="{:.17g}".format)


def after_each_row(content):
    header, rows = content.split("\n", 1)
    return header + "\n" + rows.replace("\n", ",\n")


def zstd(table, path):
    path.write_bytes(pa.compress(table.to_csv(index=False).encode(), "zstd", asbytes=True))


FORMS = {
    "csv": (".csv", text()),
    "tsv": (".tsv", text(sep="\t")),
    "bom": (".csv", text(codec="utf-8-sig")),
    "utf-16": (".txt", text(codec="utf-16", sep="\t")),
    "utf-16 unmarked": (".csv", text(codec="utf-16-be")),
    "code page": (".csv", text(codec="cp1252")),
    "decomposed accents": (".csv", text(lambda t: t.replace("é", "e\u0301"))),
    "decimal commas": (".CSV", text(sep=";", decimal=",")),
    "quoted decimal commas": (".csv", text(decimal=",")),
    "crlf": (".csv", text(lineterminator="\r\n")),
    "cr": (".csv", text(lineterminator="\r")),
    "blank rows": (".csv", text(lambda t: t.replace("\n", "\n\n,,\n  \n,\n", 3))),
    "title": (".csv", text(lambda t: "Survey, wave 1; final\n\n" + t)),
    "no-break spaces": (".csv", text(lambda t: t.replace(",None", ",\u00a0None\u200b", 5))),
    "spaces": (".csv", text(lambda t: t.replace(",", " , "))),
    "spaces before quotes": (".csv", text(lambda t: t.replace(",", ", "), quoting=1)),
    "upper-case header": (".csv", text(lambda t: t[: t.index("\n")].upper() + t[t.index("\n") :])),
    "NA": (".csv", text(na_rep="NA")),
    "parquet": (".parquet", lambda table, path: table.to_parquet(path)),
    "stata": (".dta", labelled_stata),
    "excel": (".xlsx", workbook),
    "spss": (".sav", spss),
    "R's write.table": (".txt", r_table(" ")),
    "R's row names": (".tsv", r_table("\t")),
    "R's write.csv": (".csv", lambda table, path: table.to_csv(path, quoting=2)),
    "aligned columns": (".dat", lambda table, path: path.write_text(aligned(table), "utf-8")),
    "a delimiter after each row": (".csv", text(after_each_row)),
    **{
        kind: (f".csv.{kind}", lambda table, path: table.to_csv(path, index=False))
        for kind in ("gz", "bz2", "xz", "zip")
    },
    "zstd": (".csv.zst", zstd),
    "compressed Stata": (".dta.gz", labelled_stata),
}


@pytest.mark.parametrize(("suffix", "write"), FORMS.values(), ids=FORMS)
def test_same_answer(tables, clean, tmp_path, suffix, write):
    result = fit_files(tables, tmp_path, suffix, write)
    pd.testing.assert_series_equal(result.params, clean.params, rtol=1e-11)
    assert result.set_aside == clean.set_aside


def test_a_word_taken_as_missing_is_reported_and_can_be_kept(tables, clean, tmp_path):
    write = text(lambda t: t.replace("None", "NA"))
    kept = fit_files(tables, tmp_path, ".csv", write, missing=[])
    np.testing.assert_allclose(kept.params, clean.params)
    some = fit_files(tables, tmp_path, ".csv", text(lambda t: t.replace("None", "NA", 3)))
    assert any("'NA' in column 'toilet' was read as missing in 3 rows" in n for n in some.notes)


def test_a_group_called_na_is_pointed_out(tables, tmp_path):
    nodes = tables[0].assign(group=tables[0]["group"].astype(str).replace("3", "NA"))
    with pytest.warns(noisylinks.NoisyLinksWarning, match="'NA', which is taken as one group"):
        fit_files([nodes, *tables[1:]], tmp_path, ".csv", text())


@pytest.mark.parametrize("twin", ["ALUR", "Alur.", "\uff21lur"])
@pytest.mark.parametrize("role", ["group", "cluster"])
def test_a_group_or_cluster_spelt_in_two_ways_is_pointed_out(tables, tmp_path, role, twin):
    names = tables[0]["group"].map("g{}".format).replace({"g0": "Alur", "g1": twin})
    nodes = tables[0].assign(place=names)
    with pytest.warns(noisylinks.NoisyLinksWarning, match="'place' .* Spell each one way"):
        fit_files([nodes, *tables[1:]], tmp_path, ".csv", text(), **{role: "place"})


@pytest.mark.filterwarnings("error::noisylinks.NoisyLinksWarning")
def test_inner_spaces_of_any_kind_are_one(tables, clean, tmp_path):
    spaces = np.resize([" ", "\u00a0", "  ", "\t"], len(tables[0]))
    nodes = tables[0].assign(group="v" + pd.Series(spaces) + tables[0]["group"].astype(str))
    result = fit_files([nodes, *tables[1:]], tmp_path, ".csv", text())
    np.testing.assert_allclose(result.params, clean.params)


def test_another_code_page_is_named_as_the_cause(tables, clean, tmp_path):
    def write(table, path):
        text(lambda t: t.replace("é", "д"), "utf-8" if "y" in table else "cp1251")(table, path)

    with pytest.raises(noisylinks.InputError, match="go.csv is not UTF-8.*`encoding`"):
        fit_files(tables, tmp_path, ".csv", write)
    result = fit_files(tables, tmp_path, ".csv", write, encoding="cp1251")
    np.testing.assert_allclose(result.params, clean.params)


@pytest.mark.filterwarnings("ignore:The instruments are weak")
def test_an_ambiguous_decimal_mark_is_not_guessed(tables, tmp_path):
    nodes = tables[0].assign(y=tables[0]["y"].round().astype(int), x1=tables[0]["x1"].astype(int))
    rounded = [nodes.assign(x2=(nodes["x2"] + 5).round(3)), *tables[1:]]
    write = text(sep=";", float_format="%.3f")
    with pytest.raises(noisylinks.InputError, match="'x2' of .*nodes.csv is ambiguous"):
        fit_files(rounded, tmp_path, ".csv", write)
    point, comma = (fit_files(rounded, tmp_path, ".csv", write, decimal=mark) for mark in ".,")
    assert point.params["x2"] == pytest.approx(1000 * comma.params["x2"])
    assert point.params["x2"] == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize(
    ("suffix", "write", "message"),
    [
        (".csv", text(lambda t: ""), "nodes.csv is empty"),
        (".csv", text(lambda t: t.splitlines()[0]), "header but no rows"),
        (".csv", text(lambda t: t + "Total,12\n"), "the row 'Total,12' has 2"),
        (".csv", text(lambda t: t.replace(",kind,", ",x2,")), "2 columns named 'x2'"),
        (".csv", text(na_rep="unknown"), "'x2' .* has 'unknown' where a number is expected"),
        (".csv", text(float_format="$%.2f"), "'y' .* where a number is expected"),
        (".csv", text(lambda t: t.replace(",None\n", ',"None\n', 1)), "never closes"),
        (".csv", text(lambda t: t.replace(",None\n", ',"None\n', 2)), "never closes"),
        (".csv", text(lambda t: t.replace("id,", ",", 1)), 'row names, give id=""'),
        (".xlsx", text(), "nodes.xlsx cannot be read"),
        (".dta", text(), "nodes.dta cannot be read"),
        (".parquet", text(), "nodes.parquet cannot be read"),
        (".sav", text(), "nodes.sav cannot be read"),
        (".csv.gz", lambda t, path: path.write_bytes(b"\x1f\x8b" + bytes(9)), "cannot be read"),
        (".rds", text(), "nodes.rds cannot be read"),
        (".sas7bdat", text(), "unknown kind"),
    ],
)
@pytest.mark.filterwarnings("ignore:overflow")
def test_unreadable_files(tables, tmp_path, suffix, write, message):
    with pytest.raises(noisylinks.InputError, match=message):
        fit_files(tables, tmp_path, suffix, write)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_standard_input_and_open_files(tables, clean, monkeypatch, pack):
    nodes, *links = (table.to_csv(index=False) for table in tables)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pack(nodes.encode()))))
    result = noisylinks.fit(FORMULA, "-", [io.StringIO(each) for each in links], same="x1")
    np.testing.assert_allclose(result.params, clean.params)


def test_ids_in_the_row_names(tables, clean, tmp_path):
    tables[0].set_index("id").to_csv(
        tmp_path / "nodes.txt", sep=" ", index_label=False, na_rep="NA"
    )
    result = noisylinks.fit(FORMULA, tmp_path / "nodes.txt", tables[1:], same="x1", id="")
    np.testing.assert_allclose(result.params, clean.params)


def test_a_cell_too_many_in_every_row_is_not_always_a_row_name(tables, tmp_path):
    (tmp_path / "go.csv").write_text(tables[1].assign(w=1).to_csv(index=False).replace(",w", ""))
    with pytest.raises(noisylinks.InputError, match="has 2 columns, but the row"):
        noisylinks.fit(FORMULA, tables[0], [tmp_path / "go.csv", tables[2]], same="x1")


@pytest.mark.parametrize("suffix", [".csv.gz", ".csv.xz", ".zip", ".parquet", ".xlsx"])
def test_the_size_limit_holds_for_what_a_file_unpacks_to(tables, tmp_path, monkeypatch, suffix):
    path = tmp_path / f"nodes{suffix}"
    same_rows = pd.DataFrame(1, range(1000 if suffix == ".xlsx" else 50_000), ["id", "y"])
    writers = {".parquet": same_rows.to_parquet, ".xlsx": same_rows.to_excel}
    writers.get(suffix, same_rows.to_csv)(path, index=False)
    monkeypatch.setitem(LIMITS, "bytes in a file", 50_000)
    with pytest.raises(noisylinks.InputError, match="unpacked, has .* beyond the limit"):
        noisylinks.fit(FORMULA, path, tables[1:], same="x1")


def test_a_large_compressed_file_is_measured_and_then_read(tables, clean, tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "_TRUSTED", 100)
    result = fit_files(tables, tmp_path, *FORMS["gz"])
    np.testing.assert_allclose(result.params, clean.params)


def test_an_archive_of_several_files_is_not_guessed_at(tables, tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("a.csv", "b.csv"):
            archive.writestr(name, tables[0].to_csv())
    with pytest.raises(noisylinks.InputError, match="holds 2 files, 'a.csv', 'b.csv'"):
        noisylinks.fit(FORMULA, tmp_path / "all.zip", tables[1:], same="x1")
