"""What a fit returns: labelled estimates, tests and exports."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from noisylinks import __version__
from noisylinks.errors import IdentificationError
from noisylinks.inputs.formula.model_matrix import Origin
from noisylinks.inputs.nodes.node_names import NodeNames
from noisylinks.method.checks import cautions
from noisylinks.method.checks.against_naive import against_naive
from noisylinks.method.checks.count_control import count_control
from noisylinks.method.checks.network import Figure, degree_counts, describe_network, strangers
from noisylinks.method.checks.notes import notes_for
from noisylinks.method.checks.restrictions import WaldTest
from noisylinks.method.checks.symptoms import symptoms
from noisylinks.method.estimator import Estimate
from noisylinks.method.rates.closed_form import labelled
from noisylinks.method.terms import Of
from noisylinks.output import summary, wording
from noisylinks.output.files import Destination, deliver, spreadsheet_csv
from noisylinks.result.checks import checked_level, records
from noisylinks.result.display import Displayed
from noisylinks.result.ties import checked_ties, tie_frame, ties_as_dict


class Result(Displayed):
    """What `fit` returns. It prints as its summary, and shows as tables in a notebook.

    Attributes:
        params: The coefficients, by term. A peer term is named as the formula writes it. If that
            has none, the peer effect is `peer`, and a contextual effect of x is `peer:x`.
        std_errors, tstats, pvalues, cov: Their standard errors, tests and covariance matrix.
        rates, rate_std_errors: The chances of a true link, `pi1` and `pi0`, and each measure's
            rates of false and missed links, such as `p0_1` and `p1_1`.
        nobs, n_nodes: The number of nodes in the regression, and with those that are only peers.
        n_groups, n_clusters: The number of groups and of clusters in the regression.
        outcome, description: The outcome's name, and the estimator and its variance in words.
        set_aside: How many nodes and links were not used, by reason.
        notes, warnings: What you should know, and the reasons to distrust the estimate.
        symptoms: Those of the warnings that are about the survey, by kind.
    """

    def __init__(
        self,
        estimate: Estimate,
        *,
        outcome: str,
        group_names: Sequence[Any],
        origins: Mapping[str, Origin] | None = None,
        cluster_columns: Sequence[str] = (),
        set_aside: dict[str, int] | None = None,
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
    ) -> None:
        super().__init__(estimate, group_names)
        self.outcome, self._origins = outcome, origins or {}
        self._cluster_columns = cluster_columns
        self.params = self._by_term(estimate.params, "estimate")
        self.std_errors = self._by_term(estimate.std_errors, "std_error")
        self.tstats = (self.params / self.std_errors).rename("statistic")
        self.pvalues = self._by_term(estimate.pvalues, "p_value")
        self.cov = pd.DataFrame(estimate.cov, self.params.index, self.params.index)
        self.rates = self._by_rate(estimate.rates.values, "estimate")
        self.rate_std_errors = self._by_rate(estimate.rate_std_errors, "std_error")
        self.nobs, self.n_groups = estimate.sample.nobs, estimate.sample.fitted_groups
        self.n_clusters = estimate.sample.clusters
        self.n_nodes = len(estimate.sample.y)
        self.description = wording.describe(estimate, cluster_columns)
        self.set_aside = set_aside or {}
        self.notes = [*notes, *notes_for(estimate)]
        self.symptoms = symptoms(estimate)
        self._cautions = cautions.by_kind(estimate)
        self._untrusted = [kind for kind in self._cautions if kind in cautions.UNTRUSTED]
        self.warnings = [*warnings, *self.symptoms.values(), *self._cautions.values()]

    def _by_term(self, values: Any, name: str) -> pd.Series:
        return pd.Series(values, pd.Index(self._fit.names, name="term"), name=name)

    def _by_rate(self, values: Any, name: str) -> pd.Series:
        fit = self._fit
        named = labelled(fit.sample, fit.rates, values) if fit.model.method == "adjusted" else {}
        return pd.Series(named, name=name, dtype=float).rename_axis("rate")

    @cached_property
    def naive(self) -> "Result | None":
        """The same model with the measures taken as the truth; None if that has no estimate."""
        if self._fit.model.method == "naive":
            return self
        if self._fit.naive is None:
            return None
        return Result(
            self._fit.naive,
            outcome=self.outcome,
            group_names=self._group_names,
            origins=self._origins,
            cluster_columns=self._cluster_columns,
        )

    def against_naive(self) -> WaldTest:
        """Test whether the correction changes the first peer term.

        Returns:
            A `WaldTest` of the adjusted estimate less the naive one. Its error allows for their
            common sample and for the estimated rates.

        Example:
            >>> import noisylinks
            >>> drawn = noisylinks.simulate()
            >>> result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
            >>> print(result.against_naive())
            0.02027 (0.0019), p < 0.0001
        """
        if found := against_naive(self._fit):
            return found[0]
        raise IdentificationError(
            "against_naive() needs an adjusted fit whose naive one has an estimate. This one "
            f"{'is naive itself' if self.naive is self else 'has none'}."
        )

    @cached_property
    def fitted_values(self) -> pd.Series:
        """The model's value, with the fixed effects, for each regressed node.

        Where two forms are stacked, it is the mean of the two.
        """
        sample = self._fit.sample
        nodes = sample.regressed(np.arange(len(sample.y)))
        index = pd.Index(nodes, name="node")
        if isinstance(sample.node_name, NodeNames):
            index = sample.node_name.index(nodes, pd.Index(self._group_names)[sample.group[nodes]])
        return pd.Series(self._fit.fitted().mean(axis=0), index, name="fitted_values")

    @cached_property
    def resids(self) -> pd.Series:
        """The outcome less `fitted_values`. It also holds the error of the adjusted peer terms."""
        return (self._fit.sample.regressed(self._fit.sample.y) - self.fitted_values).rename(
            "resids"
        )

    def ties(self) -> pd.DataFrame:
        """In an experiment, estimate the effect of one more treated peer by who named the tie.

        Returns:
            A DataFrame of `estimate` and `std_error`, with the rows `both`, `own`, `other` and, for
            peers who were not asked, `unasked`. With several treatments it is of the first peer
            term's. See docs/experiments.md.

        Example:
            >>> import noisylinks
            >>> trial = noisylinks.simulate(
            ...     network="undirected", peer=0, treated=0.3, effects={"peer_sum(treated)": 0.4}
            ... )
            >>> data = "y ~ peer_sum(treated) + treated + x1 + x2", trial.nodes, trial.links[0]
            >>> ties = noisylinks.fit(*data, same="x1", randomized="treated").ties()
            >>> ties["estimate"].round(2).to_dict()
            {'both': 0.37, 'own': 0.09, 'other': 0.11}
        """
        return tie_frame(checked_ties(self._fit))[["estimate", "std_error"]]

    def conf_int(self, level: float = 0.95) -> pd.DataFrame:
        """Give each coefficient's confidence interval.

        Args:
            level: The confidence level.

        Returns:
            A DataFrame of `lower` and `upper`.
        """
        bounds = self._fit.conf_int(checked_level(level))
        return pd.DataFrame(bounds, self.params.index, ["lower", "upper"])

    def tidy(self, level: float = 0.95) -> pd.DataFrame:
        """Tabulate the coefficients.

        Args:
            level: The confidence level.

        Returns:
            A DataFrame with one row a term, and the naive estimate beside the adjusted one.
        """
        bounds = self.conf_int(level).set_axis(["conf_low", "conf_high"], axis=1)
        table = pd.concat([self.params, self.std_errors, self.tstats, self.pvalues, bounds], axis=1)
        if self.naive is not self:
            table["naive_estimate"] = self.naive.params if self.naive else np.nan
            table["naive_std_error"] = self.naive.std_errors if self.naive else np.nan
        return table.reset_index()

    def tidy_rates(self) -> pd.DataFrame:
        """Tabulate the rates.

        Returns:
            A DataFrame with one row a rate.
        """
        return pd.concat([self.rates, self.rate_std_errors], axis=1).reset_index()

    def network(self) -> pd.DataFrame:
        """Describe the measures, among those who were asked.

        Returns:
            A DataFrame of their degrees, reciprocity and overlap, and the adjusted mean degree.
        """
        return pd.DataFrame(self._network, columns=Figure._fields)

    @cached_property
    def _ties(self) -> dict[str, Any] | None:
        return ties_as_dict(self._fit)

    @cached_property
    def _network(self) -> list[Figure]:
        return describe_network(self._fit)

    @property
    def summary(self) -> summary.Summary:
        """The estimates, rates, tests and remarks as text."""
        return summary.as_text(self.to_dict())

    def __repr__(self) -> str:
        return self.summary

    def to_dict(self) -> dict[str, Any]:
        """Gather everything in the summary.

        Returns:
            A dict of JSON's types. See docs/results.md.
        """
        given, control = self._fit.given, count_control(self._fit)
        return super().to_dict() | {
            "noisylinks": __version__,
            "outcome": self.outcome,
            "description": self.description,
            "nobs": self.nobs,
            "nodes": self.n_nodes,
            "groups": self.n_groups,
            "clusters": self.n_clusters,
            "fixed_effects": wording.effect_names(self._fit),
            "merged": len(given.measures) > len(self._fit.sample.measures),
            "coefficients": records(self.tidy()),
            "peer_terms": self._peer_terms(),
            "origins": {
                name: {"term": origin.term, "factors": list(map(list, origin.factors))}
                for name, origin in self._origins.items()
            },
            "rates": records(self.tidy_rates()),
            "network": records(self.network()),
            "degree_counts": [degree_counts(given, t).tolist() for t in range(len(given.measures))],
            "strangers": strangers(self._fit.sample),
            "set_aside": self.set_aside,
            "notes": self.notes,
            "warnings": self.warnings,
            "symptoms": self.symptoms,
            "cautions": self._cautions,
            "untrusted": self._untrusted,
            "against_naive": self._against_naive(),
            "ties": self._ties,
            "count_control": None if control is None else asdict(control),
        }

    def _against_naive(self) -> dict[str, Any] | None:
        if not (found := against_naive(self._fit)):
            return None
        test, verdict = found
        numbers = {"estimate": test.estimate, "std_error": test.std_error, "p_value": test.pvalue}
        return numbers | {"verdict": verdict}

    def _peer_terms(self) -> list[dict[str, Any]]:
        sample = self._fit.sample
        named: dict[Of | str, str | None] = {Of.OUTCOME: self.outcome, Of.LINKS: None}
        return [
            {
                "term": term.name,
                "kind": term.kind.name,
                "variable": named.get(term.variable, term.variable),
                "of_outcome": term.variable is Of.OUTCOME,
                "times": term.times,
                "in_formula": bool(sample.terms),
            }
            for term in self._fit.model.terms(sample)
        ]

    def to_csv(self, path: Destination = None) -> str:
        """Export `tidy()`.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            The CSV.
        """
        return deliver(spreadsheet_csv(self.tidy()), path)

    def to_json(self, path: Destination = None) -> str:
        """Export `to_dict()`.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            The JSON.
        """
        return deliver(json.dumps(self.to_dict(), indent=2, allow_nan=False) + "\n", path)
