"""The choices that define an estimator."""

from dataclasses import dataclass, replace
from typing import Literal

from noisylinks.arrays import Array
from noisylinks.method.moments.forms import Form, naive_form, others_form, own_form, witness_form
from noisylinks.method.moments.regression import Regression
from noisylinks.method.sample import Sample
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.arrangement import as_fitted
from noisylinks.method.terms import PeerTerm, implied_terms
from noisylinks.options.estimator import EstimatorOptions, Vcov


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(EstimatorOptions):
    """A fit's options, with the OLS column that studies add, and known rates as an array."""

    method: Literal["adjusted", "naive", "ols"] = "adjusted"  # type: ignore[assignment]
    vcov: Literal[Vcov, "classical"] = "cluster"  # type: ignore[assignment]
    rates: Array | None = None  # [measure, category of i, category of j, (p0, p1)]

    def terms(self, sample: Sample) -> tuple[PeerTerm, ...]:
        """The peer terms, in the order of their coefficients. OLS has none."""
        if self.method == "ols":
            return ()
        contextual = sample.contextual.names if sample.contextual else ()
        return sample.terms or implied_terms(self.peers, contextual)

    def regression(self, sample: Arranged) -> Regression:
        terms = self.terms(sample)
        if self.method == "naive":
            terms = tuple(replace(term, kind=term.kind.as_reported) for term in terms)
        return Regression(terms, self.fixed_effects, self.degree_instrument)

    def forms(self, sample: Sample) -> tuple[int, ...]:
        """The measures whose structural forms are fitted."""
        if self.method == "ols":
            return (0,)
        return self.possible_forms(sample) if self.form is None else (self.form - 1,)

    def possible_forms(self, given: Sample) -> tuple[int, ...]:
        """In double sampling, a cap spoils the sources' measure, and non-response the targets'."""
        sample = as_fitted(given, self)
        if sample.by_target is not None and self.uses_others_reports(sample):
            return (sample.by_target,)
        if sample.by_target is not None and sample.asked is not None:
            return (sample.by_source,)
        return tuple(range(len(sample.measures)))

    def uses_others_reports(self, sample: Sample) -> bool:
        """A cap that drops names at random spoils a node's own row for all but `peer_mean`."""
        return self.cap is not None and self.method == "adjusted" and not only_means(sample)

    def structural_forms(self, sample: Arranged) -> tuple[Form, ...]:
        """The reports behind each of `forms`, for the sample as fitted. OLS has none."""
        if self.method == "ols":
            return ()
        if self.uses_others_reports(sample):
            by_witnesses = sample.asked is not None and not all(
                t.kind.averages for t in self.terms(sample)
            )
            return (
                witness_form(sample, self.fixed_effects) if by_witnesses else others_form(sample),
            )
        build = naive_form if self.method == "naive" else own_form
        return tuple(build(sample, t) for t in self.forms(sample))

    def shares_effects(self, sample: Arranged) -> bool:
        stacked = len(self.forms(sample)) == 2
        return stacked and self.fixed_effects and self.stacked_effects == "shared"


def only_means(sample: Sample) -> bool:
    """Such a model needs only p0, so neither a cap nor one-way links do it harm."""
    return bool(sample.terms) and all(term.kind.weights_rows for term in sample.terms)
