"""What `noisylinks.compare` returns."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import pandas as pd

from noisylinks.errors import InputError, nearest
from noisylinks.options.declare import as_list
from noisylinks.output.coefficients import terms_of
from noisylinks.output.files import Destination, deliver, spreadsheet_csv
from noisylinks.output.latex_table import latex_table
from noisylinks.output.page_fit import narrowed
from noisylinks.output.render import render
from noisylinks.output.side_by_side import STATISTICS, Fits, fit_cells, side_by_side
from noisylinks.output.terms import Glossary, headline, headline_effects
from noisylinks.output.text_table import text_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Comparison:
    """What `compare` returns. It prints as text, and shows as a table in a notebook.

    Attributes:
        table: The formatted cells and the note, which the exports lay out.
    """

    def __init__(
        self,
        fits: Fits,
        rows: Any = None,
        statistics: Any = STATISTICS,
        labels: Mapping[str, str] | None = None,
        caption: str = "Peer effects",
        name: str = "compare",
    ) -> None:
        as_written = Glossary(fits.values(), {})
        self._first = first = _first_spellings(fits)
        fits = {column: _renamed(fit, first) for column, fit in fits.items()}
        self._fits, self._names, self._cells = fits, list(fits), fit_cells(fits)
        self._labels = labels = {first.get(k, k): v for k, v in _checked_labels(labels).items()}
        self._glossary = Glossary(fits.values(), labels)
        every = terms_of(self._cells)
        aliases = {term: as_written.aliases(term) for term in every}
        for spelling, term in first.items():
            aliases[term] += as_written.aliases(spelling)
        self._terms = every if rows is None else _chosen(as_list(rows), aliases)
        self._statistics = _known(as_list(statistics), STATISTICS, "statistic")
        self.table = side_by_side(fits, self._terms, self._statistics, labels, str(caption), name)

    def __repr__(self) -> str:
        return text_table(self.table)

    def _repr_html_(self) -> str:
        return self.to_html()

    def to_text(self, path: Destination = None) -> str:
        """Export the table as it prints.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            The text.
        """
        return deliver(f"{self!r}\n", path)

    def to_html(self, path: Destination = None) -> str:
        """Export the table for a web page.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            An HTML fragment with its own style.
        """
        return deliver(render("notebook.html.j2", tables=[self.table], opening=None), path)

    def to_latex(self, path: Destination = None) -> str:
        """Export the table for a paper.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            The LaTeX.
        """
        return deliver(latex_table(narrowed(self.table)), path)

    def to_frame(self) -> pd.DataFrame:
        """Give the numbers unrounded.

        Returns:
            A DataFrame with a column for each fit.
        """
        places = [("4", term) for term in self._terms]
        places += dict.fromkeys(key[:2] for key in self._cells if key[0] in self._statistics)
        lines = [
            (row, statistic, *(self._cells.get((table, row, n, statistic)) for n in self._names))
            for table, row in places
            for statistic in dict.fromkeys(k[3] for k in self._cells if k[:2] == (table, row))
        ]
        return pd.DataFrame(lines, columns=["term", "statistic", *self._names])

    def to_csv(self, path: Destination = None) -> str:
        """Export `to_frame()`.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            The CSV.
        """
        return deliver(spreadsheet_csv(self.to_frame()), path)

    def plot(self, term: str | None = None) -> "Figure":
        """Draw one coefficient of each fit, with its 95% interval.

        Args:
            term: The coefficient; by default each fit's first peer term.

        Returns:
            A matplotlib figure, in which effects of different things have axes of their own.
        """
        from noisylinks.output.canvas import BLUE
        from noisylinks.output.plots import Series, interval, intervals_figure

        fits = list(self._fits.values())
        if term is None:
            effects = headline_effects(fits, [self._labels] * len(fits))
        else:
            term = self._first.get(term, term) if isinstance(term, str) else term
            _known([term], terms_of(self._cells), "term")
            effects = [self._glossary.effect(term)] * len(fits)
        drawn = [
            interval(self._cells, name, term or headline(fit), fit)
            for name, fit in self._fits.items()
        ]
        return intervals_figure(self._names, [Series("", BLUE, "o", drawn)], effects)


def _first_spellings(fits: Fits) -> dict[str, str]:
    """For a product that an earlier fit has in another order, as b:a is a:b, its name there."""
    first: dict[tuple[str, ...], str] = {}
    found = {}
    for fit in fits.values():
        for name in (row["term"] for row in fit["coefficients"]):
            factors = fit["origins"].get(name, {}).get("factors", [])
            # The letters tell apart what has the same variables and levels, as codings do.
            key = (*sorted(map(repr, factors)), "".join(sorted(name)))
            if len(factors) > 1 and first.setdefault(key, name) != name:
                found[name] = first[key]
    return found


def _renamed(fit: dict[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    return fit | {
        part: [row | {"term": names.get(row["term"], row["term"])} for row in fit[part]]
        for part in ("coefficients", "peer_terms")
    }


def _checked_labels(labels: Any) -> dict[str, str]:
    if not isinstance(labels, Mapping | None):
        raise InputError("`labels` maps names to labels, as in {'age': 'Age in years'}.")
    return {str(name): str(label) for name, label in (labels or {}).items()}


def _known(names: list[Any], valid: Sequence[str], kind: str) -> list[str]:
    for name in names:
        if not isinstance(name, str) or name not in valid:
            raise InputError(
                f"There is no {kind} {name!r}; the nearest is {nearest(name, valid)!r}."
            )
    return names


def _chosen(rows: list[Any], aliases: dict[str, list[str]]) -> list[str]:
    """A category's name, or a term as it is written, stands for all of its columns."""
    names = _known(rows, list(chain(*aliases.values())), "row")
    return list(dict.fromkeys(term for name in names for term in aliases if name in aliases[term]))
