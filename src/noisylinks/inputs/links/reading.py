"""What every layout of links needs while it is read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, gathered_warnings, listed
from noisylinks.inputs.ids.spelling import as_numerals, distinct_values, spelled
from noisylinks.inputs.links.odd_names import (
    labelled_codes,
    lost_thousands,
    unknown_codes,
    unsplit_lists,
    wrong_code_page,
)
from noisylinks.inputs.nodes.roster import UNKNOWN, Roster, Scope
from noisylinks.inputs.tables.table import ReadOptions, Table, Wanted
from noisylinks.inputs.variables.missing_codes import codes_for_gaps, holds_code
from noisylinks.options.declare import as_list
from noisylinks.options.links import Links, is_path

# An end of a link is a node, or LEFT_OUT, or NOBODY, or STRANGER - k for the k-th unknown name.
NOBODY, STRANGER = UNKNOWN, -3


class Ends(NamedTuple):
    source: Array
    target: Array

    @classmethod
    def none(cls) -> "Ends":
        return cls(np.empty(0, np.int32), np.empty(0, np.int32))

    @classmethod
    def joined(cls, parts: Sequence["Ends"]) -> "Ends":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def chosen(self, rows: Array) -> "Ends":
        return Ends(self.source[rows], self.target[rows])


@dataclass(frozen=True, eq=False)
class Reading:
    """One measure on its way in, and what there is to say of it."""

    spec: Links
    name: str
    roster: Roster
    options: ReadOptions
    strangers: dict[str, int]  # the names that are not in the node table, in all measures
    rows: Array  # of the node table: all, or those of the group `within`
    within: Scope = field(default_factory=dict)  # the group, if each has a table of its own
    set_aside: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=gathered_warnings)
    unread: list[str] = field(default_factory=list)  # columns that may say which pairs are links
    one_of_several: bool = False  # tables of this measure
    unmet: dict[str, InputError | None] = field(default_factory=dict)  # see `expect`

    @property
    def title(self) -> str:
        """The file, or the pattern of all the groups' files, if there is one."""
        return str(self.spec.table) if is_path(self.spec.table) else self.name

    @property
    def group_columns(self) -> dict[str, str]:
        """What this measure's table calls each of the node table's group columns."""
        ours, theirs = list(self.roster.parts), as_list(self.spec.group)
        if theirs and len(theirs) != len(ours):
            raise InputError(
                f"The `group` of {self.name} needs one column for each of {listed(ours)}."
            )
        return dict(zip(ours, theirs or ours, strict=True))

    def expect(self, what: str, error: InputError | None) -> None:
        """Of a column or a value that a table may lack, so long as one of the measure's has it."""
        if error and not self.one_of_several:
            raise error
        if error is None or what not in self.unmet:
            self.unmet[what] = error

    def pass_on(self, table: Table) -> None:
        """What its reader said of a table. A note on every group's file is then said once."""
        self.notes.extend(said.replace(table.name, self.title) for said in table.notes)
        self.warnings.extend(table.warnings)

    def group_positions(self, table: Table) -> dict[str, int]:
        """Those of the group columns that the table has."""
        names = list(self.group_columns.values())
        wanted = Wanted(names) if self.spec.group else Wanted((), names)
        found = wanted.locate(table.header, table.name)
        return {ours: found[name] for ours, name in self.group_columns.items() if name in found}

    def scope(self, table: Table) -> Scope:
        """The group of each row, as far as it takes one to tell whom an id means."""
        columns = self.group_positions(table)
        if not self.roster.ids_repeat:
            return {}
        own = {name: self.roster.parts[name].find(table, k) for name, k in columns.items()}
        for name in own.keys() & self.within.keys():
            if count := np.count_nonzero((own[name] >= 0) & (own[name] != self.within[name])):
                self.warnings.append(
                    f"{table.where(columns[name])} has another group than the table's name in "
                    f"{count:,} rows. The name was used: correct one of them."
                )
        return own | dict(self.within)

    def nodes(
        self,
        table: Table,
        column: Any,
        scope: Scope,
        named: bool = False,
        matched: tuple[Array, pd.Series] | None = None,
    ) -> Array:
        """Whom each cell means. Only among those `named` can a code for nobody hide an id.

        `matched` is what the roster finds, if it has been asked already.
        """
        found, cells = matched or self.roster.find(table, column, scope)
        codes, labels = table.frame[column], table.value_labels.get(column)
        nobody = as_list(self.spec.nobody)
        lost = np.flatnonzero(found == UNKNOWN)
        if named and nobody:
            coded = holds_code(cells, nobody, labels if cells.dtype == codes.dtype else None)
            self._warn_of_hidden_ids(cells[coded & (found >= 0)])
            found[coded] = NOBODY
        if lost.size:
            gaps = [*nobody, *codes_for_gaps(table, self.options)]
            lost = lost[~holds_code(codes.iloc[lost], gaps, labels)]
            lost = lost[~holds_code(cells.iloc[lost], gaps)]
            found[lost] = self._as_strangers(cells.iloc[lost], table, column)
        if named and labels:
            counted = codes[found != NOBODY]
            self.warnings.extend(labelled_codes(counted, labels, self.roster, self.name))
        return found

    def doubt_rows(self, sources: Array) -> None:
        """Of a table that should have one row a node."""
        sources = sources[sources >= 0]
        if repeats := len(sources) - len(np.unique(sources)):
            self.warnings.append(
                f"In {self.title}, {repeats:,} rows are those of a node that has another, and all "
                "count. If they are waves, choose one with the measure's `where` (--where)."
            )

    def _warn_of_hidden_ids(self, cells: pd.Series) -> None:
        if len(cells):
            self.warnings.append(
                f"In {self.name}, {listed(cells[:1])} stands for nobody, but it is a node's id "
                "too. Any link to that node is lost: give the node another id."
            )

    def _as_strangers(self, cells: pd.Series, table: Table, column: Any) -> Array:
        where = table.where(column)
        places, distinct = distinct_values(cells, where)
        spellings = spelled(distinct, where)
        unknown = spellings.drop_null().to_pylist()
        self.warnings.extend(unsplit_lists(unknown, self.roster, where))
        self.warnings.extend(lost_thousands(unknown, self.roster, where))
        self.warnings.extend(wrong_code_page(unknown, table, self.roster))
        if unknown:
            labels = table.value_labels.get(column, {})
            self.warnings.extend(unknown_codes(unknown, labels, self.roster, self.name))
        names = as_numerals(spellings).to_pylist()
        known = self.strangers
        ends = [STRANGER - known.setdefault(n, len(known)) if n else NOBODY for n in names]
        return np.array([*ends, NOBODY], np.int32)[places]
