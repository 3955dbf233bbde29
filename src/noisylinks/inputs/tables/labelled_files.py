"""Stata and SPSS files: columns of codes, with the codes' labels beside them."""

import io
import re
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.inputs.tables.contents import Contents, check_unpacked_size
from noisylinks.inputs.tables.decoding import decoded
from noisylinks.inputs.tables.frames import from_frame
from noisylinks.inputs.tables.table import ReadOptions, Table, Wanted, by_code, is_text

_BYTES = "ISO-8859-1"  # one character for each byte, whatever it stands for
_UNICODE_STATA = re.compile(rb"<stata_dta><header><release>(11[89]|1[2-9]\d)")
_STATA_DATE = re.compile(r"%-?(t[cdwmqh]|d)")  # %ty is the year itself
_SPSS_DATE = re.compile(r"DATE|TIME")


def read_stata(file: Contents, wanted: Wanted, options: ReadOptions) -> Table:
    """pandas keeps each column's own type, and pyreadstat says which has which set of labels."""
    import pyreadstat

    def read(**how: Any) -> Any:
        return pd.read_stata(io.BytesIO(file.data), convert_categoricals=False, **how)

    with _on_disk(file) as path:
        _, about = pyreadstat.read_dta(path, metadataonly=True, encoding=_BYTES)
    wanted.check_rows(about.number_rows or 0, file.name)
    with warnings.catch_warnings(record=True, action="always") as caught:
        with read(convert_dates=False, iterator=True) as reader:
            frame, sets = reader.read(), reader.value_labels()
        own = dict(zip(frame, about.column_names, strict=True))
        dates = [name for name in frame if _STATA_DATE.match(_format(about, own[name]))]
        _convert_dates(frame, dates, lambda name: read(columns=[name]))
    sets |= {name.encode().decode(_BYTES): labels for name, labels in sets.items()}
    labels = {name: sets.get(about.variable_to_label.get(own[name])) for name in frame}
    table = replace(_labelled(frame, labels, file.name, wanted), to_numbers="Stata's destring")
    # Stata 14 saves older text as it finds it, and pandas then gives its bytes.
    is_mixed = any(issubclass(each.category, UnicodeWarning) for each in caught)
    if _UNICODE_STATA.match(file.data) and not is_mixed:
        return table
    return _from_bytes(table, options.encoding)


def read_spss(file: Contents, wanted: Wanted, options: ReadOptions) -> Table:
    import pyreadstat

    with _on_disk(file) as path:
        with suppress(pyreadstat.ReadstatError, UnicodeError):  # text is not as the file declares
            _, about = pyreadstat.read_sav(path, metadataonly=True)
            # A file that declares no code page passes for Windows-1252.
            if not options.encoding or about.file_encoding not in (None, "WINDOWS-1252"):
                return _from_spss(path, file.name, wanted, None)
        return _from_bytes(_from_spss(path, file.name, wanted, _BYTES), options.encoding)


def _from_spss(path: str, name: str, wanted: Wanted, encoding: str | None) -> Table:
    import pyreadstat

    def read(**how: Any) -> Any:
        return pyreadstat.read_sav(path, encoding=encoding, **how)

    _, about = read(metadataonly=True)
    wanted.check_rows(about.number_rows or 0, name)
    names = about.column_names
    used = [names[k] for k in sorted(set(wanted.locate(names, name).values()))]
    row = sum(about.variable_storage_width[column] for column in used)
    check_unpacked_size((about.number_rows or 0) * row, name)
    frame, _ = read(usecols=used, disable_datetime_conversion=True)
    dates = [column for column in used if _SPSS_DATE.search(_format(about, column))]
    _convert_dates(frame, dates, lambda column: read(usecols=[column])[0])
    table = _labelled(frame, about.variable_value_labels, name, wanted)
    return replace(table, to_numbers="SPSS's ALTER TYPE")


@contextmanager
def _on_disk(file: Contents) -> Iterator[str]:
    """Older versions of pyreadstat read only from a path, and the bytes may have been unpacked."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(file.data)
        yield str(path)


def _format(about: Any, column: str) -> str:
    return about.original_variable_types.get(column) or ""


def _convert_dates(
    frame: pd.DataFrame, dates: list[str], read: Callable[[str], pd.DataFrame]
) -> None:
    """A column with an impossible date keeps its numbers, and so cannot block the file."""
    for name in dates:
        with suppress(ValueError, OverflowError, TypeError):
            frame[name] = read(name)[name]


def _labelled(frame: pd.DataFrame, labels: dict[str, Any], name: str, wanted: Wanted) -> Table:
    table = from_frame(frame, name, wanted, with_index=False)
    found = {
        key: by_code(labels[frame.columns[k]])
        for key, k in wanted.locate(table.header, name).items()
        if labels.get(frame.columns[k])
    }
    return replace(table, value_labels=found)


def _from_bytes(table: Table, encoding: str | None) -> Table:
    """Decodes the cells and labels that were read with one character for each byte."""
    columns = {name: cells for name, cells in table.frame.items() if is_text(cells)}
    words = {word for cells in columns.values() for word in cells.unique().tolist()}
    for labels in table.value_labels.values():
        words.update(labels, labels.values())
    raw = {
        word: word.encode(_BYTES)
        for word in words
        if isinstance(word, str) and not word.isascii() and max(word) <= "\xff"
    }
    if not raw:
        return table
    text, guessed = decoded(raw.values(), encoding)

    def mended(word: Any) -> Any:
        return text[raw[word]] if word in raw else word

    frame = table.frame.copy(deep=False)
    for name, cells in columns.items():
        frame[name] = cells.map(mended, na_action="ignore")
    value_labels = {
        name: {mended(code): mended(label) for code, label in each.items()}
        for name, each in table.value_labels.items()
    }
    return replace(table, frame=frame, value_labels=value_labels, guessed_encoding=guessed)
