"""The options that say how tables become a sample. `inputs.assemble` reads them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from noisylinks.options.declare import Declared, option

MISSING = ("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", ".")
_TERMS: dict[str, Any] = {"action": "extend", "nargs": "+", "metavar": "TERM"}


@dataclass(frozen=True, eq=False, kw_only=True)
class DataOptions(Declared):
    id: str = option("id", "data", "The column that names a node.", metavar="COLUMN")
    group: str = option("group", "data", "The column that names a node's group.", metavar="COLUMN")
    subset: str | None = option(
        None,
        "data",
        "A 0/1 column that marks the nodes to regress. The others still count as peers.",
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
