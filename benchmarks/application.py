"""Table 4, the jackknife and the bootstrap on the real data."""

from collections.abc import Iterator
from dataclasses import replace

from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Sample
from noisylinks.microfinance.census import clean_census
from noisylinks.microfinance.households import merge_households
from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.networks import build_network
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.survey import clean_survey
from noisylinks.microfinance.villages import Villages
from noisylinks.study.columns import fit_columns
from noisylinks.study.crosscheck import refit
from timing import Line, agree, best_of


def lines(archive: Archive, spec: Spec) -> Iterator[Line]:
    census = clean_census(archive)
    links = [build_network(archive, census, relation) for relation in spec.measures]
    data, model = Villages(merge_households(census, clean_survey(archive)), links, spec).prepare()
    prepared = data.sample

    def fresh() -> Sample:
        return replace(prepared)  # without the passes that earlier fits have left on it

    def table4() -> dict[str, Estimate]:
        fits = fit_columns(fresh(), model, classical_ols=True)
        for fit in fits.values():
            _ = fit.std_errors, fit.fitted()
        return fits

    ours, fits = best_of(20, table4)
    theirs, refits = best_of(
        3,
        lambda: [
            refit(f.sample, f.model, f.rates.by_measure(), prune=False) for f in fits.values()
        ],
    )
    for fit, dense in zip(fits.values(), refits, strict=True):
        agree(fit.params, dense["estimates"])
    times = f"{theirs:.2f} s against {1e3 * ours:.0f} ms"
    yield Line("Table 4: speed over dense W and linearmodels", times, theirs / ours, 10, True)

    def seconds(model: Model) -> float:
        return best_of(20, lambda: estimate(fresh(), model).std_errors)[0]

    stacked = fits["e"].model
    one = seconds(stacked)
    for vcov, label, target in (
        ("jackknife", "Jackknife", 3),
        ("bootstrap", "1,000 bootstrap draws", 30),
    ):
        taken = seconds(replace(stacked, vcov=vcov, draws=1000))
        times = f"{1e3 * taken:.0f} ms against {1e3 * one:.0f} ms"
        yield Line(f"{label}: time over one fit of column (e)", times, taken / one, target, False)
