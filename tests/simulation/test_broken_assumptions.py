"""The simulator breaks each assumption in the way that a design says."""

import pytest

from noisylinks import simulate

SURVEY = {"groups": 300, "size": 30, "network": "undirected", "rates": [[0.02, 0.3]], "peer": 0.0}


def survey(**changes):
    return simulate(**SURVEY | changes)


def test_the_kind_can_shift_a_covariate():
    plain, drawn = survey(group_effects=False), survey(group_effects=False, kind_shift=1.5)
    assert drawn.x[..., 1] - plain.x[..., 1] == pytest.approx(1.5 * plain.kind)
    assert drawn.y - plain.y == pytest.approx(2 * 1.5 * plain.kind)
