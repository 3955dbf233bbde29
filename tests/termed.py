"""Samples with peer terms, written briefly: "t:any.t" is treated:peer_any(treated)."""

from dataclasses import replace

import numpy as np

from noisylinks.method.sample import Columns
from noisylinks.method.terms import KINDS, Of, PeerTerm, contextual_of


def terms_of(text):
    terms = []
    for word in text.split():
        times, _, term = word.rpartition(":")
        kind, variable = term.split(".")
        variable = {"y": Of.OUTCOME, "1": Of.LINKS}.get(variable, variable)
        terms.append(PeerTerm(word, KINDS[kind], variable, times or None))
    return tuple(terms)


def with_terms(sample, text):
    """The terms' variables and multipliers are among the covariates."""
    terms, x = terms_of(text), sample.covariates
    names = tuple(contextual_of(terms))
    contextual = Columns(x.values[:, [x.names.index(name) for name in names]], names)
    if sample.incomplete is not None:
        contextual.values[sample.incomplete] = np.nan
    return replace(sample, terms=terms, contextual=contextual if names else None, multipliers=x)


def experiment(drawn, text):
    """A simulated sample, with its treatment as the covariate t."""
    sample = drawn.sample()
    treated = Columns(drawn.nodes[["treated"]].to_numpy(float), ("t",))
    x = sample.covariates.extended(treated)
    return with_terms(replace(sample, covariates=x, instruments=x), text)
