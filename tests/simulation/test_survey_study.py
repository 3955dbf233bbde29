"""The survey designs of the validation study."""

import pandas as pd
import pytest

from noisylinks import InputError
from noisylinks.simulation.design import Sharding
from noisylinks.simulation.validation.config import Validation
from noisylinks.simulation.validation.replications import run_trials, summarise_trials
from noisylinks.simulation.validation.surveys import Surveys
from project import shipped

STUDY = shipped()["validation"]
SURVEYS = STUDY["surveys"]


def only(*names, **changes):
    cases = {name: SURVEYS["cases"][name] for name in names}
    return SURVEYS | {"cases": cases, "models": {"sum": {}}, "clean": {}} | changes


def summary_of(keys, replications):
    trials = Surveys.model_validate(keys).trials()
    records = run_trials(trials, Sharding(seed=1, replications=replications, shards=1), 0)
    return summarise_trials(pd.DataFrame(records), trials)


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
