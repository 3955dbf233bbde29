"""A fit from node and link tables against naive fits by hand. Each runs in its own process."""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from timing import Line, agree, best_of

COVARIATES = [f"x{k}" for k in range(10)]
LAGS = [f"h{name}" for name in COVARIATES]


def write_tables(folder: Path, count: int, size: int) -> None:
    """About 8 links a node in each measure. Rows are shuffled, as users' are not sorted."""
    rng = np.random.default_rng(0)
    kind = rng.integers(2, size=count)

    def pairs(each: float) -> np.ndarray:
        source = rng.integers(count, size=int(each * count))
        target = source // size * size + (source + rng.integers(1, size, len(source))) % size
        return source * count + target

    truth = pairs(13)
    alike = kind[truth // count] == kind[truth % count]
    truth = np.unique(truth[alike | (rng.random(len(truth)) < 0.4)])
    network = sparse.csr_array((np.ones(len(truth)), divmod(truth, count)), shape=(count, count))
    x = rng.normal(size=(count, len(COVARIATES)))
    y = shocks = x.sum(axis=1) + rng.normal(size=count)
    for _ in range(30):
        y = shocks + 0.05 * (network @ y)
    nodes = pd.DataFrame(x, columns=COVARIATES).assign(y=y, kind=kind)
    nodes = nodes.assign(id=nodes.index, group=nodes.index // size)
    nodes = nodes.assign(half=nodes.index % 2, weight=1 + nodes.index % 7 / 3)
    nodes.sample(frac=1, random_state=0, ignore_index=True).to_parquet(folder / "nodes.parquet")
    for t in (1, 2):
        seen = truth[rng.random(len(truth)) < 0.85]
        source, target = divmod(rng.permutation(np.union1d(seen, pairs(1))), count)
        pd.DataFrame({"source": source, "target": target}).to_parquet(folder / f"{t}.parquet")


def by_hand(nodes: pd.DataFrame, links: list[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    index = pd.Index(nodes["id"])
    for edges in links:
        ends = index.get_indexer(edges["source"]), index.get_indexer(edges["target"])
        matrix = sparse.csr_array((np.ones(len(edges)), ends), shape=(len(nodes), len(nodes)))
        lags = pd.DataFrame(matrix @ nodes[["y", *COVARIATES]].to_numpy(), columns=["hy", *LAGS])
        yield pd.concat([nodes, lags], axis=1)


def with_linearmodels(nodes: pd.DataFrame, links: list[pd.DataFrame]) -> list[float]:
    from linearmodels.iv import IV2SLS

    found = []
    for data in by_hand(nodes, links):
        columns = ["y", "hy", *COVARIATES, *LAGS]
        within = data[columns] - data.groupby("group")[columns].transform("mean")
        model = IV2SLS(within["y"], within[COVARIATES], within["hy"], within[LAGS])
        fit = model.fit(cov_type="clustered", clusters=data["group"])
        found += [fit.params["hy"], fit.std_errors["hy"]]
    return found


def with_pyfixest(nodes: pd.DataFrame, links: list[pd.DataFrame]) -> list[float]:
    import pyfixest

    formula = f"y ~ {' + '.join(COVARIATES)} | group | hy ~ {' + '.join(LAGS)}"
    options = {"vcov": {"CRV1": "group"}, "ssc": pyfixest.ssc(k_adj=False, G_adj=False)}
    found = []
    for data in by_hand(nodes, links):
        fit = pyfixest.feols(formula, data, copy_data=False, **options)
        found += [fit.coef()["hy"], fit.se()["hy"]]
    return found


def with_noisylinks(nodes: Any, links: list[Any], **options: Any) -> list[float]:
    import noisylinks

    fit = noisylinks.fit(f"y ~ {' + '.join(COVARIATES)}", nodes, links, same="kind", **options)
    return [fit.params["peer"], fit.std_errors["peer"]]


def with_peer_means(nodes: Any, links: list[Any]) -> list[float]:
    import noisylinks

    formula = f"y ~ peer_mean(y) + peer_mean(x0) + {' + '.join(COVARIATES)}"
    fit = noisylinks.fit(formula, nodes, links, same="kind")
    return [fit.params.iloc[0], fit.std_errors.iloc[0]]


def with_weights_and_cells(nodes: Any, links: list[Any]) -> list[float]:
    import noisylinks

    formula = f"y ~ {' + '.join(COVARIATES)} | group^half"
    fit = noisylinks.fit(formula, nodes, links, same="kind", weights="weight")
    return [fit.params["peer"], fit.std_errors["peer"]]


def naive_noisylinks(nodes: Any, links: list[Any]) -> list[float]:
    return [value for one in links for value in with_noisylinks(nodes, [one], method="naive")]


def peak_gb() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts from the parent's
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def _measure(work: Callable[..., list[float]], folder: Path) -> dict[str, Any]:
    nodes = pd.read_parquet(folder / "nodes.parquet")
    links = [pd.read_parquet(folder / f"{t}.parquet") for t in (1, 2)]
    seconds, answer = best_of(3, lambda: work(nodes, links))
    return {"seconds": seconds, "gb": peak_gb(), "answer": answer, "links": sum(map(len, links))}


def apart(script: str, work: Callable[..., list[float]], folder: str) -> dict[str, Any]:
    command = [sys.executable, script, work.__name__, folder]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def _beside_default(
    label: str, work: Callable[..., list[float]], folder: str, default: dict[str, Any], most: float
) -> Iterator[Line]:
    other = apart(__file__, work, folder)
    times = f"{other['seconds']:.2f} s against {default['seconds']:.2f} s"
    ratio = other["seconds"] / default["seconds"]
    yield Line(f"{label}: time over the default fit", times, ratio, most, False)
    yield Line(f"{label}: peak GB", f"{default['gb']:.2f} GB by default", other["gb"], 3, False)


def lines() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        write_tables(Path(folder), 1_000_000, 50)
        ours, naive = (
            apart(__file__, with_noisylinks, folder),
            apart(__file__, naive_noisylinks, folder),
        )
        assert abs(ours["answer"][0] - 0.05) < 4 * ours["answer"][1]
        for name, work, target in (
            ("linearmodels", with_linearmodels, 10),
            ("pyfixest", with_pyfixest, 2),
        ):
            theirs = apart(__file__, work, folder)
            agree(naive["answer"], theirs["answer"])
            times = f"{theirs['seconds']:.1f} s against {ours['seconds']:.2f} s"
            label = f"1,000,000 nodes: speed over two naive fits in {name}"
            yield Line(label, times, theirs["seconds"] / ours["seconds"], target, True)
        links = f"{ours['links'] / 1e6:.1f} million links"
        yield Line("1,000,000 nodes: peak GB, the tables included", links, ours["gb"], 2.5, False)
        label = "Weights and two cells in each group, 1,000,000 nodes"
        yield from _beside_default(label, with_weights_and_cells, folder, ours, 1.5)
        means = "Two peer means, 1,000,000 nodes in groups of"
        yield from _beside_default(f"{means} 50", with_peer_means, folder, ours, 2)
        for label, count, size in (
            ("1,000,000 over 100,000 nodes", 100_000, 50),
            ("Groups of 5,000 over groups of 50", 1_000_000, 5000),
        ):
            write_tables(Path(folder), count, size)
            other = apart(__file__, with_noisylinks, folder)
            top, bottom = (ours, other) if size == 50 else (other, ours)
            for key, unit, what in (("seconds", "s", "time"), ("gb", "GB", "memory")):
                ratio = (top[key] / top["links"]) / (bottom[key] / bottom["links"])
                both = f"{top[key]:.2f} {unit} against {bottom[key]:.2f} {unit}"
                # Linear is 1. Quadratic would be 10 in the nodes and 100 in the group size.
                yield Line(f"{label}: {what} per link", both, ratio, 2, False)
        yield from _beside_default(f"{means} 5,000", with_peer_means, folder, other, 2)


if __name__ == "__main__":
    print(json.dumps(_measure(globals()[sys.argv[1]], Path(sys.argv[2]))))
