"""Writes the manual's tables of simulations from the rows in docs/validation/.

A page has a table's header under a comment with its name, as in <!-- capped -->. The body is
written here. Designs are called by their titles in the config.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.pipeline.config import read_yaml
from noisylinks.simulation.validation.config import Validation

ROOT = Path(__file__).parents[1]
FOLDER = ROOT / "docs" / "validation"
STUDY = Validation.model_validate(read_yaml(ROOT / "config" / "config.yaml")["validation"])
TABLE = re.compile(r"(<!-- (\w+) -->\n\|.*\n\|.*\n)(?:\|.*\n)*")

Lines = Iterator[list[str]]


@cache
def rows(group: str) -> pd.DataFrame:
    """Each column in percent: of the true effect, or of 1 where there is none; or of samples."""
    table = pd.read_csv(FOLDER / f"{group}.csv")
    if "bias" in table:
        table["estimate"] = table["truth"] + table["bias"]
    effect = table["truth"].where(table["truth"] != 0, 1)
    relative = table.filter(["bias", "bias_error", "spread", "rmse"])
    shares = table.filter(regex="^(covers|rejects|warned|any_warning|finds|noisy)")
    return table.assign(**100 * relative.div(effect, axis=0), **100 * shares)


def row(group: str, case: str, estimator: str = "declared", **keys: str) -> Any:
    """Of the design's first term, unless `keys` name another."""
    table = rows(group)
    wanted = pd.Series({"case": case, "estimator": estimator} | keys)
    return table[(table[wanted.index] == wanted).all(axis=1)].iloc[0]


def shown(value: float, digits: int = 1) -> str:
    return f"{value:z.{digits}f}"


def span(values: Iterable[float], digits: int = 1, unit: str = "") -> str:
    ends = pd.Series(list(values)).agg(["min", "max"])
    return " to ".join(dict.fromkeys(shown(end, digits) + unit for end in ends))


def _with_coverage(fit: Any) -> str:
    return f"{shown(fit.bias)} ({shown(fit.covers_jackknife)})"


def _title(suite: str, case: str) -> str:
    return STUDY.active_suites[suite].cases[case].title


def _each_term(suite: str, cells: Callable[[Any, Callable[[str], Any]], list[str]]) -> Lines:
    """`cells` gets the declared fit, and a function that gives the design's other fits by name."""
    declared = rows(suite).query("estimator == 'declared'")
    for case, terms in declared.groupby("case", sort=False):
        for k, fit in enumerate(terms.itertuples()):
            title = f"The same: `{fit.term}`" if k else _title(suite, case)
            yield [title, *cells(fit, partial(row, suite, case, term=fit.term))]


def _beside_naive(fit: Any, other: Callable[[str], Any]) -> list[str]:
    naive = other("naive")
    return [_with_coverage(fit), shown(fit.spread), f"{shown(naive.bias)} ({shown(naive.rmse)})"]


def _by_size(fit: Any, other: Callable[[str], Any]) -> list[str]:
    pooled = other("pooled")
    return [_with_coverage(pooled), shown(pooled.warned_group_size), _with_coverage(fit)]


def _of_controls(fit: Any, other: Callable[[str], Any]) -> list[str]:
    return [_with_coverage(fit), shown(other("true_network").bias), shown(fit.covers_difference)]


def _of_experiment(fit: Any, _: Callable[[str], Any]) -> list[str]:
    return [_with_coverage(fit), shown(fit.spread), "" if fit.truth else shown(fit.finds_spillover)]


def _of_both_forms(fit: Any, other: Callable[[str], Any]) -> list[str]:
    one = other("one_form")
    return [_with_coverage(one), shown(one.spread), _with_coverage(fit), shown(fit.spread)]


def _estimators() -> Lines:
    small = rows("validation").query("rates == 'small'")
    for case, own in small.groupby("case", sort=False):
        naive, fits = (own[own["estimator"] == name] for name in ("naive", "adjusted"))
        yield [
            STUDY.cases[case].title,
            shown(naive["bias"].mean(), 0),
            *(" → ".join(map(shown, biases)) for _, biases in fits.groupby("size")["bias"]),
            *(span(fits[f"covers_{kind}"]) for kind in ("jackknife", "robust")),
        ]


def _surveys() -> Lines:
    assert STUDY.surveys is not None
    for name, case in STUDY.surveys.cases.items():
        cells = [case.title]
        for model in STUDY.surveys.models:
            fit = partial(row, "surveys", name, model=model)
            declared = _with_coverage(fit("declared")) if case.declare else "no remedy"
            cells += [_with_coverage(fit("undeclared")), declared]
        yield cells


def _mistakes() -> Lines:
    """Each design's own kind of warning, and the design and the fit that follow its advice."""
    for case, kind, remedy in (
        ("many_instruments", "many_instruments", ("levels_absorbed", "declared")),
        ("shifted_outcome", "outcome_zero", ("shifted_controlled", "declared")),
        ("one_sided_mean", "assumed_p0", ("one_sided_mean", "estimated")),
        ("known_p0_any", "assumed_p0", ("known_p0_any", "estimated")),
        ("unknown_trait", "unknown_under_cap", ("unknown_trait", "dropped")),
        ("names_control", "names_as_covariate", ("count_control", "declared")),
    ):
        fit = row("warned", case)
        figures = fit[f"warned_{kind}"], fit.bias, row("warned", *remedy).bias
        yield [_title("warned", case), *(shown(figure, 0) for figure in figures)]


def _undeclared() -> Lines:
    fit = row("undeclared", "concave_in_links")
    warned = shown(fit.warned_any_rests_on_links)
    yield [_title("undeclared", fit.case), f"{shown(fit.bias, 0)} hundredths", warned, ""]
    for mended in rows("undeclared").query("estimator == 'rates_by'").itertuples():
        fit = row("undeclared", mended.case)
        figures = fit.bias, fit.warned_rates_by_treatment, mended.bias
        yield [_title("undeclared", fit.case), *map(shown, figures)]


def _unmended() -> Lines:
    designs = [("unmended", case) for case in STUDY.active_suites["unmended"].cases]
    designs.insert(-2, ("assumptions", "lavish_few"))  # the last two are those that warn
    for design in designs:
        fit, naive = row(*design), row(*design, "naive")
        yield [_title(*design), shown(naive.bias), _with_coverage(fit), shown(fit.any_warning)]


def _averages() -> Lines:
    for term, cases in {
        "`peer_sum()`": (None, "diminishing_number"),
        "`peer_mean()`": ("diminishing_share", "diminishing_share_45"),
        "`peer_any()`": ("diminishing_any", "diminishing_any_45"),
    }.items():
        corrected = (shown(row("averages", c).estimate) if c else "Not run" for c in cases)
        yield [term, shown(row("averages", cases[1], "true_network").estimate), *corrected]


TABLES: dict[str, Callable[[], Lines]] = {
    "estimators": _estimators,
    "surveys": _surveys,
    "mistakes": _mistakes,
    "undeclared": _undeclared,
    "unmended": _unmended,
    "averages": _averages,
} | {
    suite: partial(_each_term, suite, cells)
    for suite, cells in {
        **dict.fromkeys(("peer_means", "spillovers", "capped", "filled"), _beside_naive),
        "group_sizes": _by_size,
        "controls": _of_controls,
        "experiments": _of_experiment,
        "both_forms": _of_both_forms,
    }.items()
}


def refreshed(page: str) -> str:
    def table(found: re.Match[str]) -> str:
        return found[1] + "".join(f"| {' | '.join(line)} |\n" for line in TABLES[found[2]]())

    return TABLE.sub(table, page)


if __name__ == "__main__":
    for path in ROOT.glob("docs/*.md"):
        path.write_bytes(refreshed(path.read_text(encoding="utf-8")).encode())
