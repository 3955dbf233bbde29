"""`noisylinks.fit` and `noisylinks.compare`."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from noisylinks.errors import InputError, NoisyLinksWarning
from noisylinks.inputs.assemble import Assembled, assemble
from noisylinks.inputs.progress import shown_if_slow
from noisylinks.inputs.tables.files import TableLike
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.options.declare import as_list
from noisylinks.options.estimator import EstimatorOptions
from noisylinks.options.fit import Options, takes_options
from noisylinks.output.comparison import STATISTICS, Comparison
from noisylinks.result import Result


@takes_options
def fit(formula: str, nodes: TableLike, links: Any, **options: Any) -> Result:
    """Estimate y = peer * G y + X beta + group effect from noisy reports H of the network G.

    The rates of false and missed links, p0 and p1, come from how two reports of each link disagree
    (the paper's equation 11). Then W = (H - p0) / (1 - p0 - p1) takes the place of G (equation 6),
    in 2SLS with instruments from the other report (equations 16 and 18).

    Args:
        formula: The outcome and the covariates, as in "y ~ x1 + x2".
        nodes: A DataFrame or a file, with one row a node.
        links: One measure of the network, or a list of them. Each is a table or file of links, a
            0/1 matrix, a graph, or a `Links` that says how a table is laid out.
        {options}

    Example:
        drawn = noisylinks.simulate()
        print(noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1").summary)

    Raises:
        InputError: A table, the formula or an option cannot be used.
        IdentificationError: The data or the options admit no valid estimate.
    """
    with shown_if_slow():
        data, model = prepare(formula, nodes, links, Options.of(options))
        result = labelled_result(estimate(data.sample, model), data)
    for message in result.warnings:
        warnings.warn(message, NoisyLinksWarning, stacklevel=2)
    return result


def compare(
    results: Mapping[str, Result] | Sequence[Result],
    *,
    rows: Sequence[str] | None = None,
    statistics: Sequence[str] = STATISTICS,
    labels: Mapping[str, str] | None = None,
    caption: str = "Peer effects",
) -> Comparison:
    """Set several fits side by side, each estimate over its standard error.

    Args:
        results: The fits under their columns' headings. A list is headed (1), (2) and so on.
        rows: The coefficients to show, by default all. A category stands for its dummies.
        statistics: What to show below them: any of "rates", "first_stage", "nobs" and "groups".
        labels: What to call variables and rows, as in {"peer": "Peer effect"}.
        caption: The table's title.

    Example:
        compare({"Naive": result.naive, "Adjusted": result}, rows=["peer"]).to_latex("fits.tex")
    """
    if not isinstance(results, Mapping):
        results = {f"({k})": result for k, result in enumerate(as_list(results), 1)}
    if not results or not all(isinstance(result, Result) for result in results.values()):
        raise InputError('Give results of `fit` by name, as in compare({"Adjusted": result}).')
    # A paper's table keeps the warnings, and leaves the counts and notes to each fit's summary.
    brief: dict[str, Any] = {"set_aside": {}, "notes": []}
    fits = {str(name): result.to_dict() | brief for name, result in results.items()}
    if len(fits) < len(results) or fits.keys() & {"term", "statistic"}:
        raise InputError("Give each fit a name of its own, other than 'term' and 'statistic'.")
    return Comparison(fits, rows, statistics, labels, caption)


def prepare(
    formula: str, nodes: TableLike, links: Any, options: Options
) -> tuple[Assembled, Model]:
    """The one road from tables to what the estimator takes, for `fit` and for every study."""
    data = assemble(formula, nodes, links, options)
    return data, Model(**options.values_of(EstimatorOptions), rates=data.rates)


def labelled_result(fitted: Estimate, data: Assembled) -> Result:
    return Result(
        fitted,
        outcome=data.outcome,
        group_names=data.group_names,
        set_aside=data.set_aside,
        notes=data.notes,
        warnings=data.warnings,
    )
