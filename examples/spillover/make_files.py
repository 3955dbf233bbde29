"""Writes the example's files. No farmer is real, and the true effects are those of `EFFECTS`."""

from pathlib import Path

import pandas as pd

import noisylinks

EFFECTS = {
    "treated": 2,
    "peer_any(treated)": 1,
    "treated:peer_any(treated)": -0.6,
    "peer_count()": 0.1,
}

# One question, which misses 30% of the true links and reports 0.5% of the other pairs.
drawn = noisylinks.simulate(
    groups=100,
    size=24,
    network="undirected",
    pi1=0.25,
    pi0=0.1,
    rates=[(0.005, 0.3)],
    peer=0,
    treated=0.25,
    effects=EFFECTS,
)
nodes = drawn.nodes
farmers = pd.DataFrame(
    {
        "id": nodes["id"],
        "village": nodes["group"] + 1,
        "harvest": (nodes["y"] + 20).round(2),
        "trained": nodes["treated"],
        "irrigated": nodes["x1"].astype(int),
        "land": (3 + nodes["x2"] / 2).round(2),
    }
)
for name, table in {"farmers": farmers, "advice": drawn.links[0]}.items():
    table.to_csv(Path(__file__).with_name(f"{name}.csv"), index=False, lineterminator="\n")
