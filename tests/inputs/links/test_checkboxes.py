"""Sets of checkboxes, and patterns that take more than was meant."""

import numpy as np
import pandas as pd
import pytest

from layouts import (
    NODES,
    OTHER,
    ROLLS,
    TRUTH,
    assert_read,
    checkboxes,
    in_one_cell,
    nominations,
    read,
    save,
)
from noisylinks import InputError, Links

WORDS = ROLLS.assign(id=ROLLS["id"].map(lambda k: f"Ann-{'abcdefghij'[k]}"))
TOOLS = {
    "REDCap": ("{}___{{}}", (0, 1)),
    "REDCap's labels": ("Who is your {}? (choice={{}})", ("Unchecked", "Checked")),
    "Kobo": ("part1/{}/{{}}", (False, True)),
    "Qualtrics": ("{}2_{{}}", (np.nan, 1)),
    "LimeSurvey": ("{}[{{}}]", ("", "Y")),
}


@pytest.mark.parametrize("nodes", [ROLLS, NODES, WORDS], ids=["rolls", "unique", "words"])
@pytest.mark.parametrize(("title", "marks"), TOOLS.values(), ids=TOOLS)
def test_one_set_needs_no_key_and_two_need_names(tmp_path, nodes, title, marks):
    friends = checkboxes(nodes, title.format("friend"), marks)
    export = pd.concat([nodes.assign(girl=NODES.index % 2), friends], axis=1)
    assert assert_read(export, nodes).set_aside["links to unknown nodes in measure 1"] == 0
    both = export.join(checkboxes(nodes, title.format("help"), marks, OTHER))
    path = save(both, tmp_path / "export.csv")
    with pytest.raises(InputError, match="several sets of checkboxes.*friend.*help.*`names`"):
        read(path, nodes)
    assert_read(Links(names=title.format("friend").format("*")), path)
    assert_read(Links(names=list(friends)), path)
    assert_read(
        Links(names=title.format("*").format("*").replace("*2_", "*[dp]2_")),
        path,
        TRUTH | OTHER,
        warning="also takes",
    )


def test_redcap_rewrites_the_signs_in_an_id():
    boxes = checkboxes(WORDS).rename(columns=lambda name: name.lower().replace("-", "_"))
    assert_read(Links(names="friend___*"), WORDS.join(boxes))


def test_kobo_has_the_answer_in_one_cell_too():
    export = in_one_cell(ROLLS).join(checkboxes(title="friends/{}"))
    data = assert_read(Links(names="friends*"), export)
    assert data.set_aside["repeated links in measure 1"] == 0
    assert_read(Links(names="friends"), export)


def test_a_code_among_the_ticks_is_not_taken_for_a_name():
    export = ROLLS.join(checkboxes(marks=(2, 1)))
    with pytest.raises(InputError, match="such as '2'.*`nobody`"):
        read(Links(names="friend*"), export)
    assert_read(Links(names="friend*", nobody=2), export)


def test_boxes_of_another_kind_of_question_are_pointed_out():
    race = pd.DataFrame({f"race___{k}": (ROLLS.index % 4 == k) * 1 for k in (1, 2, 3)})
    assert_read(ROLLS.join(race).join(checkboxes()), ROLLS, warning="'race___*' were not read")
    assert any("stand for only 3 nodes" in said for said in read(ROLLS.join(race), ROLLS).warnings)


def test_ratings_of_each_classmate_are_not_names():
    ratings = pd.DataFrame(np.random.default_rng(0).integers(1, 6, (len(ROLLS), 9))).add_prefix("q")
    warnings = read(Links(names="q*"), ROLLS.join(ratings)).warnings
    assert any("If the cells are ratings" in said for said in warnings)


@pytest.mark.parametrize(
    ("ours", "others"),
    [
        ("friend{}", "friend_close{}"),
        ("friend{}_id", "friend{}_age"),
        ("friend1_{}", "friend2_{}"),
        ("friend{}", "friend_count"),
        ("friend_{letter}", "friend_close_{letter}"),
        ("friend{letter}", "friends_n"),
    ],
)
def test_a_pattern_that_takes_two_stems(ours, others):
    names = nominations().filter(like="friend")

    def titled(form):
        return {form.format(k, letter=chr(97 + k)): names[name] for k, name in enumerate(names)}

    assert_read(Links(names="friend*"), NODES.assign(**titled(ours)))
    both = NODES.assign(**titled(ours), **titled(others))
    assert_read(Links(names="friend*"), both, warning=f"also takes {next(iter(titled(others)))!r}")
    assert_read(Links(names=[*titled(ours), *titled(others)]), both)


def test_waves_and_a_box_for_nobody_are_pointed_out():
    export = ROLLS.join(checkboxes())
    waves = pd.concat([export.assign(wave=1), export.assign(wave=2)])
    assert_read(waves, ROLLS, warning="If they are waves")
    assert_read(Links(waves, where={"wave": 1}), ROLLS)
    export["friend___none"] = (export.index == 4) * 1
    assert_read(Links(names="friend*"), export, warning="'none' counts as a name")
    assert_read(Links(names="friend*", nobody="none"), export)


def test_an_empty_column_of_names_in_a_section_of_kobo_is_no_box():
    form = in_one_cell().rename(columns={"friends": "net/friends"}).assign(**{"net/more": np.nan})
    assert_read(Links(names=["net/friends", "net/more"]), form)


@pytest.mark.parametrize("nodes", [ROLLS, NODES, WORDS], ids=["rolls", "unique", "words"])
@pytest.mark.parametrize(
    "title", ["Q5_{}_{}", "{}_Q{}", "Q5#1_{}_{}", "Q5[{}_{}]", "class/{}/knows{}", "{} - Part {}?"]
)
def test_the_id_may_lie_inside_the_name(nodes, title):
    first, second = (title.format("{}", k) for k in (1, 2))
    export = nodes.join(checkboxes(nodes, first))
    assert_read(export, nodes)
    both = export.join(checkboxes(nodes, second, matrix=OTHER))
    assert_read(Links(names=first.format("*")), both)
    assert_read(Links(names=second.format("*")), both, OTHER)
    assert_read(Links(names=title.format("*", "?")), both, TRUTH | OTHER, warning="also takes")
    with pytest.raises(InputError, match="several sets") as refusal:
        read(both, nodes)
    assert all(repr(each.format("*")) in str(refusal.value) for each in (first, second))


@pytest.mark.parametrize("code", [9, 99])
@pytest.mark.parametrize(
    ("title", "minus"),
    [("q_{}", "_"), ("q_{}", "-"), ("q_{}", "."), ("q___{}", "_"), ("q/{}", "-"), ("q_{}_1", "_")],
)
def test_a_negative_choice_is_no_node(title, minus, code):
    export = ROLLS.join(checkboxes(title=title))
    export[title.format(f"{minus}{code}")] = (export.index % 7 == 0) * 1
    for keys in ({"names": "q*"}, {}):
        assert_read(Links(export, **keys), ROLLS, warning=f"'-{code}' counts as a name")
        assert_read(Links(export, nobody=-code, **keys), ROLLS)


def test_a_choice_inside_the_name_that_is_no_id():
    export = ROLLS.join(checkboxes(title="q_{}_1")).assign(q_77_1=(ROLLS.index == 4) * 1)
    data = assert_read(Links(names="q_*"), export)
    assert data.set_aside["links to unknown nodes in measure 1"] == 1
