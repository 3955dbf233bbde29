"""In a study file, names and codes stay as they were typed."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import noisylinks
from noisylinks.study.file import Study, StudySpec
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
