"""Loading a specification's numbers, with the words of its data set."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.vocabulary import village_vocabulary
from noisylinks.output.cells import read_cells
from noisylinks.output.files import read_json
from noisylinks.study.findings import Findings


def load_findings(
    spec: dict[str, Any], cells: Path, details: Path, printed_rates: bool = False
) -> Findings:
    chosen, numbers = Spec.model_construct(**spec), read_cells(cells)
    words = village_vocabulary(chosen, numbers, printed_rates)
    return Findings(chosen, numbers, read_json(details), words)
