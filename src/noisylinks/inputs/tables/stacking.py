"""One table from several that have the same columns, though each stores them in its own way."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from noisylinks.inputs.tables.table import Table

Labels = dict[Any, str]


def stacked(tables: Sequence[Table], name: str) -> Table:
    if len(tables) == 1:
        return tables[0]
    notes = [said.replace(table.name, name) for table in tables for said in table.notes]
    columns, labels = {}, {}
    for key in tables[0].frame:
        parts = [table.frame[key] for table in tables]
        sets = [table.value_labels.get(key, {}) for table in tables]
        if _are_one_coding(parts, sets):
            labels[key] = {code: label for each in sets for code, label in each.items()}
        else:
            parts = list(map(_as_labelled, parts, sets))
            notes.append(f"The parts of {name} code {key!r} differently, so its labels were used.")
        columns[key] = _joined(parts)
    delimiters = [table.delimiter for table in tables]
    return Table(
        name=name,
        frame=pd.DataFrame(columns, copy=False),
        header=list(columns),
        untyped=any(table.untyped for table in tables),
        delimiter=";" if ";" in delimiters else max(delimiters),  # where a point is in doubt
        guessed_encoding=any(table.guessed_encoding for table in tables),
        value_labels={key: each for key, each in labels.items() if each},
        notes=list(dict.fromkeys(notes)),
        warnings=[said for table in tables for said in table.warnings],
        to_numbers=tables[0].to_numbers,
    )


def _are_one_coding(parts: list[pd.Series], sets: list[Labels]) -> bool:
    """Not if each file has been through Stata's `encode` by itself."""
    if not any(sets):
        return True
    label_of: Labels = {}
    codes_of: dict[str, set[Any]] = {}
    for labels in sets:
        own: dict[str, set[Any]] = {}
        for code, label in labels.items():
            own.setdefault(label, set()).add(code)
            if label_of.setdefault(code, label) != label:
                return False
        if any(codes_of.setdefault(label, codes) != codes for label, codes in own.items()):
            return False
    return len({part.dtype.kind in "iuf" for part in parts if not _is_empty(part)}) <= 1


def _as_labelled(cells: pd.Series, labels: Labels) -> pd.Series:
    return cells.astype(object).map(lambda code: labels.get(code, code)) if labels else cells


def _is_empty(cells: pd.Series) -> bool:
    """A column with nothing in it has whatever type its reader chose."""
    return bool((cells.isna() | (cells == "" if cells.dtype.kind == "O" else False)).all())


def _joined(parts: list[pd.Series]) -> pd.Series:
    starts = pd.Series(map(len, parts)).cumsum().tolist()
    filled = [
        part.set_axis(range(end - len(part), end))
        for part, end in zip(parts, starts, strict=True)
        if not _is_empty(part)
    ]
    if not filled:
        return pd.Series(float("nan"), range(starts[-1]))
    column = pd.concat(_of_one_type(filled))
    if len(column) == starts[-1]:
        return column.reset_index(drop=True)
    with_gaps = column.convert_dtypes() if column.dtype.kind in "biu" else column
    return with_gaps.reindex(range(starts[-1]))


def _of_one_type(parts: list[pd.Series]) -> list[pd.Series]:
    kinds = {part.dtype for part in parts}
    if len(kinds) == 1:
        return parts
    if all(kind == "category" for kind in kinds):
        levels = [part.cat.categories for part in parts]
        widest = max(levels, key=len)
        every = pd.Index(dict.fromkeys(level for each in levels for level in each))
        order = widest if len(every) == len(widest) else sorted(every, key=str)
        ordered = order is widest and all(part.cat.ordered for part in parts)
        return [part.cat.set_categories(order, ordered=ordered) for part in parts]
    if all(kind.kind in "iuf" for kind in kinds):
        return parts
    return [part.astype(object) for part in parts]
