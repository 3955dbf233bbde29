"""The simulator, quick versions of the validation study, and the sharding."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from noisylinks import Design, InputError, simulate
from noisylinks.simulation import table1
from noisylinks.simulation.design import Table1
from noisylinks.simulation.shards import run_shard
from noisylinks.simulation.validation import estimators
from noisylinks.simulation.validation.config import Validation
from project import shipped

CASES = shipped()["validation"]["cases"]


def test_the_draw_has_the_rates_and_the_model_of_its_design():
    drawn = simulate(groups=300, contextual=(0.0, 0.3), rate_spread=0.5, network="undirected")
    assert (drawn.network == drawn.network.swapaxes(1, 2)).all()
    both_b = (drawn.kind[:, :, None] & drawn.kind[:, None, :] == 1) & ~np.eye(50, dtype=bool)
    assert drawn.reports[0][both_b & ~drawn.network].mean() == pytest.approx(0.15, abs=0.004)
    assert drawn.reports[1][both_b & drawn.network].mean() == pytest.approx(0.76, abs=0.01)
    from_peers = drawn.network @ (0.05 * drawn.y + 0.3 * drawn.x[..., 1])[..., None]
    errors = drawn.y - from_peers[..., 0] - drawn.x @ [1, 2]
    assert errors.var(axis=1, ddof=1).mean() == pytest.approx(1, abs=0.035)


def test_links_between_blocks_move_the_outcome_but_are_not_reported():
    apart, joined = simulate(groups=20), simulate(groups=20, cross_links=1.0)
    assert (apart.reports[0] == joined.reports[0]).all()
    assert 0.01 < np.abs(apart.y - joined.y).mean() < 0.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"group": 5}, "unknown key 'group'; the nearest is 'groups'"),
        ({"design": 100}, "takes a Design, or its fields by name"),
        ({"groups": "5"}, "key `groups`"),
        ({"rates": (0.1, 0.2)}, "key `rates.0`"),
        ({"cross_links": 1e12}, "key `cross_links`"),
        *(({"seed": seed}, "seed must be a whole number") for seed in (-1, 1.5, "one", [1, "a"])),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(**arguments)


def test_a_design_may_hold_numpy_values_or_be_a_dict():
    plain = {"groups": 5, "peer": 0.03125, "false_links": False, "rates": [[0.1, 0.2]]}
    typed = {"groups": np.int64(5), "peer": np.float32(0.03125), "false_links": np.False_}
    typed["rates"] = [np.array([0.1, 0.2])]
    assert Design(**typed) == Design(**plain)
    assert (simulate(**typed, seed=np.int32(3)).y == simulate(plain, seed=3).y).all()


@pytest.mark.parametrize(("study", "key"), [(Table1, "simulation"), (Validation, "validation")])
def test_endless_replications_are_refused(study, key):
    with pytest.raises(InputError, match="key `replications`"):
        study.checked(shipped()[key] | {"replications": 10**12}, "The config")


@pytest.mark.parametrize("name", CASES)
def test_each_estimator_is_centred_and_its_recommended_interval_covers(name):
    means = name.startswith("means")
    changes = {"replications": 120, "shards": 1, "cases": {name: CASES[name]}}
    changes["points"] = [{"rates": "small", "size": 10, "groups": 800 if means else 200}]
    study = Validation.model_validate(shipped()["validation"] | changes)
    measure = partial(estimators.replication, known_rates=study.cases[name].known_rates, draws=50)
    records = pd.DataFrame(run_shard(study, 0, study.designs(), measure))
    adjusted, naive = estimators.summarise(records, study).to_dict("records")
    assert adjusted["failed"] == 0
    assert abs(adjusted["bias"]) < 4 * adjusted["bias_error"]
    assert adjusted["covers_robust" if means else "covers_jackknife"] > 0.89  # three errors below
    assert adjusted["ratio_jackknife"] == pytest.approx(1, abs=0.25)
    # With no false links, the naive estimator's two biases all but cancel in this design.
    assert name == "one_sided" or naive["bias"] < -10 * naive["bias_error"]


def records_of(shards, **changes):
    changes = {"replications": 6, "shards": shards, "groups": [20], "sizes": [25]} | changes
    study = Table1.model_validate(shipped()["simulation"] | changes)
    runs = [run_shard(study, k, study.designs(), table1.replication) for k in range(shards)]
    records = pd.DataFrame([record for run in runs for record in run])
    return records.sort_values(["design", "estimator", "replication"], ignore_index=True), study


def test_results_do_not_depend_on_the_number_of_shards():
    whole = records_of(1)[0]
    pd.testing.assert_frame_equal(records_of(4)[0], whole, check_exact=True, check_like=True)
    assert whole["peer"].dropna().is_unique


def test_failed_replications_are_counted_under_the_table():
    from noisylinks.simulation.table1_tables import table1_tables

    records, study = records_of(1, groups=[4], sizes=[6])
    cells = {entry[:4]: entry[4] for entry in table1.table1_cells(records)}
    failed, done = (
        cells["runs", "large S=4 n=6", "adjusted_1", s] for s in ("failed", "completed")
    )
    assert failed > 0
    assert failed + done == 6
    assert f"{failed} for adjusted_1 at large S=4 n=6" in " ".join(
        table1_tables(study, cells)[2].notes
    )
