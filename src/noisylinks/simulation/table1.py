"""The replications behind the paper's Table 1."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from noisylinks.method.estimator import estimate, first_step
from noisylinks.method.model import Model
from noisylinks.method.rates.closed_form import NAMES
from noisylinks.method.sample import Sample
from noisylinks.output.cells import Entry
from noisylinks.simulation.draw import COVARIATES, Simulated
from noisylinks.simulation.shards import Record, attempt

PARAMETERS = ("peer", *COVARIATES)
TABLES = {"small": "1b", "large": "1c"}


def replication(drawn: Simulated, _: int = 0) -> Iterator[Record]:
    sample = drawn.sample()
    model = partial(Model, peers=drawn.design.peers)

    def rates() -> Record:
        return dict(zip(NAMES, first_step(sample, model()).values[0, 0], strict=True))

    def params(data: Sample, options: Model) -> Record:
        fit = estimate(data, options)
        return dict(zip(fit.names, fit.params, strict=True))

    yield attempt("rates", rates)
    for method in ("naive", "adjusted"):
        for form in (1, 2):
            options = model(method=method, form=form)
            yield attempt(f"{method}_{form}", partial(params, sample, options))
    yield attempt("oracle", partial(params, drawn.sample(oracle=True), model(method="naive")))


def table1_cells(records: pd.DataFrame) -> list[Entry]:
    """Means and standard deviations, keyed as in published.csv, and the count of failures."""
    cells: list[Entry] = []
    records = records.reindex(columns=records.columns.union([*NAMES, *PARAMETERS]))
    for (design, estimator), runs in records.groupby(["design", "estimator"]):
        if estimator == "rates":
            places = {name: ("1a", design, name) for name in NAMES}
        else:
            table = TABLES[design.split()[0]]
            places = {name: (table, f"{design} {name}", estimator) for name in PARAMETERS}
        for name, place in places.items():
            cells += [(*place, "mean", runs[name].mean()), (*place, "sd", runs[name].std())]
        failed = int((runs["failure"] != "").sum())
        cells.append(("runs", design, estimator, "completed", len(runs) - failed))
        cells.append(("runs", design, estimator, "failed", failed))
    return cells
