"""Columns that say yes or no."""

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.variables.column_reader import ColumnReader


def read_flags(values: ColumnReader, name: str, option: str) -> Array:
    """A column that says yes or no of every node, for the option of that name."""
    flags = values.variable(name, numeric=True).to_numpy()
    if not ((flags == 0) | (flags == 1)).all() or not flags.any():
        raise InputError(
            f"{values.table.where(name)} is `{option}`, and must be 1 or yes for some nodes and 0 "
            "or no for the rest, with no gaps. Recode it."
        )
    return flags == 1
