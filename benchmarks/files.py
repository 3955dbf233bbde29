"""A fit from CSV files, against pandas' reader and a fit from memory. Each runs apart."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute, csv, parquet

from large import (
    COVARIATES,
    apart,
    naive_noisylinks,
    peak_gb,
    with_noisylinks,
    with_pyfixest,
    write_tables,
)
from timing import Line, agree, best_of

NAMES = ("nodes", "1", "2")
EARLIER = "91ec2ae"  # the last release whose fit had no control for the number of links


def write_csv(folder: Path, text_ids: bool) -> None:
    for name in NAMES:
        table = parquet.read_table(folder / f"{name}.parquet")
        columns = dict(zip(table.column_names, table.columns, strict=True))
        for column in columns.keys() & {"id", "source", "target"} if text_ids else ():
            digits = compute.utf8_lpad(columns[column].cast(pa.string()), 7, "0")
            columns[column] = compute.binary_join_element_wise("hh", digits, "-")
        csv.write_csv(
            pa.table(columns), folder / f"{name}.csv", csv.WriteOptions(quoting_style="none")
        )


def _read(folder: Path) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    nodes, *links = (pd.read_csv(folder / f"{name}.csv") for name in NAMES)
    return nodes, links


def from_files(folder: Path) -> list[float]:
    nodes, *links = (folder / f"{name}.csv" for name in NAMES)
    return with_noisylinks(nodes, links)


def through_pandas(folder: Path) -> list[float]:
    return with_noisylinks(*_read(folder))


def through_pyfixest(folder: Path) -> list[float]:
    return with_pyfixest(*_read(folder))


def naive_from_files(folder: Path) -> list[float]:
    nodes, *links = (folder / f"{name}.csv" for name in NAMES)
    return naive_noisylinks(nodes, links)


def many_levels(folder: Path) -> list[float]:
    import noisylinks

    nodes, links = _read(folder)
    nodes["place"] = [f"p{k}" for k in np.random.default_rng(0).integers(200, size=len(nodes))]
    fit = noisylinks.fit("y ~ x0 + x1 + C(place)", nodes, links, same="kind")
    return [fit.params["peer"], fit.std_errors["peer"], len(fit.params)]


def _measure(work: Callable[[Path], list[float]], folder: Path) -> dict[str, Any]:
    once = work in (naive_from_files, many_levels)  # their time is not reported
    seconds, answer = best_of(1 if once else 2, lambda: work(folder))
    return {"seconds": seconds, "gb": peak_gb(), "answer": answer}


def _command(folder: Path, source: Path) -> tuple[float, list[float]]:
    """`noisylinks fit`, with its naive column, from the package in `source`."""
    links = [word for t in (1, 2) for word in ("--links", f"{t}.csv")]
    options = ["--formula", f"y ~ {' + '.join(COVARIATES)}", "--same", "kind", "--format", "json"]
    command = [sys.executable, "-m", "noisylinks", "fit", "nodes.csv", *links, *options]
    env = os.environ | {"PYTHONPATH": str(source)}
    run = partial(subprocess.run, command, cwd=folder, env=env, capture_output=True, check=True)
    seconds, done = best_of(2, run)
    peer = json.loads(done.stdout)["coefficients"][0]
    return seconds, [peer["estimate"], peer["naive_estimate"]]


def _against_earlier(folder: Path) -> Line:
    root = Path(__file__).parents[1]
    archive = subprocess.run(
        ["git", "archive", EARLIER, "src"], cwd=root, capture_output=True, check=True
    )
    subprocess.run(["tar", "x"], cwd=folder, input=archive.stdout, check=True)
    (now, ours), (then, theirs) = (_command(folder, each / "src") for each in (root, folder))
    agree(ours, theirs)
    label = f"`noisylinks fit` of 1,000,000 nodes from CSV: time over that of commit {EARLIER}"
    return Line(label, f"{now:.1f} s against {then:.1f} s", now / then, 1, False)


def lines() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        write_tables(Path(folder), 1_000_000, 50)
        for ids in ("whole-number", "text"):
            write_csv(Path(folder), ids == "text")
            if ids != "text":
                yield _against_earlier(Path(folder))
            ours, pandas, theirs, naive = (
                apart(__file__, work, folder)
                for work in (from_files, through_pandas, through_pyfixest, naive_from_files)
            )
            agree(ours["answer"], pandas["answer"])
            agree(naive["answer"], theirs["answer"])
            label = f"1,000,000 nodes from CSV, {ids} ids"
            for what, top, bottom, target, at_least in (
                ("time over read_csv and a fit from memory", ours, pandas, 1.5, False),
                ("speed over read_csv and two naive fits in pyfixest", theirs, ours, 3, True),
            ):
                times = f"{top['seconds']:.1f} s against {bottom['seconds']:.1f} s"
                ratio = top["seconds"] / bottom["seconds"]
                yield Line(f"{label}: {what}", times, ratio, target, at_least)
            size = sum(path.stat().st_size for path in Path(folder).glob("*.csv"))
            yield Line(f"{label}: peak GB", f"{size / 1e6:.0f} MB of files", ours["gb"], 2.5, False)
        write_tables(Path(folder), 60_000, 50)
        write_csv(Path(folder), False)
        wide = apart(__file__, many_levels, folder)
        peer, error, terms = wide["answer"]
        assert abs(peer - 0.05) < 4 * error
        label = "60,000 nodes with a category of 200 levels: peak GB"
        yield Line(label, f"{terms} coefficients", wide["gb"], 1.5, False)


if __name__ == "__main__":
    print(json.dumps(_measure(globals()[sys.argv[1]], Path(sys.argv[2]))))
