"""A user's program, written against format version 1. It prints its numbers as JSON."""

import json
import warnings

import noisylinks
from noisylinks.cli import main

warnings.simplefilter("ignore", noisylinks.NoisyLinksWarning)

drawn = noisylinks.simulate(noisylinks.Design(groups=60, size=30, network="undirected"), seed=1)
nodes = drawn.nodes.rename(columns={"group": "village", "x1": "caste"})
go, come = drawn.links
for name, table in {"nodes": nodes, "go": go, "come": come}.items():
    table.to_csv(f"{name}.csv", index=False)

calls = {
    "jackknife": {"vcov": "jackknife"},
    "bootstrap": {"vcov": "bootstrap", "draws": 60, "seed": 2, "form": 1},
    "one measure": {"links": [go], "true_network": "undirected", "small_sample": True},
    "known rates": {"links": go, "same": None, "rates": (0.1, 0.2)},
    "contextual": {"contextual": ["x2"], "rates_by": "kind", "unknown": "drop"},
    "means": {"peers": "mean_filled", "one_sided": True, "vcov": "second_step"},
    "shared": {"stacked_effects": "shared", "instruments": ["x2", "kind"], "undirected": True},
    "naive": {"method": "naive", "fixed_effects": False},
    "formula": {"formula": "y ~ C(caste) * kind + poly(x2, 2) + I(x2 > 0) + np.exp(x2)"},
    "files": {"nodes": "nodes.csv", "links": ["go.csv", "come.csv"], "missing": ["-"]},
}
usual = {"formula": "y ~ caste + x2", "nodes": nodes, "links": [go, come]}
usual |= {"id": "id", "group": "village", "same": "caste"}
numbers = {}
for name, options in calls.items():
    result = noisylinks.fit(**usual | options)
    numbers[name] = {
        "params": result.params.to_dict(),
        "errors": result.std_errors.to_dict(),
        "rates": result.rates.to_dict(),
        "interval": result.conf_int().loc["peer"].tolist(),
        "naive": result.naive.params["peer"],
        "first stage": [test.value for test in result.first_stage()],
        "overidentification": result.overidentification().value,
        "sensitivity": result.sensitivity(p0=[0.05], p1=[0.1])["estimate"].tolist(),
        "left out": result.leave_one_out()["estimate"].std(),
    }

main(
    ["fit", "nodes.csv", "--links", "go.csv", "--links", "come.csv", "--formula", "y ~ caste + x2"]
    + ["--id", "id", "--group", "village", "--same", "caste", "--output", "fit.json"]
)
with open("fit.json") as file:
    stored = json.load(file)
del stored["noisylinks"]
print(json.dumps(numbers | {"stored": stored}, indent=1))
