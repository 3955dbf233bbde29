"""R's files: a data frame or a matrix, a list of them, or a workspace that holds some."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.tables.contents import Contents, damage_explained
from noisylinks.inputs.tables.frames import from_frame
from noisylinks.inputs.tables.r_vectors import NoVectorError, Vectors, kind_of
from noisylinks.inputs.tables.sheets import Book, Sheet
from noisylinks.inputs.tables.table import ReadOptions, Table, Wanted, by_code

_TO_NUMBERS = "R's as.numeric()"
_START = re.compile(rb"(RD[XAB][23]\n)?([XAB])\r?\n")
# How a string starts that is ASCII, UTF-8, Latin-1 or NA.
_STRINGS = (b"\0\4\0\t\0\0", b"\0\0\x80\t\0\0", b"\0\0@\t\0\0", b"\0\0\0\t\xff\xff", b"\n262153\n")


def open_r_file(file: Contents, options: ReadOptions) -> Book:
    from noisylinks.inputs.tables.r_parser import parse

    if not (start := _START.match(file.data)):
        raise InputError(f"{file.name} cannot be read as a file of R. Save it with saveRDS().")
    strings = sum(map(file.data.count, _STRINGS))
    check_limit("cells of text in a file", strings, file.name, "Save it as Parquet or CSV.")
    with damage_explained(file.name, file.suffix, "Save the data frame alone, with saveRDS()."):
        parsed = parse(start[2], memoryview(file.data)[start.end() :])
    vectors = Vectors(file.name, _code_page(parsed.extra.encoding) or options.encoding)
    objects = vectors.pairs(parsed.object) if start[1] else {"": parsed.object}
    found = [each for name, node in objects.items() for each in _objects(name, node, vectors)]
    if not any(_is_table(node, vectors) for _, node in found):
        held = f", but {listed(objects)}" if any(objects) else ""
        raise InputError(
            f"{file.name} holds no data frame or matrix{held}. Save one with saveRDS(), such as "
            "igraph::as_data_frame() of a graph."
        )
    sheets = [
        _sheet(
            name, f"{file.name}, object {name!r}" if len(found) > 1 else file.name, node, vectors
        )
        for name, node in found
    ]
    return Book(file.name, sheets, "object")


def _code_page(declared: str | None) -> str | None:
    """That of the session which saved the file, if it says more than ASCII or UTF-8."""
    with suppress(LookupError):
        name = codecs.lookup(declared or "ascii").name
        return None if name in ("ascii", "utf-8") else name
    return None


def _is_frame(node: Any, vectors: Vectors) -> bool:
    return vectors.items(node) is not None and "data.frame" in vectors.words(node, "class")


def _is_table(node: Any, vectors: Vectors) -> bool:
    is_vector = kind_of(node) in ("LGL", "INT", "REAL", "STR", "ALTREP")
    return _is_frame(node, vectors) or (is_vector and len(vectors.words(node, "dim")) == 2)


def _objects(name: str, node: Any, vectors: Vectors) -> Iterator[tuple[str, Any]]:
    """A plain list of tables, as split() makes, stands for them."""
    items = vectors.items(node)
    if not items or _is_frame(node, vectors) or not _holds_tables(node, items, vectors):
        yield name, node
    else:
        names = vectors.words(node, "names") or [""] * len(items)
        for k, (own, item) in enumerate(zip(names, items, strict=True), 1):
            yield own or f"{name}[[{k}]]", item


def _holds_tables(node: Any, items: list[Any], vectors: Vectors) -> bool:
    """A fitted model is a list too, and keeps a copy of its data."""
    is_plain = set(vectors.words(node, "class")) <= {"list", "vctrs_list_of", "vctrs_vctr"}
    return is_plain and any(_is_table(item, vectors) for item in items)


def _sheet(name: str, title: str, node: Any, vectors: Vectors) -> Sheet:
    if not _is_table(node, vectors):

        def refuse(_: Wanted) -> Table:
            raise InputError(f"{title} is no data frame or matrix. Choose another object.")

        return Sheet(name, lambda _: [], refuse)
    if _is_frame(node, vectors):
        header = ["", *vectors.words(node, "names")]
        return Sheet(
            name, lambda _: header, lambda wanted: _from_frame(node, title, wanted, vectors)
        )
    frame = _from_matrix(node, vectors)
    bare = len(frame) == frame.shape[1] and all(isinstance(a, pd.RangeIndex) for a in frame.axes)

    def read(wanted: Wanted) -> Table:
        return replace(from_frame(frame, title, wanted), without_names=bare, to_numbers=_TO_NUMBERS)

    return Sheet(name, lambda _: ["", *frame], read, bare)


def _from_frame(node: Any, title: str, wanted: Wanted, vectors: Vectors) -> Table:
    """Only the wanted columns are converted."""
    names, items = vectors.words(node, "names"), vectors.items(node) or []
    row_names = _row_names(node, vectors)
    wanted.check_rows(len(row_names), title)
    # Row names are the column "", unless a column has that name.
    first = 0 if "" in names else 1
    header = ["", *names] if first else names
    positions = wanted.locate(header, title)
    columns = [pd.Series(pd.NA, range(len(row_names)), "Int8")] * len(names)
    labels = {}
    for key, k in positions.items():
        if k >= first:
            columns[k - first], labels[key] = _column(items[k - first], len(row_names), vectors)
    frame = pd.DataFrame(dict(enumerate(columns)), copy=False)
    table = from_frame(frame.set_axis(names, axis=1).set_axis(row_names), title, wanted)
    return replace(
        table,
        value_labels={key: by_code(each) for key, each in labels.items() if each},
        guessed_encoding=vectors.guessed_encoding,
        to_numbers=_TO_NUMBERS,
    )


def _row_names(node: Any, vectors: Vectors) -> pd.Index:
    names = vectors.plain(vectors.attributes(node)["row.names"])
    if len(names) != 2 or names.dtype.kind != "i" or pd.notna(names[0]):
        return pd.Index(names)
    check_limit("links in a measure", rows := abs(int(names[1])), vectors.name)
    return pd.RangeIndex(1, rows + 1)  # R keeps these as NA and their number


def _column(node: Any, rows: int, vectors: Vectors) -> tuple[pd.Series, dict[Any, str]]:
    """A cell of a list holds a list. What has no cell for each row gets unreadable ones."""
    items = vectors.items(node)
    with suppress(NoVectorError):
        if items is None:
            cells, labels = vectors.column(node)
        else:
            cells, labels = pd.Series([vectors.column(item)[0].tolist() for item in items]), {}
        if len(cells) == rows and (items is None or not _is_frame(node, vectors)):
            return cells, labels
    return pd.Series([{}] * rows, dtype=object), {}


def _from_matrix(node: Any, vectors: Vectors) -> pd.DataFrame:
    cells = vectors.plain(node)
    values = (
        cells.to_numpy(float, na_value=np.nan)
        if cells.hasnans and cells.dtype != object
        else cells.to_numpy()
    )
    frame = pd.DataFrame(values.reshape(vectors.words(node, "dim"), order="F"), copy=False)
    sides = vectors.attributes(node).get("dimnames")
    given = [vectors.plain(side).tolist() for side in (sides and vectors.items(sides)) or []]
    for axis, own in enumerate(given):
        # A square may have its ids along one side only.
        if names := own or (given[1 - axis] if len(frame) == frame.shape[1] else []):
            frame = frame.set_axis(names, axis=axis)
    return frame
