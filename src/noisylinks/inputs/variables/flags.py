"""Columns that say yes or no."""

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.inputs.variables.dtypes import simplified
from noisylinks.inputs.variables.yes_no import NO, YES, marks_of


def read_flags(values: ColumnReader, name: str, option: str) -> Array:
    """A column that says yes or no of every node, for the option of that name."""
    table, where = values.table, values.table.where(name)
    cells = simplified(table.frame[name])
    found = marks_of(cells, where, table.value_labels.get(name))
    odd = (found != YES) & (found != NO)
    if odd.any() or YES not in found:
        first = cells.iloc[[odd.argmax()]]
        seen = "a gap" if first.isna().all() else repr(str(first.iloc[0]))
        raise InputError(
            f"{where} is `{option}`, and must be 1 or yes for some nodes and 0 or no for the rest, "
            f"with no gaps. It has {seen if odd.any() else 'no yes'}: recode it."
        )
    return found == YES
