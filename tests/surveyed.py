"""A small survey in any format, for the tests of values and formulas."""

import warnings

import numpy as np
import pytest

import noisylinks

WRITERS = {
    ".csv": lambda table, path, _: table.to_csv(path, index=False),
    ".xlsx": lambda table, path, _: table.to_excel(path, index=False),
    ".parquet": lambda table, path, _: table.to_parquet(path),
    ".dta": lambda table, path, labels: table.to_stata(
        path, write_index=False, version=118, value_labels=labels
    ),
    ".sav": lambda table, path, labels: pytest.importorskip("pyreadstat").write_sav(
        table, path, variable_value_labels=labels
    ),
}


def survey(drawn):
    rng = np.random.default_rng(0)
    count = len(drawn.nodes)
    return drawn.nodes.assign(
        age=rng.integers(18, 80, count),
        educ=rng.integers(0, 4, count),
        owns=rng.integers(0, 2, count),
    )


def saved(table, folder, suffix, labels=None):
    """The path of the table as a file, or the table itself if there is no suffix."""
    if not suffix:
        return table
    path = folder / f"nodes{suffix}"
    WRITERS[suffix](table, path, labels)
    return path


def fit(drawn, nodes, formula="y ~ x1 + x2 + age", **options):
    with warnings.catch_warnings(action="ignore", category=noisylinks.NoisyLinksWarning):
        return noisylinks.fit(formula, nodes, drawn.links, **{"same": "x1"} | options)


def on_columns(result):
    return [warning for warning in result.warnings if warning.startswith("Column")]


def assert_same(ours, theirs):
    np.testing.assert_allclose(ours.params, theirs.params, rtol=1e-8)
    np.testing.assert_allclose(ours.std_errors, theirs.std_errors, rtol=1e-6)
    assert ours.nobs == theirs.nobs
