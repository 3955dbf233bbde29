"""Rates that the user knows, in the array that the estimator takes."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.ids.identifiers import Identifier
from noisylinks.inputs.links.layouts import ENDS
from noisylinks.inputs.tables.files import read_table
from noisylinks.inputs.tables.table import ReadOptions, Wanted
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.method.rates.closed_form import NAMES


def known_rates(
    rates: Any, measures: int, categories: Identifier | None, options: ReadOptions
) -> Array:
    """[measure, category of i, category of j, (p0, p1)]"""
    names = NAMES[2 : 2 + 2 * measures]
    is_table = isinstance(rates, pd.DataFrame | str | os.PathLike)
    if is_table != (categories is not None):
        raise InputError(
            f"Known rates are a table with the columns {listed((*ENDS, *names), 6)} together with "
            "`rates_by`, and one (p0, p1) for each measure without it."
        )
    if categories is not None:
        return _by_category(rates, names, categories, options)
    if isinstance(rates, Mapping | pd.Series):
        given = {{"p0": "p0_1", "p1": "p1_1"}.get(key, key): v for key, v in dict(rates).items()}
        if set(given) - {"pi", "pi1", "pi0"} != set(names):
            raise InputError(f"`rates` has {listed(given, 8)}, and needs just {listed(names)}.")
        rates = [given[name] for name in names]
    try:
        return np.array(rates, float).reshape(measures, 1, 1, 2)
    except (TypeError, ValueError, OverflowError):
        example = [(0.01, 0.2)] * measures
        raise InputError(f"`rates` needs one (p0, p1) for each measure, as in {example}.") from None


def _by_category(
    source: Any, names: tuple[str, ...], categories: Identifier, options: ReadOptions
) -> Array:
    table = read_table(source, "the table of rates", Wanted((*ENDS, *names)), options)
    a, b = (categories.find(table, end) for end in ENDS)
    width = len(categories)
    if min(a.min(initial=0), b.min(initial=0)) < 0 or sorted(a * width + b) != [*range(width**2)]:
        raise InputError(
            f"{table.name} needs exactly one row for each ordered pair of the categories "
            f"{listed(categories.names, 10)}."
        )
    values = ColumnReader(table, options, list(names))
    rates = np.empty((width, width, len(names)))
    rates[a, b] = np.column_stack([values.variable(name, numeric=True) for name in names])
    return rates.reshape(width, width, -1, 2).transpose(2, 0, 1, 3)
