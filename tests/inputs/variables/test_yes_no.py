"""Every role that takes yes or no reads the same codings."""

import numpy as np
import pandas as pd
import pytest

from layouts import NODES, ROLLS, adjacency, assert_read, checkboxes, edges, pairs, read
from noisylinks import InputError, Links
from noisylinks.inputs.assemble import assemble
from noisylinks.options.fit import Options
from surveyed import saved

CHOSEN = NODES.index % 4 > 0
WORDS = [("No", "YES"), ("n", "y"), ("Unchecked", "Checked"), ("Not selected", "Selected")]
CODINGS = [
    *((pair, None) for pair in [(0, 1), (False, True), ("2. No", "1. Yes"), *WORDS]),
    ((2, 1), {1: "Yes", 2: "No"}),
    ((1, 0), {0: "[0] yes", 1: "[1] no"}),
    ((5, 1), {5: "no"}),
    ((0, 1), {0: "M", 1: "F"}),
]


@pytest.mark.parametrize(("codes", "labels"), CODINGS)
def test_each_role(tmp_path, codes, labels):
    def stored(table, columns):
        coded = table.assign(
            **{c: table[c].astype(int).map(dict(enumerate(codes))) for c in columns}
        )
        return saved(coded, tmp_path, ".dta" if labels else ".csv", dict.fromkeys(columns, labels))

    nodes = stored(NODES.assign(flag=CHOSEN), ["flag"])
    sample = read(edges(), nodes, subset="flag", respondent="flag", missing=[0, 2]).sample
    np.testing.assert_array_equal([sample.rows, sample.asked], [CHOSEN, CHOSEN])
    assert_read(Links(stored(pairs("tie"), ["tie"]), link="tie"), missing=[0])
    assert_read(Links(stored(pairs("tie"), ["tie"]), where={"tie": "yes"}))
    matrix = adjacency().add_prefix("v")
    assert_read(stored(matrix.reset_index(names="id"), list(matrix)))


def test_each_column_of_a_matrix_has_its_own_labels(tmp_path):
    matrix = adjacency().add_prefix("v").reset_index(names="id")
    flipped = matrix.assign(v102=1 - matrix["v102"])
    assert_read(saved(flipped, tmp_path, ".dta", {"v102": {0: "Yes", 1: "No"}}))


def test_a_missing_code_erases_no_answer_of_a_variable():
    nodes = NODES.assign(y=CHOSEN * 1, x=NODES.index % 2, age=NODES.index % 9)
    data = assemble("y ~ x + age", nodes, edges(), Options(missing=[0]))
    np.testing.assert_array_equal(data.sample.y, CHOSEN)
    assert data.variables.isna().sum().to_dict() == {"x": 0, "age": 6}


def test_an_outcome_whose_no_is_2(tmp_path):
    path = saved(NODES.assign(y=2 - CHOSEN), tmp_path, ".dta", {"y": {1: "Yes", 2: "No"}})
    assert any("codes 'Yes' as 1 and 'No' as 2" in said for said in read(edges(), path).warnings)
    compared = assemble("I(y == 1) ~ x", path, edges(), Options())
    np.testing.assert_array_equal(compared.sample.y, CHOSEN)
    assert not compared.warnings


@pytest.mark.parametrize(("cell", "seen"), [(2, "'2'"), (None, "a gap")])
def test_a_flag_that_is_neither(cell, seen):
    with pytest.raises(InputError, match=f"It has {seen}"):
        read(edges(), NODES.assign(flag=pd.Series([cell, *CHOSEN[1:] * 1])), subset="flag")


@pytest.mark.parametrize(
    "marks", [("Não", "Sim"), ("No", "Sí"), ("Non", "Oui"), ("FALSCH", "WAHR")]
)
def test_answers_in_other_languages(marks):
    assert_read(Links(names="friend*"), ROLLS.join(checkboxes(marks=marks)))
    answers = ROLLS.assign(y=[marks[k % 2] for k in ROLLS.index])
    assert read(edges(ROLLS), answers).sample.y.tolist() == [k % 2 for k in ROLLS.index]
