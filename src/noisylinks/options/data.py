"""The options that say how tables become a sample. `inputs.assemble` reads them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from noisylinks.errors import InputError
from noisylinks.options.declare import Declared, column_names, option

MISSING = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", ".")
_COLUMNS: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
_TERMS: dict[str, Any] = {"action": "extend", "nargs": "+", "metavar": "TERM"}


@dataclass(frozen=True, eq=False, kw_only=True)
class DataOptions(Declared):
    id: str = option("id", "data", "The column that names a node.", metavar="COLUMN")
    group: str | Sequence[str] = option(
        "group",
        "data",
        "The column that names a node's group, or several that do so together, such as school and "
        "class (a flag for each).",
        **_COLUMNS,
    )
    subset: str | None = option(
        None,
        "data",
        "The nodes to regress, as a 0/1 column or a condition such as (round == 2) & (age > 17). "
        "The others still count as peers.",
        metavar="WHICH",
    )
    weights: str | None = option(
        None,
        "data",
        "A column of sampling weights, as Stata's pweight. "
        "A node with a weight of 0 is a peer only.",
        metavar="COLUMN",
    )
    undirected: bool = option(False, "data", "Add the reverse of every link.")
    encoding: str | None = option(
        None, "data", "The code page of text files that are not Unicode, if it is not cp1252."
    )
    decimal: Literal[".", ",", None] = option(
        None, "data", "The decimal mark, where a file leaves it open.", metavar="MARK"
    )
    missing: Sequence[str | float] = option(
        MISSING,
        "data",
        "The words, numbers or labels that mean a missing value.",
        nargs="*",
        metavar="WORD",
    )
    instruments: str | Sequence[str] | None = option(
        None,
        "model",
        "The variables whose sums over reported peers are the instruments, if not the covariates.",
        **_TERMS,
    )
    contextual: str | Sequence[str] | None = option(
        None, "model", "Variables whose sum or mean over the peers is a regressor too.", **_TERMS
    )
    randomized: str | Sequence[str] | None = option(
        None,
        "experiment",
        "The column, or several, that an experiment assigned at random. Their peer terms get "
        "recentred instruments, which the shape of the network cannot bias.",
        **_COLUMNS,
    )
    strata: str | Sequence[str] | None = option(
        None,
        "experiment",
        "The column, or several, within whose values and within each group `randomized` was drawn.",
        **_COLUMNS,
    )
    same: str | None = option(
        None,
        "rates",
        "A column, such as caste, whose sharing makes a true link more or less likely.",
        metavar="COLUMN",
    )
    rates: Any = option(
        None,
        "rates",
        "Known rates of false and missed links: one pair for each measure, or a table if they "
        "vary with `rates_by`.",
        action="extend",
        nargs="+",
        metavar="P0,P1",
    )
    rates_by: str | None = option(
        None,
        "rates",
        "A column with whose categories, at both ends of a pair, the rates vary.",
        metavar="COLUMN",
    )
    respondent: str | None = option(
        None,
        "survey",
        "A yes/no column that marks who was asked about their links. The others stay peers.",
        metavar="COLUMN",
    )
    missing_outcome: Literal["drop", "fill"] = option(
        "drop",
        "survey",
        "Drop the peers that have no outcome or are not in the node table, or keep them as peers "
        "and fill in their group's mean outcome.",
    )
    cluster: str | Sequence[str] | None = option(
        None,
        "errors",
        "A column, or several, of clusters that contain the groups, such as schools of classes.",
        **_COLUMNS,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        column_names([] if self.group is None else self.group, "group")
        for name in ("cluster", "randomized", "strata"):
            column_names(getattr(self, name), name)
        if self.strata and not self.randomized:
            raise InputError("`strata` needs `randomized`, the column that was drawn within them.")
