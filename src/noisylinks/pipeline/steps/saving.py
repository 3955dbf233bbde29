"""Outputs that several steps save in the same way."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from noisylinks.output.files import put, put_json
from noisylinks.output.latex_table import latex_table
from noisylinks.output.layout import PrintedTable
from noisylinks.output.render import render


def save_tables(
    tables: Sequence[PrintedTable],
    title: str,
    table_files: list[Path],
    document: Path,
    layout: Path,
) -> None:
    """Each table as LaTeX, the document that wraps them, and their content for the report."""
    for table, path in zip(tables, table_files, strict=True):
        put(path, latex_table(table))
    put(document, render("document.tex.j2", title=title, tables=tables))
    put_json(layout, {table.name: asdict(table) for table in tables})
