"""The words around a fit's tables on a page: what leads it, and the notes that end it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from noisylinks.output.caveats import distrust
from noisylinks.output.conclusion import Conclusion, conclusion, is_imprecise
from noisylinks.output.layout import PrintedTable
from noisylinks.output.summary import remarks
from noisylinks.output.ties import tie_findings, ties_table


@dataclass(frozen=True)
class Opening:
    conclusion: Conclusion
    distrust: str
    distrust_leads: bool  # unless the conclusion itself says that nothing can be concluded
    warnings: list[str]
    notes: list[str]
    tie_findings: list[str]  # these two are of an experiment
    ties: PrintedTable | None

    @classmethod
    def of(cls, fit: dict[str, Any], labels: Mapping[str, str]) -> "Opening":
        return cls(
            conclusion(fit, labels),
            distrust(fit),
            bool(fit["untrusted"]) and not is_imprecise(fit),
            fit["warnings"],
            remarks(fit | {"warnings": []}),
            tie_findings(fit) if fit["ties"] else [],
            fit["ties"] and ties_table(fit, labels),
        )
