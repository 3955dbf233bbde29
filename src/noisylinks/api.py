"""`noisylinks.fit`."""

import warnings
from typing import Any

from noisylinks.errors import NoisyLinksWarning
from noisylinks.inputs.assemble import Assembled, assemble
from noisylinks.inputs.files import TableLike
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.options.estimator import EstimatorOptions
from noisylinks.options.fit import Options, takes_options
from noisylinks.result import Result


@takes_options
def fit(formula: str, nodes: TableLike, links: Any, **options: Any) -> Result:
    """Estimate y = peer * G y + X beta + group effect from noisy reports of the network G.

    Args:
        formula: The outcome and the covariates, as in "y ~ x1 + x2".
        nodes: A DataFrame or a file, with one row a node.
        links: One measure of the network, or a list of them. Each is a table with the columns
            `source` and `target`, a 0/1 matrix, or a networkx graph.
        {options}

    Raises:
        InputError: A table, the formula or an option cannot be used.
        IdentificationError: The data or the options admit no valid estimate.
    """
    data, model = prepare(formula, nodes, links, Options.of(options))
    result = labelled_result(estimate(data.sample, model), data)
    for message in result.warnings:
        warnings.warn(message, NoisyLinksWarning, stacklevel=2)
    return result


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
