"""`Links`: how one measure of the network is laid out. `inputs.links` reads it."""

import glob
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from pathlib import Path
from typing import Any, Self

from noisylinks.errors import InputError, listed, nearest
from noisylinks.options.declare import Declared, column_names, declared, option

_PLACEHOLDER = re.compile(r"\{([^{}/\\]+)\}")


@dataclass(frozen=True, eq=False)
class Links(Declared):
    """One measure of the network, with what its layout does not say for itself. See docs/links.md.

    Args:
        table: A file, a DataFrame, a matrix or a graph. Where each group has its own, it is a
            mapping from groups to these, or a path such as "village_{group}.csv". Left out, it is
            the node table.
        source: The column of the node that names another.
        target: The column of the node that is named.
        link: A yes/no column that says which pairs are linked.
        where: Keep only the rows in which a column has this value, or one of these values. The
            column `sheet` chooses among a workbook's sheets.
        reverse: Turn every link around.
        names: With one row a node, the columns of those it names, or a pattern such as friend*. A
            cell may hold several names, and the columns may be checkboxes.
        nobody: The codes that stand for nobody, or for no link.
        group: The column of the group, if the node table calls it something else.
        position: For a matrix without ids, the node table's column that gives each node's row,
            from 1.

    Example:
        >>> import noisylinks
        >>> drawn = noisylinks.simulate()
        >>> nodes, links = drawn.nodes, drawn.links
        >>> pairs = links[0].set_axis(["who", "whom"], axis=1)
        >>> first = noisylinks.Links(pairs, source="who", target="whom")
        >>> noisylinks.fit("y ~ x1 + x2", nodes, [first, links[1]], same="x1").nobs
        5000
    """

    table: Any = None
    _: KW_ONLY
    source: str | None = option(
        None, "measure", "The column of the node that names another.", metavar="COLUMN"
    )
    target: str | None = option(
        None, "measure", "The column of the node that is named.", metavar="COLUMN"
    )
    link: str | None = option(
        None, "measure", "A yes/no column that says which pairs are linked.", metavar="COLUMN"
    )
    where: Mapping[str, Any] | None = option(
        None,
        "measure",
        "Keep only the rows in which a column has this value, or one of these values. The "
        "column `sheet` chooses among a workbook's sheets.",
        metavar="COLUMN=VALUE",
        nargs="+",
    )
    reverse: bool = option(False, "measure", "Turn every link around.")
    names: str | Sequence[str] | None = option(
        None,
        "measure",
        "With one row a node, the columns of those it names, or a pattern such as friend*. A cell "
        "may hold several names, and the columns may be checkboxes.",
        metavar="COLUMN",
        nargs="+",
    )
    nobody: Any = option(
        (), "measure", "The codes that stand for nobody, or for no link.", metavar="CODE", nargs="+"
    )
    group: str | Sequence[str] | None = option(
        None,
        "measure",
        "The column of the group, if the node table calls it something else.",
        nargs="+",
        metavar="COLUMN",
    )
    position: str | None = option(
        None,
        "measure",
        "For a matrix without ids, the node table's column that gives each node's row, from 1.",
        metavar="COLUMN",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("names", "group"):
            column_names(getattr(self, name), name)
        where = {} if self.where is None else self.where
        if not isinstance(where, Mapping) or not all(isinstance(key, str) for key in where):
            raise InputError("`where` maps columns to values, as in {'wave': 1}.")
        if self.names is not None and (self.target or self.link):
            raise InputError(
                "`names` is for one row a node, and `target` and `link` are for one row a pair. "
                "Leave one out."
            )
        if self.names is None and (self.source is None) != (self.target is None):
            raise InputError("Give both `source` and `target`, or neither.")
        if self.source is not None and self.source == self.target:
            raise InputError(f"`source` and `target` are both {self.source!r}. Name two columns.")
        if self.position and (self.names or self.source or self.link):
            raise InputError("`position` is for a matrix. Leave out `names`, `source` and `link`.")
        if self.table is None and self.names is None:
            raise InputError("A measure needs a file or a table, or `names` in the node table.")

    @classmethod
    def of(cls, measure: Any) -> Self:
        """Wrap a bare measure.

        Args:
            measure: Anything that `fit` takes as one measure.

        Returns:
            A `Links`, which is `measure` itself if that is one.
        """
        return measure if isinstance(measure, cls) else cls(measure)

    @classmethod
    def from_keys(cls, keys: Any) -> Self:
        """Read a measure as a study file gives it.

        Args:
            keys: A path, or a mapping with the key `file` and any of the options.

        Returns:
            A `Links`.
        """
        given = dict(keys) if isinstance(keys, Mapping) else {"file": keys}
        valid = ["file", *declared(cls)]
        for key in given:
            if key not in valid:
                raise InputError(
                    f"A measure has no key {key!r}; the nearest is {nearest(key, valid)!r}."
                )
        file = given.pop("file", None)
        paths = list(file.values()) if isinstance(file, Mapping) else [file]
        if file is not None and not all(map(is_path, paths)):
            raise InputError(f"A measure's file is a path, or one for each group, not {file!r}.")
        return cls(file, **given)

    def files(self) -> list[Path]:
        """List the files behind the measure.

        Returns:
            Their paths. A pattern stands for those that match it now.
        """
        return files_of(self.table)

    def under(self, folder: str | os.PathLike[str]) -> Self:
        """Make the relative paths start from a folder.

        Args:
            folder: Where they start.

        Returns:
            The same measure with those paths.
        """

        def moved(table: Any) -> Any:
            return str(Path(folder, table)) if is_path(table) else table

        if is_by_group(self.table):
            return replace(self, table={group: moved(t) for group, t in self.table.items()})
        return replace(self, table=moved(self.table))

    def refuse(self, what: str, *names: str) -> None:
        """Refuse the options that do not apply, so that none is passed over.

        Args:
            what: The start of the message, which says what the measure is.
            names: The options that such a measure does not take.

        Raises:
            InputError: One of them was given.
        """
        if given := [name for name in names if getattr(self, name)]:
            raise InputError(f"{what}, so it takes no {listed(given)}. Leave that out.")


def is_path(table: Any) -> bool:
    return isinstance(table, str | os.PathLike)


def is_by_group(table: Any) -> bool:
    """Whether it maps groups to tables. One kind of sparse matrix is a dict too."""
    return isinstance(table, Mapping) and not hasattr(table, "shape")


def is_pattern(table: Any) -> bool:
    """Whether a path has a placeholder such as {group}, and is not just oddly named."""
    return is_path(table) and len(_pieces(table)) > 1


def files_of(table: Any) -> list[Path]:
    """The files behind a node table or a measure. A pattern stands for those that match it now."""
    if is_pattern(table):
        return list(matching_files(table))
    tables = table.values() if is_by_group(table) else [table]
    return [Path(each) for each in tables if is_path(each)]


def matching_files(pattern: Any) -> dict[Path, list[dict[str, str]]]:
    """Each file that fits a pattern, and every way to fill the placeholders that gives its name.

    S1_7_a fits {school}_{room} in two ways, and only the groups can tell which is meant.
    """
    pieces = _pieces(pattern)
    paths = sorted(glob.glob("*".join(map(glob.escape, pieces[::2]))))
    return {Path(path): ways for path in paths if (ways := list(_fillings(path, pieces, {})))}


def _fillings(text: str, pieces: list[str], known: dict[str, str]) -> Iterator[dict[str, str]]:
    fixed, *rest = pieces
    if not text.startswith(fixed):
        return
    text = text[len(fixed) :]
    if not rest:
        if not text:
            yield known
        return
    name, *rest = rest
    for end in range(1, len(re.split(r"[/\\]", text)[0]) + 1):
        # A placeholder that occurs twice has to stand for the same text.
        if known.get(name, text[:end]) == text[:end]:
            yield from _fillings(text[end:], rest, known | {name: text[:end]})


def _pieces(pattern: Any) -> list[str]:
    """Fixed text and placeholders in turn. Braces in a name that exists are part of the name."""
    path = Path(pattern)
    start = next((part for part in (path, *path.parents) if os.path.exists(part)), Path())
    whole, length = str(path), len(str(start)) if start.parts else 0
    first, *rest = _PLACEHOLDER.split(whole[length:])
    return [whole[:length] + first, *rest]
