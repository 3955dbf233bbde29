"""One group's part of a structural form."""

from dataclasses import dataclass

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.model import Model
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.paper_form import PaperForm
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import weights_rows
from noisylinks.study.dense.effects import effect_labels, shared_cells, takes_differences
from noisylinks.study.dense.group import DenseGroup
from noisylinks.study.dense.instruments import term_instruments
from noisylinks.study.dense.paper import paper_instruments
from noisylinks.study.dense.terms import adjusted_term, row_weights


@dataclass(frozen=True, eq=False)
class DenseForm:
    """Of the group's regression rows."""

    peer: Array  # [row, term]
    observed: Array  # the same without the row weights, for fitted values
    shares: Array  # [row, row]: what each row is compared with
    weights: Array  # s; 1 unless the model has a mean
    plain: Array  # the excluded instruments z, as [row, instrument]
    instruments: Array  # z* under fixed effects, where that is not just z demeaned
    correction: Array | None  # added to Z'W v, as [instrument, term]


def dense_form(sample: Arranged, model: Model, measure: int, rates: Array) -> list[DenseForm]:
    """The form of `measure`, in each group that has rows. `rates` is [measure, a, b, 2]."""
    form = model.structural_forms(sample)[model.forms(sample).index(measure)]
    inside = effect_labels(sample)[0]
    cells = sample.at_nodes(shared_cells(inside)) if inside else None
    spans = (
        slice(*sample.groups.bounds[s : s + 2]) for s in np.flatnonzero(sample.row_groups.sizes)
    )
    return [
        _of_group(DenseGroup.of(sample, model, form, measure, rates, nodes, cells), model, form)
        for nodes in spans
    ]


def _of_group(group: DenseGroup, model: Model, form: Form) -> DenseForm:
    def terms(weighted: bool) -> Array:
        return np.column_stack([adjusted_term(group, t, weighted) for t in form.terms])

    peer = observed = terms(False)
    weights, correction = np.ones(len(peer)), None
    if weights_rows(form.terms):
        peer, weights = terms(True), row_weights(group)
    if isinstance(form, PaperForm):
        plain, correction = paper_instruments(group, form)
        instruments = plain
    else:
        plain, differenced = term_instruments(group, form, weights)
        by_pairs = group.cells is not None and takes_differences(group.sample, model)
        instruments = differenced if by_pairs else plain
    parts = (peer, observed, weights, plain, instruments)
    peer, observed, weights, plain, instruments = (part[group.rows] for part in parts)
    shares = group.shares[np.ix_(group.rows, group.rows)]
    return DenseForm(peer, observed, shares, weights, plain, instruments, correction)
