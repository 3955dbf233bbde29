"""Writes the example's files. No pupil is real, and the true peer effect is 0.05."""

from pathlib import Path

import numpy as np
import pandas as pd

import noisylinks

drawn = noisylinks.simulate(
    groups=80, size=20, network="undirected", pi1=0.3, rates=[(0.06, 0.1), (0.05, 0.15)]
)
nodes = drawn.nodes
# A common level of grades, which spreads through the network as any other part of them does.
level = np.linalg.solve(np.eye(20) - 0.05 * drawn.network, np.full((20, 1), 40)).ravel()
pupils = pd.DataFrame(
    {
        "id": nodes["id"],
        "class": nodes["group"] + 1,
        "grade": (nodes["y"] + level).round(2),
        "age": (14 + nodes["x2"] / 2).round(2),
        "girl": nodes["x1"].astype(int),
        "track": np.where(nodes["kind"] == "a", "academic", "vocational"),
    }
)
for name, table in zip(("pupils", "friends", "helpers"), (pupils, *drawn.links), strict=True):
    table.to_csv(Path(__file__).with_name(f"{name}.csv"), index=False, lineterminator="\n")
