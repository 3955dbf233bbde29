"""How a result shows itself: as LaTeX, as a page, in a notebook and as a plot."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from noisylinks.output.check_rows import table_of_tests
from noisylinks.output.comparison import Comparison
from noisylinks.output.files import Destination, deliver
from noisylinks.output.latex_table import latex_table
from noisylinks.output.layout import PrintedTable
from noisylinks.output.network import network_table
from noisylinks.output.page_fit import narrowed
from noisylinks.output.render import render
from noisylinks.result.checks import Checks, sensitivity_if_any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Displayed(Checks, ABC):
    outcome: str
    set_aside: dict[str, int]
    notes: list[str]
    warnings: list[str]

    @property
    @abstractmethod
    def naive(self) -> "Displayed | None":
        """The same fit with the measures taken as the truth."""

    def to_latex(self, path: Destination = None) -> str:
        return deliver(latex_table(narrowed(self._estimates_table(with_warnings=True))), path)

    def to_html(self, path: Destination = None) -> str:
        """One page with the tables and the plot, which needs no network to open."""
        from noisylinks.output.canvas import as_svg

        content = {"tables": self._page_tables(), "picture": as_svg(self.plot())}
        return deliver(render("fit.html.j2", result=self.to_dict(), **content), path)

    def _repr_html_(self) -> str:
        return render("notebook.html.j2", tables=self._page_tables(), warnings=self.warnings)

    def plot(self) -> "Figure":
        """The estimate beside the naive one, its sensitivity to the rates, and the degrees."""
        from noisylinks.output.fit_figure import fit_figure

        return fit_figure(self._beside_naive(), sensitivity_if_any(self))

    def _beside_naive(self) -> dict[str, dict[str, Any]]:
        own = {self._fit.model.method.title(): self.to_dict()}
        if self.naive is None or self.naive is self:
            return own
        # What was said of the input holds for both.
        shared = {"set_aside": self.set_aside, "notes": self.notes, "warnings": self.warnings}
        return own | {"Naive": self.naive.to_dict() | shared}

    def _estimates_table(self, with_warnings: bool) -> PrintedTable:
        fits = self._beside_naive()
        if not with_warnings:
            fits = {name: fit | {"warnings": []} for name, fit in fits.items()}
        return Comparison(fits, caption=f"Peer effects on {self.outcome}", name="fit").table

    def _page_tables(self) -> list[PrintedTable]:
        """A page shows the warnings above these."""
        own = self.to_dict()
        return [self._estimates_table(False), network_table(own["network"]), table_of_tests(own)]
