"""The numbers that a LaTeX table prints, apart from its words and its layout."""

import re
from collections.abc import Iterator
from decimal import Decimal

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_DECORATION = re.compile(r"\\rlap\{\$\^\{\*+\}\$\}|\\%|\\\\\*?$|(?<=\d),(?=\d{3})|[()\s]")
_DECIMAL = r"(-?\d+\.\d+(?:e[-+]\d+)?)"
_INTERVAL = re.compile(rf"\{{\[\}}{_DECIMAL}, {_DECIMAL}\{{\]\}}")


def printed_numbers(latex: str) -> Iterator[tuple[int, Decimal]]:
    """Each cell of the body that is a number, and the ends of any interval, after its line."""
    lines = latex.replace("$-$", "-").splitlines()
    head_ends = r"\endhead" if r"\endhead" in lines else r"\midrule"
    body_starts = lines.index(head_ends) + 1 if head_ends in lines else 0
    for place, line in enumerate(lines[body_starts:], body_starts + 1):
        for ends in _INTERVAL.findall(line):
            yield from ((place, Decimal(end)) for end in ends)
        if line.startswith(r"\multicolumn"):  # a heading within the body
            continue
        for cell in line.split(" & ")[1:]:
            if re.fullmatch(_NUMBER, bare := _DECORATION.sub("", cell)):
                yield place, Decimal(bare)


def rounded_alike(one: Decimal, other: Decimal) -> bool:
    """Whether one number could have given both, rounded to different decimals. A count cannot."""
    units = {Decimal(1).scaleb(int(each.as_tuple().exponent)) for each in (one, other)}
    return len(units) == 2 and max(units) < 1 and abs(one - other) <= max(units) / 2
