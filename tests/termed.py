"""Samples with peer terms, written briefly: "t:any.t" is treated:peer_any(treated)."""

from dataclasses import replace

import numpy as np

from noisylinks import simulate
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.method.sample import Columns
from noisylinks.method.terms import KINDS, Of, PeerTerm, contextual_of
from noisylinks.study.crosscheck import refit

ONE, TWO = [(0.01, 0.2)], [(0.01, 0.2), (0.02, 0.15)]
SMALL = {
    "groups": 70,
    "size": 16,
    "pi1": 0.45,
    "pi0": 0.1,
    "network": "undirected",
    "treated": 0.25,
}
MODELS = [
    "any.t t:any.t sum.1 sum.t",
    "sum.y t:sum.y sum.x2 any.t",
    "sum.x2 sum.y sum.1",
    "mean.y mean.x2 t:mean.t",
    "sum.1 mean.t t:sum.y",
]
SURVEYS = {
    "one": ({"rates": ONE}, {}),
    "two": ({"rates": TWO}, {}),
    "no effects": ({"rates": ONE, "no_outcome": 0.2}, {"fixed_effects": False}),
    "naive": ({"rates": TWO, "no_outcome": 0.2}, {"method": "naive", "degree_instrument": True}),
    "absent": ({"rates": ONE, "not_asked": 0.2, "absent": True, "cluster_size": 2}, {}),
    "symmetrized": ({"rates": TWO, "reported_by": "either_end", "not_asked": 0.3}, {}),
    "rates vary": ({"rates": ONE, "rate_spread": 0.3}, {}),
    "shared": ({"rates": TWO}, {"stacked_covariates": "shared"}),
    "capped": ({"rates": TWO, "cap": 4, "no_outcome": 0.1}, {"cap": 4, "merge": True}),
    "capped, absent": ({"rates": ONE, "cap": 5, "not_asked": 0.3, "selection": 1}, {"cap": 5}),
}
CASES = [(m, s) for m in MODELS for s in SURVEYS if (m, s) != (MODELS[-1], "capped, absent")]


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


def case(text, survey, seed=0, **changes):
    design, options = SURVEYS[survey]
    return experiment(simulate(SMALL | design | changes, seed=seed), text), Model(**options)


def with_effects(sample, layout, weights=True):
    rng, count = np.random.default_rng(1), len(sample.y)
    codes = {
        "cells": 2 * sample.group + rng.integers(2, size=count),
        "crossed": 2 * sample.group + (rng.random(count) < 0.3),
        "across": rng.integers(5, size=count),
    }
    names = tuple(layout.split())
    effects = Columns(np.column_stack([codes[name] for name in names]), names)
    return replace(sample, effects=effects, weights=rng.lognormal(size=count) if weights else None)


def assert_equals_dense(sample, model):
    rates = estimate(sample, model).rates.by_measure()
    ours = estimate(sample.of_groups(range(24)), replace(model, rates=rates))
    theirs = refit(ours.sample, model, rates)
    np.testing.assert_allclose(ours.params, theirs["estimates"], rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(ours.std_errors, theirs["errors"], rtol=1e-6)
    np.testing.assert_allclose(ours.fitted().ravel(), theirs["fitted"], atol=1e-6)
