"""CSV and TSV files, in whatever encoding and layout they were saved."""

import codecs
import csv
import io
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from noisylinks.errors import InputError
from noisylinks.inputs.table import HEADER_ROWS, Table, Wanted

DELIMITERS = ",;\t|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def _decode(path: Path, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its encoding is a guess."""
    raw = path.read_bytes()
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if marked is None and raw[:200].count(0) > len(raw[:200]) / 10:
        marked = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    # Text in a code page is almost never valid UTF-8, so one `encoding` can serve mixed files.
    for name in [marked] if marked else ["utf-8", encoding or "cp1252"]:
        try:
            return raw.decode(name), name == "cp1252" and encoding is None
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"encoding={name!r} is unknown. Use a name such as cp1251.") from None
    raise InputError(f"{path} is not text in {name}. Give its `encoding`, or save it as UTF-8.")


def read_delimited(path: Path, wanted: Wanted, encoding: str | None) -> Table:
    text, guessed = _decode(path, encoding)
    lines = list(islice(io.StringIO(text[:2_000_000], newline=""), HEADER_ROWS))
    if not text.strip():
        raise InputError(f"{path} is empty. It needs a header and at least one row.")
    candidates = [
        (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []), k, delimiter)
        for k, line in enumerate(lines)
        for delimiter in DELIMITERS
    ]
    header, line, delimiter = max(candidates, key=lambda c: (wanted.score(c[0]), len(c[0]) > 1))
    positions = wanted.locate(header, str(path))
    body = text[sum(map(len, lines[: line + 1])) :].rstrip("\x1a")
    if not body.strip():
        raise InputError(f"{path} has a header but no rows. Check that it was saved whole.")
    cells = _parse(path, body, delimiter, len(header), sorted(set(positions.values())))
    frame = pd.DataFrame({name: cells[str(k)] for name, k in positions.items()})
    return Table(str(path), frame, header, True, delimiter, guessed)


def _parse(path: Path, body: str, delimiter: str, width: int, keep: list[int]) -> pd.DataFrame:
    ragged = []

    def skip_if_blank(row: arrow_csv.InvalidRow) -> str:
        if row.text.strip(delimiter + ' \t"'):
            ragged.append(row)
        return "skip"

    names = [str(k) for k in range(width)]
    cells = arrow_csv.read_csv(
        pa.BufferReader((body + "\n").encode()),
        arrow_csv.ReadOptions(column_names=names, use_threads=False),
        arrow_csv.ParseOptions(
            delimiter=delimiter, newlines_in_values=True, invalid_row_handler=skip_if_blank
        ),
        arrow_csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()), include_columns=[names[k] for k in keep]
        ),
    ).to_pandas()
    if ragged:
        raise InputError(
            f"{path} has {width} columns, but the row {ragged[0].text[:80]!r} has "
            f"{ragged[0].actual_columns}. Mend or remove it, and quote any value that holds "
            f"{delimiter!r}."
        )
    if _has_open_quote(body, delimiter):
        raise InputError(f"{path} opens a quotation mark that it never closes. Remove or close it.")
    # A space before a quoted value keeps the parser from seeing the quotes.
    return cells.apply(lambda column: column.str.replace(r'^\s+"(.*)"\s*$', r"\1", regex=True))


def _has_open_quote(body: str, delimiter: str) -> bool:
    """An unclosed quote in the last column would swallow the rows below it in silence."""
    if body.count('"') % 2 == 0:
        return False
    try:
        for _ in csv.reader(io.StringIO(body, newline=""), delimiter=delimiter, strict=True):
            pass
    except csv.Error:
        return True
    return False
