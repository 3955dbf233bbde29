"""Which nodes have the variables of some terms."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.model_matrix import ModelMatrix
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.variables.variable import Variable


def known_nodes(data: Mapping[str, Variable], terms: Terms, nodes: int) -> Array:
    known = np.ones(nodes, bool)
    for name in terms.variables:
        known &= pd.notna(data[name].shown)
    return known


def complete_nodes(data: Mapping[str, Variable], terms: Terms, among: Array) -> Array:
    known = among & known_nodes(data, terms, len(among))
    if not known.any():
        raise InputError(f"No node has a value in all of {listed(terms.variables, 20)}.")
    return known


def where_known(data: Mapping[str, Variable], terms: Terms, nodes: int) -> ModelMatrix:
    return ModelMatrix.of(terms, data, complete_nodes(data, terms, np.ones(nodes, bool)))
