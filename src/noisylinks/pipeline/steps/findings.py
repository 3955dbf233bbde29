"""Loading a specification's numbers, with the words of its data set."""

from pathlib import Path
from typing import Any

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.vocabulary import village_vocabulary
from noisylinks.output.cells import read_cells
from noisylinks.output.files import read_json
from noisylinks.study.file import StudySpec
from noisylinks.study.findings import Findings
from noisylinks.study.user_vocabulary import user_vocabulary


def load_findings(
    spec: dict[str, Any], cells: Path, details: Path, archive: dict[str, Any] | None = None
) -> Findings:
    """`archive` describes the microfinance data, and is None in a user's study."""
    numbers, result = read_cells(cells), read_json(details)
    if archive is None:
        own = StudySpec.model_construct(**spec)
        return Findings(own, numbers, result, user_vocabulary(own, numbers, result))
    chosen = Spec.model_construct(**spec)
    return Findings(
        chosen, numbers, result, village_vocabulary(chosen, numbers, result["notes"], **archive)
    )
