"""All that a specification's tables are made from: its numbers, and the words for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from noisylinks.options.fit import Options
from noisylinks.output.cells import Cells, Key
from noisylinks.output.layout import Cell, cell
from noisylinks.output.wording import errors_phrase
from noisylinks.study.specification import Specification


@dataclass(frozen=True)
class Stage:
    """A line of the sample's flow. `reason` says why nodes were lost on the way to it."""

    label: str
    count: int
    reason: str = ""


@dataclass(frozen=True)
class Vocabulary:
    """How the tables speak of one data set."""

    node: str
    group: str
    cluster: str
    outcome: str
    predicted: str  # the outcome, in the caption of Table 5
    measures: Sequence[str]
    instruments: str
    described: str  # a sentence on whom Table 2 describes
    peers: str  # such as "all 500 pupils"
    stages: Sequence[Stage]
    definitions: Mapping[str, str]  # of variables
    hidden: Sequence[str]  # the controls' terms
    row_labels: Mapping[str, str] = field(default_factory=dict)
    notes: Mapping[str, Sequence[str]] = field(default_factory=dict)  # further ones, by table
    given_rates: str = "given as input"
    fixed_decimals: bool = False  # as in print, even where they hide a small number


@dataclass(frozen=True, eq=False)
class Findings:
    spec: Specification
    cells: Cells
    details: dict[str, Any]  # from the step `fit`
    words: Vocabulary

    @property
    def options(self) -> Options:
        return self.spec.options

    @property
    def estimates_rates(self) -> bool:
        return self.options.rates is None and self.options.method == "adjusted"

    def cell(self, key: Key, digits: int = 4, template: str = "{}") -> Cell:
        return cell(self.cells, key, digits, template, more=not self.words.fixed_decimals)

    def errors(self, first_step: bool = True) -> str:
        """What the standard errors are."""
        o, estimated = self.options, first_step and self.estimates_rates
        return errors_phrase(o.vcov, self.words.cluster, estimated, o.small_sample, o.draws)


def flow_count(cells: Cells, stage: str) -> int:
    return int(cells["flow", stage, "", "count"])
