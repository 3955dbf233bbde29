"""Several fixed effects within the groups, removed together and with no column for a cell."""

from collections.abc import Sequence

from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.groups import Partition

# The normal equations are singular. Each round shrinks what the ridge leaves by about its own
# size, so three rounds end at rounding error.
_RIDGE, _ROUNDS = 1e-9, 3


class Crossed:
    """The equations are block-diagonal by group, so their factors stay sparse."""

    def __init__(self, effects: Sequence[Partition], weights: Array | None) -> None:
        from scipy.sparse.linalg import splu

        self.effects = effects
        self._adder = sparse.vstack([effect.adder(weights) for effect in effects], format="csr")
        self._dummies = sparse.vstack([effect.adder() for effect in effects], format="csr").T
        normal = self._adder @ self._dummies
        self._factors = splu((normal + _RIDGE * sparse.diags_array(normal.diagonal())).tocsc())

    @property
    def rank(self) -> int:
        """Each effect but the first loses a level in each set of cells that rows join."""
        from scipy.sparse.csgraph import connected_components

        sets = connected_components(self._adder @ self._dummies, directed=False)[0]
        return self._dummies.shape[1] - sets * (len(self.effects) - 1)

    def residual(self, values: Array) -> Array:
        for _ in range(_ROUNDS):
            values = values - self._dummies @ self._factors.solve(self._adder @ values)
        return values

    def intersections(self) -> Partition:
        """The cells of rows that share every effect."""
        return Partition.of_labels(*(effect.codes for effect in self.effects))
