"""Old text and odd dates in Stata, SPSS and Parquet files."""

import pandas as pd
import pyarrow as pa
import pyreadstat
import pytest
from pyarrow import parquet

from layouts import NODES, OTHER, TRUTH, assert_read, edges, read, save
from noisylinks import InputError, Links


def named(stem):
    return NODES.assign(id=NODES["id"].map(f"{stem}{{}}".format))


def stored(ids, codec):
    """The text whose Latin-1 bytes are those of the ids in that code page."""
    return ids.map(lambda name: name.encode(codec).decode("latin-1"))


CODE_PAGES = [("Šárka", "cp1252", None), ("Даша", "cp1251", "cp1251"), ("Łucja", "utf-8", "cp1251")]


@pytest.mark.parametrize(("stem", "codec", "encoding"), CODE_PAGES)
@pytest.mark.parametrize("version", [114, 117])
@pytest.mark.parametrize("kind", [object, "category"])
def test_old_stata_text_is_decoded_like_a_csv(tmp_path, stem, codec, encoding, version, kind):
    nodes, path = named(stem), tmp_path / "old.dta"
    old = nodes.assign(id=stored(nodes["id"], codec).astype(kind))
    old.to_stata(path, version=version, write_index=False)
    data = assert_read(edges(nodes), path, encoding=encoding)
    assert any("read as Windows-1252" in note for note in data.notes) == (encoding is None)
    edges(old).to_stata(path, version=version, write_index=False)
    assert_read(path, nodes, encoding=encoding)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_a_code_page_in_a_file_that_claims_unicode(tmp_path, write):
    path = tmp_path / f"nodes.{write.__name__[-3:]}"
    write(named("QQQQ"), path)
    path.write_bytes(path.read_bytes().replace(b"QQQQ", "Даша".encode("cp1251")))
    assert_read(edges(named("Даша")), path, encoding="cp1251")
    assert any("Give its `encoding`" in said for said in read(edges(named("Даша")), path).warnings)
    with pytest.raises(InputError, match="encoding='cyrillic-1' is unknown"):
        read(edges(), path, encoding="cyrillic-1")


def test_columns_that_share_a_set_of_labels_with_any_name(tmp_path):
    names = dict(enumerate(named("é")["id"]))
    codes = edges(NODES.assign(id=NODES.index)).set_axis(["é", "ü"], axis=1)
    labels = dict.fromkeys(codes, names)
    codes.to_stata(tmp_path / "links.dta", version=118, value_labels=labels, write_index=False)
    assert_read(Links(tmp_path / "links.dta", source="é", target="ü"), named("é"))


@pytest.mark.parametrize(
    ("form", "values", "asked"),
    [("%ty", (2010, 2012), 2010), ("%td", (0, 1), "1960-01-01"), ("%td", (9e15, 1), 1)],
)
def test_waves_in_stata_dates(tmp_path, form, values, asked):
    waves = pd.concat([edges().assign(t=values[0]), edges(matrix=OTHER).assign(t=values[1])])
    pyreadstat.write_dta(waves, tmp_path / "waves.dta", variable_format={"t": form})
    expected = OTHER if asked == values[1] else TRUTH
    assert_read(Links(tmp_path / "waves.dta", where={"t": asked}), expected=expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", ["%tc", "%tC", "%td", "%tm", "%ty", "DATE11", "DATETIME20", "pq"])
def test_an_impossible_date_in_an_unused_column_blocks_nothing(tmp_path, form):
    suffix = ".dta" if "%" in form else ".pq" if form == "pq" else ".sav"
    for name, table in (("nodes", NODES), ("links", edges())):
        path = tmp_path / f"{name}{suffix}"
        if form == "pq":
            days = pa.array([2**30] * len(table), pa.int32()).cast(pa.date32())
            parquet.write_table(pa.table(table).append_column("when", days), path)
        else:
            write = pyreadstat.write_dta if suffix == ".dta" else pyreadstat.write_sav
            write(table.assign(when=1e18), path, variable_format={"when": form})
    assert_read(tmp_path / f"links{suffix}", tmp_path / f"nodes{suffix}")


@pytest.mark.parametrize(
    ("suffix", "remedy"),
    [(".rds", "as.numeric"), (".dta", "destring"), (".sav", "ALTER TYPE"), (".parquet", "a cast")],
)
def test_numbers_as_text_get_their_own_program_s_remedy(tmp_path, suffix, remedy):
    text = NODES.astype({"y": str})
    parts = {k: save(rows, tmp_path / f"{k}{suffix}") for k, rows in text.groupby("group")}
    for nodes in (save(text, tmp_path / f"nodes{suffix}"), parts):
        with pytest.raises(InputError, match=f"numbers as text. Convert it with .*{remedy}"):
            read(edges(), nodes)
