"""A missing code means the same in every format, type and role."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from noisylinks.inputs.missing import holds_code, missing_cells
from noisylinks.inputs.table import ReadOptions, Table

CELLS = [-99, 99, None, 0]
COLUMNS = [
    *(pd.Series(CELLS, dtype=t) for t in ("f8", "f4", "Int8", "int64[pyarrow]", "category", "O")),
    pd.Series([Decimal("-99.00"), Decimal(99), None, 0]),
    pd.Series([" -99", "99", None, "0"]),
    pd.Series(["-99.0", "-99.000", None, "no"], dtype="string"),
    pd.Series(["\u221299,00", "99", None, "0"], dtype=pd.ArrowDtype(pa.string())),
    pd.Series([-99.0, "refused", None, False]),
]


@pytest.mark.parametrize("code", [-99, -99.0, "-99", "-99.0", np.int16(-99)], ids=repr)
def test_a_code_is_found_in_any_type_of_column(code):
    for column in COLUMNS:
        assert list(holds_code(column, [code])) == [True, False, False, False], column.dtype


def test_codes_by_label_in_single_precision_and_of_stata():
    labels = {8: "Refused", 9: "Refused", 1: "Yes"}
    assert list(holds_code(pd.Series([1, 8, 9, 2]), ["Refused"], labels)) == [0, 1, 1, 0]
    assert list(holds_code(pd.Series([99.9, 99], dtype="f4"), ["99.9"])) == [1, 0]
    assert list(holds_code(pd.Series([".", ".a", ".z", ".5", ".ab"]), ["."])) == [1, 1, 1, 0, 0]
    assert list(holds_code(pd.Series([2**60, 2**60 + 1]), [str(2**60)])) == [1, 0]
    assert not holds_code(pd.Series([None, 1], dtype="Int8"), [0, 999]).any()


@pytest.mark.parametrize(
    ("untyped", "options", "found"),
    [(True, {}, "NA"), (False, {}, ""), *((u, {"missing": ["DK"]}, "DK") for u in (True, False))],
)
def test_default_words_hold_only_where_cells_have_no_type(untyped, options, found):
    table = Table("t", pd.DataFrame({"x": ["NA", "DK", "US"]}), ["x"], untyped=untyped)
    assert "".join(table.frame["x"][missing_cells(table, "x", ReadOptions(**options))]) == found
