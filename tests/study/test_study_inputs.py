"""A study reads what `fit` reads, and its names and codes stay as they were typed."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

import noisylinks
from noisylinks.cli import main
from noisylinks.errors import ConfigError
from noisylinks.study.file import Study, StudySpec
from noisylinks.study.preflight import check_columns
from noisylinks.study.user_case import UserCase

HEAD = "nodes: nodes.csv\nformula: y ~ x1 + x2\nmethod: naive\n"


@pytest.fixture(autouse=True)
def files(drawn, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    drawn.nodes.to_csv("nodes.csv", index=False)
    drawn.links[0].to_csv("go.csv", index=False)


def specs(text):
    Path("s.yaml").write_text(HEAD + text)
    return Study.read(Path("s.yaml")).specs


def assert_fits_the_first_measure(text, drawn):
    sent = StudySpec.model_validate_json(specs(text)["main"].model_dump_json())  # as to a job
    expected = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links[0], method="naive")
    np.testing.assert_allclose(UserCase(sent, Path.cwd()).main.params, expected.params)


@pytest.mark.parametrize(
    ("typed", "meant", "other"),
    [
        ("010", "010", "008"),
        ("1:30", "1:30", "90"),
        ("NO", "NO", "False"),
        ("on", "on", "True"),
        ("1.10", "1.10", "1.1"),
        ("1_2", "1_2", "12"),
        ("0x1F", "0x1F", "31"),
        ("[010]", "010", "8"),
        ("2020-13-45", "2020-13-45", "x"),
        ("007", 7, 8),
        ("1.50", 1.5, 2.5),
        ("true", "TRUE", "FALSE"),
        ("2020-01-31", "2020-01-31", "2020-02-01"),
    ],
)
def test_where_takes_the_rows_that_were_meant(drawn, typed, meant, other):
    pairs = pd.concat([drawn.links[0].assign(no=meant), drawn.links[1].assign(no=other)])
    pairs.to_csv("pairs.csv", index=False)
    assert_fits_the_first_measure(f"links: {{file: pairs.csv, where: {{no: {typed}}}}}", drawn)


def test_a_group_keeps_its_file(drawn):
    nodes, links = drawn.nodes, drawn.links[0]
    nodes.assign(group=nodes["group"].map("{:03}".format)).to_csv("nodes.csv", index=False)
    of_group = links.groupby(links["source"].map(nodes.set_index("id")["group"]))
    for group, rows in of_group:
        rows.to_csv(f"{group}.csv", index=False)
    by_group = ", ".join(f"{group:03}: {group}.csv" for group, _ in of_group)
    assert_fits_the_first_measure(f"links: {{file: {{{by_group}}}}}", drawn)


def test_each_key_has_its_own_type_whatever_a_specification_is_called():
    found = specs("""
title: 2020
links: [{file: go.csv, nobody: [010, NO, 99, 1.10], where: {wave: [1, 2]}, reverse: yes}]
missing: [NULL, -99, 9_999, 1:30, off]
labels: {2019: NO, title: 1.10}
cluster: 007
specs:
  missing: {cluster: null, fixed_effects: no, draws: 0100}
  labels: {small_sample: true, form: 1}
""")
    main, (measure,) = found["main"], found["main"].measures
    assert (main.title, main.cluster) == ("2020", "007")
    assert main.labels == {"2019": "NO", "title": "1.10"}
    assert main.missing == ["NULL", -99, 9999, "1:30", "off"]
    assert (measure.nobody, measure.reverse) == (["010", "NO", 99, "1.10"], True)
    assert main.measure_names == ["go [1, 2]"]  # frozen cells are under this name
    other = found["missing"]
    assert (other.cluster, other.fixed_effects, other.draws) == (None, False, 100)
    assert (found["labels"].small_sample, found["labels"].form) == (True, 1)


def test_yes_still_finds_the_rows_that_are_true(drawn):
    pairs = pd.concat([drawn.links[0].assign(tie=True), drawn.links[1].assign(tie=False)])
    pairs.to_csv("pairs.csv", index=False)
    assert_fits_the_first_measure("links: {file: pairs.csv, where: {tie: yes}}", drawn)


def write_by_group(drawn):
    by_group = {g: rows.drop(columns="group") for g, rows in drawn.nodes.groupby("group")}
    with pd.ExcelWriter("book.xlsx") as book:
        for group, rows in by_group.items():
            rows.to_csv(f"class_{group}.csv", index=False)
            rows.to_excel(book, sheet_name=str(group), index=False)
    rdata.write_rds("nodes.rds", drawn.nodes[["id", "group", "y", "x1", "x2"]])


EACH_CLASS = {group: f"class_{group}.csv" for group in range(30)}


@pytest.mark.parametrize(
    ("nodes", "read"),
    [
        ("class_{group}.csv", EACH_CLASS.values()),
        (EACH_CLASS, EACH_CLASS.values()),
        ("book.xlsx", ["book.xlsx"]),
        ("nodes.rds", ["nodes.rds"]),
    ],
)
def test_any_node_table_is_hashed_checked_and_fitted(drawn, nodes, read, monkeypatch, tmp_path):
    write_by_group(drawn)
    keys = f"nodes: {nodes}\nlinks: go.csv\nmethod: naive\nformula: y ~ x1 + x2"
    Path("s.yaml").write_text(keys)
    Path("bad.yaml").write_text(keys + " + x3")
    monkeypatch.chdir(tmp_path.parent)
    study = Study.read(tmp_path / "s.yaml")
    assert study.hashes("main").keys() == {*read, "go.csv"}
    check_columns(study)
    with pytest.raises(ConfigError, match="no column 'x3'"):
        check_columns(Study.read(tmp_path / "bad.yaml"))
    expected = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links[0], method="naive")
    np.testing.assert_allclose(UserCase(study.specs["main"], tmp_path).main.params, expected.params)


def test_no_groups_file_is_overwritten_or_silently_absent(drawn, capsys):
    write_by_group(drawn)
    flags = ["--links", "go.csv", "--formula", "y ~ x1", "--output", "class_7.csv"]
    assert main(["fit", "class_{group}.csv", *flags]) == 2
    assert "is one of the inputs" in capsys.readouterr().err
    with pytest.raises(ConfigError, match="key `nodes`: there is no file room_{group}.csv"):
        specs("links: go.csv\nspecs: {b: {nodes: 'room_{group}.csv'}}")
