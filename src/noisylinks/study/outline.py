"""The order of a specification's tables: in the replication, and in a user's study."""

from typing import NamedTuple

from noisylinks.output.cells import Cells, rows_of

IN_PAPER = (
    *("table2a", "table2b", "table3", "table4", "table5"),
    *("sample", "rates", "diagnostics", "network"),
)


class ReportSection(NamedTuple):
    heading: str
    tables: tuple[str, ...]  # by the names of their files, which are the paper's


SECTIONS = {
    "estimates": ReportSection("The estimates", ("table4",)),
    "sample": ReportSection("The sample that was regressed", ("table2a", "table2b", "sample")),
    "network": ReportSection("The network", ("network", "table3")),
    "checks": ReportSection("The checks", ("rates", "diagnostics", "table5")),
}
IN_STUDY = tuple(name for section in SECTIONS.values() for name in section.tables)
# The tables that can be empty, and what cells.csv calls them.
_OPTIONAL = {"table2b": "2b", "rates": "rates"}


def study_numbers(cells: Cells) -> dict[str, str]:
    """A study counts its tables from 1, passing over the empty ones."""
    shown = [name for name in IN_STUDY if name not in _OPTIONAL or rows_of(cells, _OPTIONAL[name])]
    return {name: str(k) for k, name in enumerate([*shown, "robustness"], 1)}
