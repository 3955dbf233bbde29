"""Stata and SPSS files: columns of codes, with the codes' labels beside them."""

import io
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.inputs.tables.contents import Contents, check_unpacked_size
from noisylinks.inputs.tables.frames import from_frame
from noisylinks.inputs.tables.table import Table, Wanted


def read_stata(file: Contents, wanted: Wanted) -> Table:
    with pd.read_stata(io.BytesIO(file.data), convert_categoricals=False, iterator=True) as reader:
        frame = reader.read()
        sets = reader.value_labels()
        # Columns share sets of labels. pandas has no public way to say which has which.
        labels = {c: sets.get(name) for c, name in zip(frame, reader._lbllist, strict=True)}
    return _labelled(frame, labels, file.name, wanted)


def read_spss(file: Contents, wanted: Wanted) -> Table:
    import pyreadstat

    # Older versions read only from a path, and the bytes may have been unpacked.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.sav")
        path.write_bytes(file.data)
        _, about = pyreadstat.read_sav(str(path), metadataonly=True)
        names = about.column_names
        used = [names[k] for k in sorted(set(wanted.locate(names, file.name).values()))]
        row = sum(about.variable_storage_width[name] for name in used)
        check_unpacked_size((about.number_rows or 0) * row, file.name)
        frame, _ = pyreadstat.read_sav(str(path), usecols=used)
    return _labelled(frame, about.variable_value_labels, file.name, wanted)


def _labelled(frame: pd.DataFrame, labels: dict[str, Any], name: str, wanted: Wanted) -> Table:
    table = from_frame(frame, name, wanted, with_index=False)
    found = {
        key: {_code(code): text for code, text in labels[frame.columns[k]].items()}
        for key, k in wanted.locate(table.header, name).items()
        if labels.get(frame.columns[k])
    }
    return replace(table, value_labels=found)


def _code(code: Any) -> Any:
    """SPSS keeps every number as a float, and can label text too."""
    return int(code) if not isinstance(code, str) and float(code).is_integer() else code
