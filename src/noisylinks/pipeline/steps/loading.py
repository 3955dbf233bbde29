"""Loading a specification's data, be they the paper's or a user's."""

from pathlib import Path
from typing import Any

import pandas as pd

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.villages import Villages
from noisylinks.study.case import Case
from noisylinks.study.file import StudySpec
from noisylinks.study.user_case import UserCase


def load_case(spec: dict[str, Any], study: dict[str, Any] | None = None, **files: Any) -> Case:
    """`spec` holds only the keys that the rule sees; the others take their defaults."""
    if study:
        return UserCase(StudySpec.model_construct(**spec), Path(study["folder"]))
    return load_villages(spec, **files)


def load_villages(spec: dict[str, Any], households: Path, network_files: list[Path]) -> Villages:
    links = [pd.read_parquet(path) for path in network_files]
    return Villages(pd.read_parquet(households), links, Spec.model_construct(**spec))
