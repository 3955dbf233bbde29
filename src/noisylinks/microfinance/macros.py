"""The numbers that a text quotes, as LaTeX macros."""

from noisylinks.output.cells import Cells, Key
from noisylinks.output.layout import number
from noisylinks.output.render import render

_SPECS = {"as_printed": "AsPrinted", "paper": "Paper", "published_rates": "Published"}
_WORDS = ("Zero", "One", "Two")
_QUOTED: dict[str, tuple[Key, int]] = {
    **{
        s.title(): (("flow", s, "", "count"), 0)
        for s in ("villages", "census", "surveyed", "merged", "regressed")
    },
    **{f"Pi{_WORDS[d]}": (("rates", f"pi{d}", "", "estimate"), 4) for d in (1, 0)},
    **{
        f"{kind}{_WORDS[t]}": (("rates", f"p{d}_{t}", "", "estimate"), 4)
        for t in (1, 2)
        for d, kind in enumerate(("False", "Missed"))
    },
    **{f"Peer{c.upper()}": (("4", "peer", c, "estimate"), 4) for c in "abcde"},
    **{f"Peer{c.upper()}Error": (("4", "peer", c, "std_error"), 4) for c in "abcde"},
    **{row.title(): (("4", row, "e", "estimate"), 4) for row in ("leader", "age", "ration")},
    "Participation": (("2a", "y", "", "mean"), 4),
}


def macros(results: dict[str, Cells], synthetic: bool) -> str:
    defined = {}
    for spec, prefix in _SPECS.items():
        cells = results[spec]
        for name, (key, digits) in _QUOTED.items():
            if key in cells:
                defined[prefix + name] = (
                    number(cells[key], digits) if digits else f"{cells[key]:,.0f}"
                )
        for naive, adjusted in ("ab", "cd"):
            ratio = cells["4", "peer", naive, "estimate"] / cells["4", "peer", adjusted, "estimate"]
            defined[f"{prefix}Bias{naive.upper()}"] = number(100 * (ratio - 1), 1, "{}%")
    return render("macros.tex.j2", defined=defined, synthetic=synthetic)
