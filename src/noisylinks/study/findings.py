"""All that a specification's tables are made from: its numbers, and the words for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from noisylinks.options.fit import Options
from noisylinks.output.cells import Cells, Key, columns_of, rows_of
from noisylinks.output.layout import Cell, PrintedTable, cell, paged
from noisylinks.output.page_fit import narrowed
from noisylinks.output.terms import Glossary, headline, headline_effects
from noisylinks.output.wording import errors_phrase
from noisylinks.study.outline import study_numbers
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
    synthetic: str = ""  # a warning, if the data are made up
    like_paper: bool = False  # with its numbering, notation and decimals

    def label(self, variable: str) -> str:
        return self.row_labels.get(variable, variable)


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

    @cached_property
    def glossary(self) -> Glossary:
        return Glossary([self.details], self.words.row_labels)

    @property
    def headline(self) -> str:
        return headline(self.details)

    @property
    def effect(self) -> str:
        """What figures and tables call the headline."""
        return self.glossary.effect(self.headline)

    @property
    def written_terms(self) -> bool:
        """Whether the formula names the peer terms, and does not leave them to the options."""
        return self.details["peer_terms"][0]["in_formula"]

    @property
    def of_outcome(self) -> bool:
        """Whether the peers' outcome is in the model."""
        return any(term["of_outcome"] for term in self.details["peer_terms"])

    @property
    def meaning(self) -> str:
        """What the headline is the effect of."""
        return self.glossary.meaning(self.headline)

    @property
    def columns(self) -> list[str]:
        """Those of Table 4 that have a peer effect. The last is the specification's own fit."""
        return columns_of(self.cells, "4", self.headline)

    @property
    def untrusted(self) -> list[str]:
        """If the last column cannot be trusted, neither can the columns that it stacks."""
        if not self.details["untrusted"]:
            return []
        return [c for c in self.columns if c in "bde" or self.options.method == "naive"]

    @property
    def two_measures(self) -> bool:
        return len(self.words.measures) == 2 and not self.options.merge

    @property
    def further_effects(self) -> list[str]:
        """The fixed effects beyond the groups', by their variables' labels."""
        names = self.details["fixed_effects"][self.options.fixed_effects :]
        return [" \u00d7 ".join(map(self.words.label, name.split("^"))) for name in names]

    @property
    def effects(self) -> str:
        """All the fixed effects, for a sentence. Empty if there are none."""
        if self.further_effects:
            return "fixed effects"
        return f"{self.words.group} effects" if self.options.fixed_effects else ""

    @property
    def in_symbols(self) -> bool:
        """Whether the paper's H, W and Z stand for each column's links and instruments."""
        return self.words.like_paper and not self.written_terms

    def finished(self, table: PrintedTable, last_notes: Sequence[str] = ()) -> PrintedTable:
        """With the data set's own notes and numbering, and marked if the data are made up."""
        notes = [*table.notes, *self.words.notes.get(table.name, ()), *last_notes]
        if mark := self.words.synthetic:
            table, notes = (
                replace(table, caption=f"SYNTHETIC DATA. {table.caption}"),
                [mark, *notes],
            )
        table = paged(replace(table, notes=notes))
        if self.words.like_paper:  # its tables are laid out by hand
            return table
        return narrowed(replace(table, number=study_numbers(self.cells).get(table.name, "")))

    def cell(self, key: Key, digits: int = 4, template: str = "{}") -> Cell:
        return cell(self.cells, key, digits, template, more=not self.words.like_paper)

    def errors(self, first_step: bool = True) -> str:
        """What the standard errors are."""
        o, estimated = self.options, first_step and self.estimates_rates
        return errors_phrase(o.vcov, self.words.cluster, estimated, o.small_sample, o.draws)


def effects_of(results: Sequence[Findings]) -> list[str]:
    """What to call each specification's headline, beside the others'."""
    return headline_effects([f.details for f in results], [f.words.row_labels for f in results])


def degrees_in_use(cells: Cells) -> list[str]:
    """The labels of the degrees, up to the highest that any node has."""
    measures = rows_of(cells, "3")
    degrees = columns_of(cells, "3", measures[0])
    used = [k for k, d in enumerate(degrees) if any(cells["3", m, d, "count"] for m in measures)]
    return degrees[: max(used, default=0) + 1]


def flow_count(cells: Cells, stage: str) -> int:
    return int(cells["flow", stage, "", "count"])
