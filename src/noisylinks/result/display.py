"""How a result shows itself: as LaTeX, as a page, in a notebook and as a plot."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

from noisylinks.output.check_rows import table_of_tests
from noisylinks.output.comparison import Comparison
from noisylinks.output.files import Destination, deliver
from noisylinks.output.latex_table import latex_table
from noisylinks.output.layout import PrintedTable
from noisylinks.output.network import network_table
from noisylinks.output.opening import Opening
from noisylinks.output.page_fit import narrowed
from noisylinks.output.render import render
from noisylinks.output.ties import tie_picture
from noisylinks.result.checks import Checks, sensitivity_if_any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Displayed(Checks, ABC):
    outcome: str

    @property
    @abstractmethod
    def naive(self) -> "Displayed | None":
        """The same fit with the measures taken as the truth."""

    def to_latex(self, path: Destination = None) -> str:
        """Export the estimates beside the naive ones.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            A LaTeX table.
        """
        return deliver(latex_table(narrowed(self._estimates_table(self._beside_naive()))), path)

    def to_html(self, path: Destination = None) -> str:
        """Export the tables and the plot.

        Args:
            path: A path or an open file, to which the text is written too.

        Returns:
            One page, which opens without a network.
        """
        from noisylinks.output.canvas import as_svg

        content = self._page_content() | {"picture": as_svg(self.plot())}
        content["tie_picture"] = tie_picture(content["result"])
        return deliver(render("fit.html.j2", **content), path)

    def _repr_html_(self) -> str:
        return render("notebook.html.j2", **self._page_content())

    def plot(self) -> "Figure":
        """Draw the estimate beside the naive one, its sensitivity to the rates, and the degrees.

        Returns:
            A matplotlib figure.
        """
        from noisylinks.output.fit_figure import fit_figure

        return fit_figure(self._beside_naive(), sensitivity_if_any(self))

    def _beside_naive(self) -> dict[str, dict[str, Any]]:
        own = {self._fit.model.method.title(): self.to_dict()}
        if self.naive is None or self.naive is self:
            return own
        # It is shown for contrast, so of its own warnings only those that void it are repeated.
        return own | {"Naive": self.naive.to_dict() | {"warnings": []}}

    def _estimates_table(self, fits: dict[str, dict[str, Any]]) -> PrintedTable:
        return Comparison(fits, caption=f"Peer effects on {self.outcome}", name="fit").table

    def _page_content(self) -> dict[str, Any]:
        fits = self._beside_naive()
        own = next(iter(fits.values()))
        # A page gives the warnings in full, above its tables.
        estimates = self._estimates_table({n: fit | {"warnings": []} for n, fit in fits.items()})
        tables = [estimates, network_table(own["network"]), table_of_tests(own)]
        return {"result": own, "opening": Opening.of(own, {}), "tables": tables}
