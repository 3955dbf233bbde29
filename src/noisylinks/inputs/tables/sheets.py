"""Files that hold several tables: a workbook's sheets, or the objects in a file of R."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from noisylinks.errors import InputError, listed
from noisylinks.inputs.tables.table import Table, Wanted, folded


@dataclass(frozen=True, eq=False)
class Sheet:
    """Which row is its header depends on the columns that are looked for."""

    name: str
    header: Callable[[Wanted], Sequence[object]]  # empty for what is no table
    read: Callable[[Wanted], Table]
    without_names: bool = False  # as a `Table` may be

    def merit(self, wanted: Wanted) -> tuple[int, bool, bool]:
        header = self.header(wanted)
        return wanted.score(header), bool(header) and wanted.met_by(header), bool(header)


@dataclass(frozen=True, eq=False)
class Book:
    name: str
    sheets: Sequence[Sheet]
    word: str = "sheet"  # for one of them, in messages

    def only(self, sheet: Sheet) -> "Book":
        return replace(self, sheets=[sheet])

    def holding(self, wanted: Wanted) -> list[Sheet]:
        return [sheet for sheet in self.sheets if sheet.merit(wanted)[1]]

    def best(self, wanted: Wanted) -> list[Sheet]:
        """Those with the most of the columns. If that is not all, the first, to say what lacks."""
        merits = [sheet.merit(wanted) for sheet in self.sheets]
        top = max(merits)
        found = [sheet for sheet, merit in zip(self.sheets, merits, strict=True) if merit == top]
        return found if top[1] else found[:1]

    def only_table(self, wanted: Wanted) -> Table:
        first, *rivals = self.best(wanted)
        if rivals:
            raise InputError(
                f"The {self.word}s {first.name!r} and {rivals[0].name!r} of {self.name} both have "
                "the columns. Save each table in a file of its own."
            )
        return first.read(wanted).saying(self.notes([first]))

    def notes(self, read: Sequence[Sheet]) -> list[str]:
        if len(self.sheets) == 1:
            return []
        said = f"Of {self.name}, {self.named(read)} {'was' if len(read) == 1 else 'were'} read"
        others = [sheet for sheet in self.sheets if sheet not in read]
        return [f"{said}, and not {self.named(others)}." if others else f"{said}."]

    def named(self, sheets: Sequence[Sheet]) -> str:
        word = self.word if len(sheets) == 1 else f"{self.word}s"
        return f"the {word} {listed((sheet.name for sheet in sheets), 12)}"

    def resembling(self, read: Sequence[Sheet], wanted: Wanted) -> list[Sheet]:
        """The others that have most columns in common with one that was read."""
        ours = folded(read[0].header(wanted)) - {""}

        def is_alike(sheet: Sheet) -> bool:
            theirs = folded(sheet.header(wanted)) - {""}
            return len(ours & theirs) > len(ours | theirs) / 2

        return [sheet for sheet in self.sheets if sheet not in read and is_alike(sheet)]
