"""The node table, from one table or from a file or a sheet for each group."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from noisylinks.errors import listed
from noisylinks.inputs.ids.identifiers import Identifier
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.tables.by_group import group_tables
from noisylinks.inputs.tables.files import opened, read_table
from noisylinks.inputs.tables.sheets import Book, Sheet
from noisylinks.inputs.tables.stacking import stacked
from noisylinks.inputs.tables.table import ReadOptions, Table, Wanted, fold, folded, loose
from noisylinks.options.links import is_by_group, is_pattern

NAME = "the node table"


def read_node_table(
    source: Any, wanted: Wanted, groups: Sequence[str], options: ReadOptions
) -> Table:
    """A group column that the tables lack comes from the names of their files or sheets."""
    wanted = replace(wanted, rows_are="nodes")
    if not (is_pattern(source) or is_by_group(source)):
        table = _read(source, NAME, wanted, groups, [{}], options)
        check_limit("nodes", len(table.frame), table.name)
        return table
    title, tables, rows = NAME if is_by_group(source) else str(source), [], 0
    given = group_tables(source, NAME, groups)
    for part in given:
        tables.append(_read(part.source, part.name, wanted, groups, part.keys, options))
        check_limit("nodes", rows := rows + len(tables[-1].frame), title)
    table = stacked(tables, title)
    if is_by_group(source):
        return table
    return table.saying([f"The node table was read from {listed(part.name for part in given)}."])


def _read(
    source: Any,
    name: str,
    wanted: Wanted,
    groups: Sequence[str],
    keys: list[dict[str, Any]],
    options: ReadOptions,
) -> Table:
    """`keys` are what the table's name says of its group."""
    source = opened(source, name, options)
    own = _apart_from(wanted, list(keys[0]))
    if isinstance(source, Book):
        others = [column for column in groups if column not in keys[0]]
        table = _from_sheets(source, own, others, bool(keys[0]), options)
    else:
        table = read_table(source, name, own, options)
    return _with_group(table, keys)


def _apart_from(wanted: Wanted, columns: Sequence[str]) -> Wanted:
    required = [name for name in wanted.required if name not in columns]
    return replace(wanted, required=required, optional=[*wanted.optional, *columns])


def _with_group(table: Table, keys: list[dict[str, Any]]) -> Table:
    """Where a table has the column, that counts for more than its name."""
    present = [column for column in keys[0] if column in table.frame]
    fitting = [key for key in keys if all(_is_all(table, c, key[c]) for c in present)]
    lacking = {c: value for c, value in (fitting or keys)[0].items() if c not in present}
    if lacking:
        table = replace(table, frame=table.frame.assign(**lacking))
    if not fitting:
        said = f"{table.name} has values of {listed(present)} that its name does not have. They"
        return table.saying(warnings=[f"{said} were used: if they are no groups, rename that."])
    if len(fitting) > 1 and len(lacking) > 1:
        values = ", ".join(f"{column} {value!r}" for column, value in lacking.items())
        said = f"The name of {table.name} can be read in several ways, and was taken for {values}."
        return table.saying(warnings=[f"{said} If that is wrong, give the files those columns."])
    return table


def _is_all(table: Table, column: str, value: Any) -> bool:
    found = Identifier(table, column)
    return bool((found.codes == found.find(loose(table.name, [value]), "id")[0]).all())


def _from_sheets(
    book: Book, wanted: Wanted, groups: Sequence[str], is_part: bool, options: ReadOptions
) -> Table:
    """Every sheet that has the columns. Two of one group would show as duplicate ids."""
    sheets, named = book.holding(wanted), None
    if not sheets:
        sheets, named = _named_after_groups(book, wanted, groups, 1 if is_part else 2)
    own = _apart_from(wanted, [named]) if named else wanted
    tables = [
        _with_group(
            read_table(book.only(sheet), book.name, own, options),
            [{named: sheet.name} if named else {}],
        )
        for sheet in sheets
    ]
    table = _with_same_columns(tables, f"{book.name} ({book.named(sheets)})")
    notes, warnings = book.notes(sheets), []
    if named:
        notes.append(f"{book.name} has no column {named!r}, so each {book.word} is one {named}.")
    if alike := book.resembling(sheets, own):
        lacking = folded(own.required) - folded(alike[0].header(own)) or [named]
        warnings.append(
            f"In {book.name}, {book.named(alike)} looks like a part of the node table, but was not "
            f"read for lack of {listed(sorted(map(str, lacking)))}. Add the column, or remove it."
        )
    return table.saying(notes, warnings)


def _with_same_columns(tables: list[Table], name: str) -> Table:
    """An optional column that only some sheets have is the file's name to give."""
    shared = [key for key in tables[0].frame if all(key in table.frame for table in tables)]
    return stacked([replace(table, frame=table.frame[shared]) for table in tables], name)


def _named_after_groups(
    book: Book, wanted: Wanted, groups: Sequence[str], fewest: int
) -> tuple[list[Sheet], str | None]:
    """The sheets that lack only one group column, and that column, unless it is just misspelt."""
    for column in groups:
        rest = _apart_from(wanted, [column])
        sheets = book.holding(rest)
        names = {name for sheet in sheets for name in folded(sheet.header(rest))}
        others = names - folded(rest.required)
        if len(sheets) >= fewest and not get_close_matches(fold(column), others, cutoff=0.8):
            return sheets, column
    rest = _apart_from(wanted, groups)
    [closest, *_] = book.best(rest)
    if not book.holding(rest):
        closest.read(rest)  # names the column that is lacking, which is not the group's
    return book.best(wanted), None
