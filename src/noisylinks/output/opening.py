"""The words around a fit's tables on a page: what leads it, and the notes that end it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from noisylinks.output.caveats import distrust
from noisylinks.output.summary import remarks
from noisylinks.output.terms import Glossary, headline


@dataclass(frozen=True)
class Opening:
    subject: str  # such as "peer effect on grade"
    distrust: str
    warnings: list[str]
    notes: list[str]

    @classmethod
    def of(cls, fit: dict[str, Any], labels: Mapping[str, str]) -> "Opening":
        term, glossary = headline(fit), Glossary([fit], labels)
        outcome = labels.get(fit["outcome"], fit["outcome"])
        subject = f"peer effect on {outcome}"
        if term != "peer":
            subject = f"effect on {outcome} of {glossary.meaning(term)}"
        return cls(subject, distrust(fit), fit["warnings"], remarks(fit | {"warnings": []}))
