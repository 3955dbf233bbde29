"""Titles above a header, Qualtrics' rows below it, and line breaks within it."""

import io

import pandas as pd
import pytest

from layouts import (
    NAMED,
    NODES,
    adjacency,
    assert_read,
    edges,
    nominations,
    pairs,
    qualtrics,
    read,
    save,
)
from noisylinks import Links

MEASURES = {
    "edge list": (edges(), {}),
    "pairs": (pairs("tie"), {"link": "tie"}),
    "nominations": (nominations().convert_dtypes(), {"names": "friend*"}),
    "matrix": (adjacency().rename(columns="Q1_{}".format).reset_index(names="id"), {}),
}


@pytest.mark.parametrize(("table", "keys"), MEASURES.values(), ids=MEASURES)
@pytest.mark.parametrize("form", [".csv", ".xlsx", ".parquet", "frame", "utf-16"])
def test_qualtrics_rows_are_skipped_in_any_table(tmp_path, table, keys, form):
    def exported(name, plain):
        export = qualtrics(plain, import_ids=form != ".xlsx")
        if form == "frame":
            return pd.read_csv(io.StringIO(export.to_csv(index=False)))
        if form == "utf-16":
            return io.BytesIO(export.to_csv(index=False, sep="\t").encode("utf-16"))
        return save(export, tmp_path / f"{name}{form}")

    data = assert_read(Links(exported("links", table), **keys), exported("nodes", NODES))
    assert sum("Qualtrics" in note for note in data.notes) == 2
    assert data.listed == len(NODES)
    assert not any(count for what, count in data.set_aside.items() if "measure" in what)


def test_blank_rows_among_those_of_qualtrics():
    text = qualtrics(NODES).to_csv(index=False).replace("Date\n", "Date\n  \n")
    assert_read(edges(), io.StringIO(text))


@pytest.mark.parametrize("title", ["", 'The "long form\n', '"Unclosed\n', '"Two\nlines",,\n'])
@pytest.mark.parametrize("sep", ",;\t")
def test_a_quoted_name_may_hold_line_breaks(title, sep):
    def text(table):
        table = table.assign(**{'Any "other"\r\ncomments,\n' * 40: "no"}).iloc[:, ::-1]
        return io.StringIO(title + table.to_csv(index=False, sep=sep))

    assert_read(text(edges()), text(NODES))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_rows_above_the_header_are_counted(tmp_path, suffix):
    def with_header_after(count):
        rows = [*NODES.to_numpy(object)[:count], list(NODES), *NODES.to_numpy(object)]
        table = pd.DataFrame(rows[1:], columns=rows[0])
        return save(table, tmp_path / f"nodes{suffix}")

    assert any("the row above" in note for note in assert_read(edges(), with_header_after(1)).notes)
    assert_read(edges(), with_header_after(9), warning="the 9 rows above the header")


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".parquet"])
@pytest.mark.parametrize(
    "own",
    [
        {"StartDate": ("Anfangsdatum", "2020-01-01"), "ResponseId": ("Antwort-ID", "R_a")},
        {"RecordedDate": ("Date d'enregistrement", "01/02/2020 10:00")},
        {"ResponseId": ("回答ID", "R_1x")},
    ],
)
def test_the_row_of_questions_in_any_language(tmp_path, suffix, own):
    def exported(name, plain):
        export = qualtrics(plain, import_ids=False).drop(columns="StartDate")
        for column, (question, answer) in own.items():
            export[column] = [question, *[answer] * len(plain)]
        return save(export, tmp_path / f"{name}{suffix}")

    data = assert_read(exported("links", edges()), exported("nodes", NODES))
    assert sum("Qualtrics" in note for note in data.notes) == 2


@pytest.mark.parametrize("nodes", [NODES, NAMED], ids=["numbers", "text"])
def test_a_response_without_its_date_is_no_row_of_questions(nodes):
    def undated(table):
        return table.assign(StartDate=["unknown", *["2020-01-01"] * (len(table) - 1)])

    data = read(undated(edges(nodes)), undated(nodes))
    assert (data.listed, data.sample.measures[0].nnz) == (len(nodes), len(edges()))
