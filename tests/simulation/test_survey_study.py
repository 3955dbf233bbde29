"""The survey designs of the validation study, from the config to the tables."""

import json

import pandas as pd
import pytest

from noisylinks import InputError
from noisylinks.pipeline.steps import validate, validation
from noisylinks.simulation.design import Sharding, Surveys, Validation
from noisylinks.simulation.surveys import summarise_surveys, survey_shard
from project import shipped

STUDY = shipped()["validation"]
SURVEYS = STUDY["surveys"]


def only(*names, **changes):
    cases = {name: SURVEYS["cases"][name] for name in names}
    return SURVEYS | {"cases": cases, "models": {"sum": {}}, "clean": {}} | changes


def summary_of(keys, replications):
    surveys = Surveys.model_validate(keys)
    records = survey_shard(surveys, Sharding(seed=1, replications=replications, shards=1), 0)
    return summarise_surveys(pd.DataFrame(records), surveys)


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("not_asked_two", "non_response"),
        ("four_questions", "same_respondent"),
        ("no_outcome_one", "lost_links"),
        ("all_at_once", "cap"),
    ],
)
def test_declaring_removes_the_bias_and_the_warning(name, warning):
    declared, undeclared = summary_of(only(name), 8).to_dict("records")
    assert abs(undeclared["bias"]) > 0.1 * 0.05 > abs(declared["bias"])
    assert (undeclared[f"warned_{warning}"], declared[f"warned_{warning}"]) == (1, 0)


def test_a_sample_without_an_estimate_is_counted():
    keys = only("partly_mutual", design={"groups": 3, "size": 4})
    assert summary_of(keys, 3)["failed"].tolist() == [3]


def test_the_steps_write_a_line_for_each_fit(tmp_path):
    surveys = only("cap_4", "partly_mutual", clean={"two": SURVEYS["clean"]["two"]})
    study = STUDY | {"replications": 2, "shards": 1, "draws": 50, "surveys": surveys}
    study |= {"cases": {"a": {"title": "A"}}, "points": STUDY["points"][:1]}
    sharding = Validation.model_validate(study).survey_sharding().model_dump()
    validate.run(study, 0, tmp_path / "case")
    validate.run(sharding, 0, tmp_path / "surveys", surveys)
    lists = {
        "record_files": ["case"],
        "survey_files": ["surveys"],
        "figure_files": ["a.pdf", "a.svg"],
        "survey_result_files": ["b.csv", "b.pdf", "b.svg"],
        "table_files": ["a.tex", "b.tex", "c.tex"],
    }
    paths = {key: [tmp_path / name for name in names] for key, names in lists.items()}
    paths |= {key: tmp_path / key for key in ("summary", "made_from", "document", "layout")}
    validation.run(study, "stamp", **paths)
    lines = pd.read_csv(tmp_path / "b.csv").set_index(["case", "estimator"])
    assert lines["replications"].tolist() == [2] * 4
    assert list(json.loads(paths["layout"].read_text())) == ["validation", "surveys", "warnings"]
    bias = lines["bias"]["cap_4", "undeclared"] / 0.05
    assert f"Cap of 4 names & {100 * bias:.1f} &" in (tmp_path / "b.tex").read_text()
    assert "Two measures &" in (tmp_path / "c.tex").read_text()


def test_a_config_from_before_the_survey_designs_is_valid():
    assert Validation.model_validate({k: v for k, v in STUDY.items() if k != "surveys"}).designs()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cases": {"a": {"title": "A", "declare": {"caps": 3}}}}, "the nearest is 'cap'"),
        ({"cases": {"a": {"title": "A", "design": {"cap": 0}}}}, "the design of `a sum`"),
        ({"models": {"clean": {}}}, "no model may be named"),
        ({"replications": 10**12}, "surveys.replications"),
    ],
)
def test_a_bad_survey_is_refused_before_any_work(changes, message):
    with pytest.raises(InputError, match=message):
        Validation.checked(STUDY | {"surveys": SURVEYS | changes}, "The config")
