"""`noisylinks.fit` and `noisylinks.compare`."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from noisylinks.errors import InputError, NoisyLinksWarning, warnings_in_refusals
from noisylinks.inputs.assemble import Assembled, assemble
from noisylinks.inputs.progress import shown_if_slow
from noisylinks.inputs.tables.files import TableLike
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.options.data import MISSING
from noisylinks.options.declare import as_list, declared
from noisylinks.options.estimator import EstimatorOptions, Peers, Stacking, Vcov, WhichForm
from noisylinks.options.fit import Options, suggests_keywords
from noisylinks.output.comparison import STATISTICS, Comparison
from noisylinks.result import Result


# Editors and type checkers read the keywords here. A test holds them to options/.
@suggests_keywords
def fit(
    formula: str,
    nodes: TableLike,
    links: Any,
    *,
    # The tables
    id: str = "id",
    group: str | Sequence[str] = "group",
    subset: str | None = None,
    weights: str | None = None,
    undirected: bool = False,
    encoding: str | None = None,
    decimal: Literal[".", ",", None] = None,
    missing: Sequence[str | float] = MISSING,
    # The model
    instruments: str | Sequence[str] | None = None,
    contextual: str | Sequence[str] | None = None,
    method: Literal["adjusted", "naive"] = "adjusted",
    form: WhichForm = None,
    peers: Peers = "sum",
    fixed_effects: bool = True,
    degree_instrument: bool = False,
    stacked_effects: Stacking = "separate",
    stacked_covariates: Stacking = "separate",
    # An experiment
    randomized: str | Sequence[str] | None = None,
    strata: str | Sequence[str] | None = None,
    # The rates of false and missed links
    same: str | None = None,
    rates: Any = None,
    rates_by: str | None = None,
    rates_by_size: bool = False,
    one_sided: bool = False,
    unknown: Literal["different", "class", "drop"] = "different",
    rate_weights: Literal["paper", "equal"] = "paper",
    true_network: Literal["directed", "undirected", None] = None,
    # The survey
    respondent: str | None = None,
    missing_outcome: Literal["drop", "fill"] = "drop",
    merge: bool = False,
    cap: int | None = None,
    # Standard errors
    cluster: str | Sequence[str] | None = None,
    vcov: Vcov = "cluster",
    small_sample: bool = False,
    draws: int = 1000,
    seed: int = 0,
) -> Result:
    """Estimate y = peer * G y + X beta + group effect from noisy reports H of the network G.

    The rates of false and missed links, p0 and p1, come from how two reports of each link disagree
    (the paper's equation 11). Then W = (H - p0) / (1 - p0 - p1) takes the place of G (equation 6),
    in 2SLS with instruments from the other report (equations 16 and 18).

    Args:
        formula: The outcome and the covariates, as in "y ~ x1 + x2". See docs/formulas.md.
        nodes: A DataFrame or a file, with one row a node. See docs/files.md.
        links: One measure of the network, or a list of them. Each is a table or file of links, a
            0/1 matrix, a graph, or a `Links` that says how a table is laid out. See docs/links.md.
        id: The column that names a node.
        group: The column that names a node's group, or several that do so together, such as school
            and class (a flag for each).
        subset: The nodes to regress, as a 0/1 column or a condition such as
            (round == 2) & (age > 17). The others still count as peers.
        weights: A column of sampling weights, as Stata's pweight. A node with a weight of 0 is a
            peer only.
        undirected: Add the reverse of every link.
        encoding: The code page of text files that are not Unicode, if it is not cp1252.
        decimal: The decimal mark, where a file leaves it open.
        missing: The words, numbers or labels that mean a missing value.
        instruments: The variables whose sums over reported peers are the instruments, if not the
            covariates.
        contextual: Variables whose sum or mean over the peers is a regressor too.
        method: Adjust for errors in the links, or take the links as the truth.
        form: With two measures, put only this one in the peer term, not both in turn. With one
            measure of mutual links, both stacks the forms of its two ends, which is more precise.
        peers: Add up the peers' outcomes, or average them. A node with no link has a mean of 0, or
            with mean_filled that of its whole group. Prefer peer_mean() in the formula to both.
        fixed_effects: Give each group an effect of its own, in place of one intercept.
        degree_instrument: Add the number of reported peers to the instruments. The estimate then
            does not depend on a covariate's origin or reference level.
        stacked_effects: Whether the two measures' equations each have their own group effects.
            Sharing them biases the peer effect toward zero, and exists to reproduce the paper.
        stacked_covariates: Whether a covariate is an instrument in each measure's equation, or one
            for both, as in the paper's printed numbers.
        randomized: The column, or several, that an experiment assigned at random. Their peer terms
            get recentred instruments, which the shape of the network cannot bias.
        strata: The column, or several, within whose values and within each group `randomized` was
            drawn.
        same: A column, such as caste, whose sharing makes a true link more or less likely.
        rates: Known rates of false and missed links: one pair for each measure, or a table if they
            vary with `rates_by`. Pairs are `[(p0, p1), ...]`, `result.rates` or `--rates P0,P1`.
            The table has a row for each ordered pair of categories, and the columns `source`,
            `target`, `p0_1`, `p1_1` and, for a second measure, `p0_2` and `p1_2`.
        rates_by: A column with whose categories, at both ends of a pair, the rates vary.
        rates_by_size: Estimate the rates apart for small, middling and large groups.
        one_sided: Assume that links are missed but never invented; `same` is then optional.
        unknown: Where `same` is unknown, count the pair as different, make unknown a class of its
            own, or drop the pair from the estimate of the rates.
        rate_weights: How the groups' link shares are pooled: by the paper's formula, or as their
            plain mean.
        true_network: Say what the true links are, to have measures that contradict it refused.
        respondent: A yes/no column that marks who was asked about their links. The others stay
            peers.
        missing_outcome: Drop the peers that have no outcome or are not in the node table, or keep
            them as peers and fill in their group's mean outcome.
        merge: The measures are questions put to the same respondents: take their union as one
            measure. The true links must be mutual.
        cap: The most names that a question allowed. What others say of a node then stands for its
            links, which must be mutual.
        cluster: A column, or several, of clusters that contain the groups, such as schools of
            classes.
        vcov: The kind of standard error. cluster allows for the rates being estimated and
            second_step does not; jackknife and bootstrap estimate them anew in each resample.
        small_sample: Scale clustered variances by S/(S-1) * (N-1)/(N-K), and use t(S-1).
        draws: The number of bootstrap draws.
        seed: The seed of the bootstrap.

    Returns:
        A `Result`.

    Example:
        >>> import noisylinks
        >>> drawn = noisylinks.simulate()  # the true peer effect is 0.05
        >>> nodes, links = drawn.nodes, drawn.links
        >>> result = noisylinks.fit("y ~ x1 + x2", nodes, links, same="x1", vcov="jackknife")
        >>> print(f"{result.params['peer']:.3f}, naively {result.naive.params['peer']:.3f}")
        0.049, naively 0.029

    Raises:
        InputError: A table, the formula or an option cannot be used.
        IdentificationError: The data or the options admit no valid estimate.
    """
    arguments = locals()
    options = Options(**{name: arguments[name] for name in declared(Options)})
    with shown_if_slow():
        data, model = prepare(formula, nodes, links, options)
        with warnings_in_refusals(data.warnings):
            result = labelled_result(estimate(data.sample, model), data)
    for message in result.warnings:
        warnings.warn(message, NoisyLinksWarning, stacklevel=3)  # past `suggests_keywords`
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
        rows: The coefficients to show, by default all. A category, or a peer term of one, stands
            for all its dummies.
        statistics: What to show below them: any of "rates", "first_stage", "nobs" and "groups".
        labels: What to call variables and rows, as in {"peer": "Peer effect"}.
        caption: The table's title.

    Returns:
        A `Comparison`.

    Example:
        >>> import noisylinks
        >>> drawn = noisylinks.simulate()
        >>> result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
        >>> table = noisylinks.compare({"Naive": result.naive, "Adjusted": result}, rows=["peer"])
        >>> list(table.to_frame().columns)
        ['term', 'statistic', 'Naive', 'Adjusted']
    """
    if not isinstance(results, Mapping):
        results = {f"({k})": result for k, result in enumerate(as_list(results), 1)}
    if not results or not all(isinstance(result, Result) for result in results.values()):
        raise InputError('Give results of `fit` by name, as in compare({"Adjusted": result}).')
    fits = {str(name): result.to_dict() for name, result in results.items()}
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
        origins=data.origins,
        cluster_columns=data.cluster_columns,
        set_aside=data.set_aside,
        notes=data.notes,
        warnings=data.warnings,
    )
