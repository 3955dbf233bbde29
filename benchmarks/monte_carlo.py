"""Table 1 against a dense loop over linearmodels, with the same draws on the same core."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from linearmodels.iv import IV2SLS

from noisylinks.method.rates.closed_form import solve_rates
from noisylinks.simulation.design import Table1
from noisylinks.simulation.draw import Simulated
from noisylinks.simulation.shards import Record, run_shard
from noisylinks.simulation.table1 import PARAMETERS, replication
from timing import Line, agree, best_of


def dense_replication(drawn: Simulated, _: int) -> Iterator[Record]:
    first, second = drawn.reports
    others = ~np.eye(drawn.design.size, dtype=bool)
    alike = drawn.x[:, :, None, 0] == drawn.x[:, None, :, 0]
    moments = [
        [np.count_nonzero(links & pairs) for links in (first, second, first & second, others)]
        for pairs in (~alike, alike & others)
    ]
    rates = solve_rates(np.array(moments, float), one_sided=False)[2:].reshape(2, 2)
    adjusted = [
        (h - p0 * others) / (1 - p0 - p1) for h, (p0, p1) in zip(drawn.reports, rates, strict=True)
    ]
    y = drawn.y[..., None]
    for name, peer, instrument in (
        ("naive_1", first, first),
        ("naive_2", second, second),
        ("adjusted_1", adjusted[0], second),
        ("adjusted_2", adjusted[1], first),
        ("oracle", drawn.network, drawn.network),
    ):
        arrays = (y, drawn.x, peer @ y, instrument @ drawn.x)
        within = [(a - a.mean(axis=1, keepdims=True)).reshape(y.size, -1) for a in arrays]
        params = IV2SLS(*within).fit(cov_type="unadjusted").params
        yield {"estimator": name} | dict(zip(PARAMETERS, np.roll(params, 1), strict=True))


def lines(study: Table1) -> Iterator[Line]:
    study = study.model_copy(update={"shards": 1})
    ours, fast = best_of(2, lambda: run_shard(study, 0, study.designs(), replication))
    theirs, slow = best_of(2, lambda: run_shard(study, 0, study.designs(), dense_replication))
    agree(*(pd.DataFrame(r).query("estimator != 'rates'")[list(PARAMETERS)] for r in (fast, slow)))
    times = f"{theirs:.1f} s against {ours:.1f} s"
    yield Line("Table 1: speed over a dense loop with linearmodels", times, theirs / ours, 3, True)
