"""Links become the matrix that a set of pairs gives, however many bits their ends take."""

import numpy as np
import pytest

from noisylinks.inputs.links.reading import Ends
from noisylinks.inputs.links.to_sparse import as_matrix


@pytest.mark.parametrize("nodes", [2, 50, 2**15, 2**15 + 1, 2**16, 3_000_000])
@pytest.mark.parametrize("reach", [1, 300, 3_000_000])
def test_against_a_set_of_pairs(nodes, reach):
    rng = np.random.default_rng(0)
    source = np.append(rng.integers(nodes, size=500), [0, nodes - 1])
    steps = np.append(rng.integers(-reach, reach + 1, size=500), [reach, -reach])
    target = np.clip(source + steps, 0, nodes - 1)
    ends = Ends(*(np.tile(end, 2).astype(np.int32) for end in (source, target)))
    matrix, set_aside = as_matrix(ends, np.zeros(nodes, int))
    pairs = sorted({(i, j) for i, j in zip(source, target, strict=True) if i != j})
    assert list(zip(*matrix.nonzero(), strict=True)) == pairs
    assert set_aside["self-links"] + set_aside["repeated links"] == len(ends.source) - len(pairs)
