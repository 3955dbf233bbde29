"""The choices that define an estimator."""

from dataclasses import dataclass, replace
from typing import Literal

from noisylinks.arrays import Array
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.paper_form import PaperForm
from noisylinks.method.moments.sides import (
    Sides,
    both_ends_sides,
    naive_sides,
    others_sides,
    own_sides,
    witness_sides,
)
from noisylinks.method.moments.term_form import TermForm
from noisylinks.method.sample import Sample
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.arrangement import as_fitted
from noisylinks.method.surveys.witnesses import Witnesses
from noisylinks.method.terms import COUNT, PeerTerm, implied_terms, in_paper, weights_rows
from noisylinks.options.estimator import EstimatorOptions, Vcov


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(EstimatorOptions):
    """A fit's options, with the OLS column that studies add, and known rates as an array."""

    method: Literal["adjusted", "naive", "ols"] = "adjusted"  # type: ignore[assignment]
    vcov: Literal[Vcov, "classical"] = "cluster"  # type: ignore[assignment]
    rates: Array | None = None  # [measure, category of i, category of j, (p0, p1)]
    counted: bool = False  # with the number of links as one more term

    def terms(self, sample: Sample) -> tuple[PeerTerm, ...]:
        """The peer terms, in the order of their coefficients. OLS has none."""
        if self.method == "ols":
            return ()
        contextual = sample.contextual.names if sample.contextual else ()
        terms = sample.terms or implied_terms(self.peers, contextual)
        return (*terms, COUNT) if self.counted else terms

    def forms(self, sample: Sample) -> tuple[int, ...]:
        """The measures whose forms are fitted. The reverse of a single one counts as the second."""
        if self.method == "ols":
            return (0,)
        if self.form == "both":
            return (0, 1) if self.method == "adjusted" else (0,)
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

    def structural_forms(self, sample: Arranged, rates: Array | None = None) -> tuple[Form, ...]:
        """One for each of `forms`. OLS has none."""
        return tuple(self.form_of(sample, sides, rates) for sides in self._sides(sample))

    def _sides(self, sample: Arranged) -> list[Sides]:
        if self.method != "adjusted":
            return [naive_sides(sample, t) for t in self.forms(sample) if self.method == "naive"]
        if self.form == "both":
            return list(both_ends_sides(sample))
        if not self.uses_others_reports(sample):
            return [own_sides(sample, t) for t in self.forms(sample)]
        if sample.asked is None or all(term.kind.averages for term in self.terms(sample)):
            return [others_sides(sample)]
        return [witness_sides(sample)]

    def form_of(self, sample: Arranged, sides: Sides, rates: Array | None = None) -> Form:
        """The one place that chooses the way of building instruments."""
        (peers, other), terms = sides, self.terms(sample)
        if self.method == "naive":
            terms = tuple(replace(term, kind=term.kind.as_reported) for term in terms)
        within = sample.within_pairs if other.mirrored or weights_rows(terms) else sample.within
        common = peers, other, terms, within, self.degree_instrument
        beyond_paper = (
            not in_paper(terms)
            or sample.randomized
            or isinstance(peers.informants, Witnesses)
            or (other.mirrored and within.splits_groups)  # its correction is for whole groups
        )
        if not beyond_paper:
            return PaperForm(*common)
        if rates is None or self.method == "naive" or not sample.rates_follow_treatment:
            return TermForm(*common)
        return TermForm(*common, tuple(rates.ravel()))

    def shares_effects(self, sample: Arranged) -> bool:
        stacked = len(self.forms(sample)) == 2
        return stacked and self.fixed_effects and self.stacked_effects == "shared"


def only_means(sample: Sample) -> bool:
    """Such a model needs only p0, so neither a cap nor one-way links do it harm."""
    return bool(sample.terms) and all(term.kind.weights_rows for term in sample.terms)
