"""The choices that define an estimator."""

from dataclasses import dataclass, replace
from typing import Literal

from noisylinks.arrays import Array
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.paper_form import PaperForm
from noisylinks.method.moments.sides import (
    Sides,
    naive_sides,
    others_sides,
    own_sides,
    witness_sides,
)
from noisylinks.method.moments.term_form import TermForm
from noisylinks.method.sample import Sample
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.arrangement import as_fitted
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

    def structural_forms(self, sample: Arranged) -> tuple[Form, ...]:
        """One for each of `forms`. OLS has none."""
        if self.method == "ols":
            return ()
        if self.form == "both" and self.method == "adjusted":
            ends = own_sides(sample, 0), others_sides(sample)
            return tuple(self.form_of(sample, sides) for sides in ends)
        if not self.uses_others_reports(sample):
            sides = naive_sides if self.method == "naive" else own_sides
            return tuple(self.form_of(sample, sides(sample, t)) for t in self.forms(sample))
        if sample.asked is None or all(term.kind.averages for term in self.terms(sample)):
            return (self.form_of(sample, others_sides(sample)),)
        return (self.form_of(sample, witness_sides(sample), paper=False),)

    def form_of(self, sample: Arranged, sides: Sides, paper: bool = True) -> Form:
        """With the paper's instruments if `paper` allows them, and the model is the paper's."""
        terms = self.terms(sample)
        if self.method == "naive":
            terms = tuple(replace(term, kind=term.kind.as_reported) for term in terms)
        mirrored = sides[1].mirrored
        within = sample.within_pairs if mirrored or weights_rows(terms) else sample.within
        # The paper's way corrects for a comparison with the whole group, and for no other.
        paper &= in_paper(terms) and not (mirrored and within.splits_groups)
        return (PaperForm if paper else TermForm)(*sides, terms, within, self.degree_instrument)

    def shares_effects(self, sample: Arranged) -> bool:
        stacked = len(self.forms(sample)) == 2
        return stacked and self.fixed_effects and self.stacked_effects == "shared"


def only_means(sample: Sample) -> bool:
    """Such a model needs only p0, so neither a cap nor one-way links do it harm."""
    return bool(sample.terms) and all(term.kind.weights_rows for term in sample.terms)
