"""cells.csv: every number of a set of tables, unrounded, under the keys of published.csv."""

import csv
import math
from collections.abc import Iterable
from pathlib import Path

from noisylinks.output.files import guarded, unguarded

KEY = ["table", "row", "column", "statistic"]
REGRESSED = "regressed_"  # before a descriptive statistic that leaves out those who are only peers
Key = tuple[str, str, str, str]
Entry = tuple[str, str, str, str, float]
Cells = dict[Key, float]


def write_cells(path: Path, entries: Iterable[Entry]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*KEY, "value"])
        for *key, value in entries:
            writer.writerow(
                [
                    *map(guarded, key),
                    "" if math.isnan(value) else repr(float(value)).removesuffix(".0"),
                ]
            )


def read_cells(path: Path) -> Cells:
    with path.open(newline="", encoding="utf-8") as file:
        return {
            (
                line["table"],
                unguarded(line["row"]),
                unguarded(line["column"]),
                line["statistic"],
            ): float(line["value"] or "nan")
            for line in csv.DictReader(file)
        }


def rows_of(cells: Cells, table: str) -> list[str]:
    return list(dict.fromkeys(key[1] for key in cells if key[0] == table))


def columns_of(cells: Cells, table: str, row: str) -> list[str]:
    return list(dict.fromkeys(key[2] for key in cells if key[:2] == (table, row)))
