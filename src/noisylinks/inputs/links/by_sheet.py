"""A measure in a file with several tables: a sheet for each group, or one sheet among others."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from noisylinks.errors import InputError, gathered_warnings, listed
from noisylinks.inputs.links.per_group import NOT_IN_THE_FIT
from noisylinks.inputs.links.reading import Ends, Reading
from noisylinks.inputs.links.table_layouts import UnknownLayoutError
from noisylinks.inputs.tables.sheets import Book, Sheet
from noisylinks.inputs.tables.table import Wanted, fold, folded, loose
from noisylinks.options.declare import as_list

SHEET = "sheet"  # as a column in `where`


class Sheets:
    """Sheets add up to one measure if each has its own groups. Others may be waves or questions."""

    def __init__(
        self,
        book: Book,
        reading: Reading,
        columns: Callable[[Reading], Wanted],
        read: Callable[[Book, str, Reading], Ends],
    ) -> None:
        self._book, self._read = book, read
        self._asked, reading = _asked_for(book, reading, columns(reading))
        self._reading, self._wanted = reading, columns(replace(reading, one_of_several=True))

    def ends(self) -> Ends:
        book, reading = self._book, self._reading
        if len(sheets := self._asked or self._with_links()) == 1:
            return self._from_one(sheets[0])
        trial = replace(
            reading,
            set_aside=Counter(),
            notes=[],
            warnings=gathered_warnings(),
            unread=[],
            unmet={},
        )
        parts = self._from_each(sheets, trial)
        if not self._asked and (rivals := self._of_one_group(parts)):
            return self._from_best(rivals)
        reading.set_aside.update(trial.set_aside)
        reading.notes.extend([*book.notes(list(parts)), *trial.notes])
        reading.warnings.extend(trial.warnings)
        reading.unread.extend(trial.unread)
        for what, error in trial.unmet.items():
            reading.expect(what, error)
        return Ends.joined(list(parts.values()))

    def _with_links(self) -> list[Sheet]:
        """Those that the columns single out, and those that are named after a group."""
        book, wanted = self._book, self._wanted
        best, holding = book.best(wanted), book.holding(wanted)
        if wanted.required:
            return holding or best
        named = self._groups_of(holding)
        return [sheet for sheet in book.sheets if sheet in best or sheet in named]

    def _from_one(self, sheet: Sheet) -> Ends:
        book, reading = self._book, self._reading
        if reading.within and (group := self._groups_of([sheet], fewest=1)):
            reading = self._narrowed(reading, sheet, group[sheet])
        reading.notes.extend(book.notes([sheet]))
        return self._read(book.only(sheet), book.name, reading)

    def _from_each(self, sheets: list[Sheet], reading: Reading) -> dict[Sheet, Ends]:
        groups, parts, refusals = self._groups_of(sheets), {}, []
        bare = [sheet for sheet in sheets if sheet.without_names]
        if len(bare) > 1 and not groups and not self._asked:
            raise InputError(
                f"In {self._book.name}, {self._book.named(bare)} are matrices without ids, and are "
                "not named after groups. If each is one group's, put them in a list and set its "
                "names() to the groups. If each is a whole network, choose with the measure's "
                f"`where`, as in --where {SHEET}={bare[0].name!r}."
            )
        for sheet in sheets:
            narrowed = replace(reading, one_of_several=True)
            if sheet in groups:
                narrowed = self._narrowed(narrowed, sheet, groups[sheet])
            elif groups and self._needs_its_name(sheet):
                reading.set_aside[NOT_IN_THE_FIT] += 1
                continue
            try:
                parts[sheet] = self._read(self._book.only(sheet), self._book.name, narrowed)
            except UnknownLayoutError as error:
                if sheet in groups or self._asked:
                    raise
                refusals.append(error)
        if not parts:
            raise refusals[0]
        return parts

    def _from_best(self, rivals: tuple[Sheet, Sheet]) -> Ends:
        book, reading = self._book, self._reading
        best, *others = book.best(self._wanted)
        said = f"In {book.name}, {book.named(rivals)} both have links of one group."
        choose = f"Choose with the measure's `where`, as in --where {SHEET}={best.name!r}."
        if others:
            raise InputError(f"{said} {choose}")
        reading.warnings.append(f"{said} Only {best.name!r} was read. {choose}")
        return self._from_one(best)

    def _of_one_group(self, parts: dict[Sheet, Ends]) -> tuple[Sheet, Sheet] | None:
        group, owners = self._reading.roster.group, dict[int, Sheet]()
        for sheet, ends in parts.items():
            source, target = (group[end] for end in ends.chosen((ends.source | ends.target) >= 0))
            for each in np.unique(source[source == target]):
                if owners.setdefault(each, sheet) is not sheet:
                    return owners[each], sheet
        return None

    def _groups_of(self, sheets: list[Sheet], fewest: int = 2) -> dict[Sheet, tuple[str, int]]:
        """The group column that most sheets are named after, and each one's place in it."""
        reading, found = self._reading, dict[Sheet, tuple[str, int]]()
        names = loose(self._book.name, [sheet.name for sheet in sheets])
        for column, part in reading.roster.parts.items():
            if sheets and column not in reading.within:
                pairs = zip(sheets, part.find(names, "id"), strict=True)
                own = {sheet: (column, place) for sheet, place in pairs if place >= 0}
                found = max(found, own, key=len)
        return found if len(found) >= fewest else {}

    def _lacks(self, sheet: Sheet, column: str) -> bool:
        return fold(self._reading.group_columns[column]) not in folded(sheet.header(self._wanted))

    def _needs_its_name(self, sheet: Sheet) -> bool:
        """Whether it has no ids, or ones that mean nothing without a group."""
        roster, header = self._reading.roster, sheet.header(self._wanted)
        if sheet.without_names or len(folded(header)) < len(header) / 2:  # a row of 0 and 1
            return True
        open_columns = [column for column in roster.parts if column not in self._reading.within]
        return roster.ids_repeat and any(self._lacks(sheet, column) for column in open_columns)

    def _narrowed(self, reading: Reading, sheet: Sheet, group: tuple[str, int]) -> Reading:
        """A sheet's own column counts for more than its name, which may be that of a wave."""
        column, place = group
        if not self._lacks(sheet, column):
            return reading
        rows = reading.rows[reading.roster.parts[column].codes[reading.rows] == place]
        return replace(reading, within={**reading.within, column: place}, rows=rows)


def _asked_for(book: Book, reading: Reading, wanted: Wanted) -> tuple[list[Sheet], Reading]:
    """The sheets that `where` names, and the reading without that condition."""
    where = dict(reading.spec.where or {})
    key = next((name for name in where if fold(name) == SHEET), None)
    if key is None or any(SHEET in folded(sheet.header(wanted)) for sheet in book.sheets):
        return [], reading
    names = as_list(where.pop(key))
    own = [sheet.name for sheet in book.sheets]
    if absent := [name for name in names if fold(name) not in folded(own)]:
        raise InputError(
            f"{book.name} has no {book.word} {listed(absent)}, but {listed(own, 12)}. Give one of "
            "these in `where`."
        )
    sheets = [sheet for sheet in book.sheets if fold(sheet.name) in folded(names)]
    return sheets, replace(reading, spec=replace(reading.spec, where=where))
