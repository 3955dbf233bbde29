"""`noisylinks.fit`."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from noisylinks.errors import InputError, NoisyLinksWarning
from noisylinks.inputs.assemble import assemble
from noisylinks.inputs.files import TableLike
from noisylinks.inputs.formula import parse_formula, parse_terms
from noisylinks.inputs.known_rates import known_rates
from noisylinks.inputs.roles import Roles
from noisylinks.inputs.table import MISSING, ReadOptions
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.options.choices import Peers, Stacking, Unknown, Vcov
from noisylinks.result import Result


def fit(
    formula: str,
    nodes: TableLike,
    links: Any,
    *,
    id: str = "id",
    group: str = "group",
    same: str | None = None,
    undirected: bool = False,
    method: Literal["adjusted", "naive"] = "adjusted",
    form: Literal[1, 2, None] = None,
    instruments: str | Sequence[str] | None = None,
    contextual: str | Sequence[str] | None = None,
    peers: Peers = "sum",
    fixed_effects: bool = True,
    stacked_effects: Stacking = "separate",
    rates: Any = None,
    rates_by: str | None = None,
    one_sided: bool = False,
    unknown: Unknown = "different",
    true_network: Literal["directed", "undirected", None] = None,
    vcov: Vcov = "cluster",
    small_sample: bool = False,
    draws: int = 1000,
    seed: int = 0,
    encoding: str | None = None,
    decimal: Literal[".", ",", None] = None,
    missing: Sequence[str] = MISSING,
) -> Result:
    """Estimate y = peer * G y + X beta + group effect from noisy reports of the network G.

    Args:
        formula: The outcome and the covariates, as in "y ~ x1 + x2".
        nodes: A DataFrame, or a CSV, TSV, Parquet, Stata or Excel file, with one row a node.
        links: One measure, or a list of two. Each is a table with the columns `source` and
            `target`, a 0/1 matrix in the order of the nodes, or a networkx graph.
        id, group: The columns that name a node and its group.
        same: A column whose sharing makes a true link more or less likely.
        undirected: Add the reverse of every link.
        method: "naive" takes the measures as the truth.
        form: With two measures, put only this one in the peer term; the default stacks both.
        instruments: The variables that a measure multiplies; by default the covariates.
        contextual: Variables whose peer aggregate is a regressor too.
        peers: Aggregate over peers by "sum" or by "mean". A node with no link has a mean of 0,
            or with "mean_filled" that of its whole group, which is far less noisy to estimate.
        fixed_effects: False puts an intercept in place of the group effects.
        stacked_effects: "shared" is biased toward zero, and exists to reproduce the paper.
        rates: Known rates: one (p0, p1) for each measure, or a table with `rates_by`.
        rates_by: A column with whose categories, at both ends of a pair, the rates vary.
        one_sided: Links are missed but never invented (p0 = 0); `same` is then not needed.
        unknown: A pair with an unknown `same` counts as "different", has unknown as a "class"
            of its own, or is left out of the first step ("drop").
        true_network: Declare it, to have measures that contradict it refused.
        vcov: "cluster" includes the first step's error and "second_step" does not. "jackknife"
            and "bootstrap" redo both steps.
        small_sample: Scale clustered errors by S/(S-1) * (N-1)/(N-K) and use t(S-1).
        draws, seed: Of the bootstrap.
        encoding, decimal, missing: For files: the code page of text that is not Unicode, the
            decimal mark, and the words that mean a missing value.

    Raises:
        InputError: A table, the formula or an option cannot be used.
        IdentificationError: The data or the options admit no valid estimate.
    """
    model = Model(
        method=method,
        form=form,
        peers=peers,
        fixed_effects=fixed_effects,
        stacked_effects=stacked_effects,
        one_sided=one_sided,
        unknown=unknown,
        true_network=true_network,
        vcov=vcov,
        small_sample=small_sample,
        draws=draws,
        seed=seed,
    )
    _check_options(model, undirected, rates, rates_by, same)
    measures = list(links) if isinstance(links, list | tuple) else [links]
    if len(measures) not in (1, 2):
        raise InputError(f"Give one or two measures of the network, not {len(measures)}.")
    roles = Roles(
        id,
        group,
        *parse_formula(formula, fixed_effects),
        instruments=None if instruments is None else parse_terms(instruments, "`instruments`"),
        contextual=None if contextual is None else parse_terms(contextual, "`contextual`"),
        same=same,
        rates_by=rates_by,
    )
    options = ReadOptions(encoding, decimal, missing)
    data = assemble(nodes, measures, roles, undirected, options)
    if rates is not None:
        model = replace(model, rates=known_rates(rates, len(measures), data.categories, options))
    result = Result(
        estimate(data.sample, model),
        outcome=data.outcome,
        group_names=data.group_names,
        set_aside=data.set_aside,
        notes=data.notes,
        warnings=data.warnings,
    )
    for message in result.warnings:
        warnings.warn(message, NoisyLinksWarning, stacklevel=2)
    return result


def _check_options(
    model: Model, undirected: bool, rates: Any, rates_by: str | None, same: str | None
) -> None:
    if model.method == "ols":
        raise InputError("method='ols' is not an option. Use 'adjusted' or 'naive'.")
    if undirected not in (True, False):
        raise InputError(f"undirected={undirected!r} is not an option. Use True or False.")
    if not isinstance(same, str | None) or not isinstance(rates_by, str | None):
        raise InputError("`same` and `rates_by` each name one column.")
    if model.method == "naive" and (rates is not None or rates_by or model.one_sided):
        raise InputError(
            "method='naive' assumes no errors, so it takes no `rates`, `rates_by` or `one_sided`. "
            "Leave them out: an adjusted result carries the naive one as `naive`."
        )
