"""A specification of a study file, with the tables that it names."""

from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd

from noisylinks.api import prepare
from noisylinks.inputs.assemble import Assembled
from noisylinks.inputs.links.outsiders import KEPT_AS_PEERS
from noisylinks.method.model import Model
from noisylinks.output.cells import REGRESSED, Entry
from noisylinks.study import descriptives
from noisylinks.study.case import Case
from noisylinks.study.file import StudySpec


class UserCase(Case):
    spec: StudySpec

    def __init__(self, spec: StudySpec, folder: Path) -> None:
        self.spec, self._folder = spec, folder

    def prepare(self) -> tuple[Assembled, Model]:
        # Notes then name the files as the study does, and are the same on every machine.
        with chdir(self._folder):
            return prepare(
                self.spec.formula, self.spec.nodes, self.spec.measures, self.spec.options
            )

    def describe(self) -> Iterator[Entry]:
        data, sample = self.data, self.data.sample
        variables = pd.concat([pd.Series(sample.y, name=data.outcome), data.variables], axis=1)
        rows = self.main.sample.regressed(np.arange(len(variables)))
        for name, column in variables.items():
            yield from descriptives.variable_cells(str(name), column)
            if len(rows) < len(column):
                cells = descriptives.variable_cells(str(name), column.iloc[rows])
                yield from ((t, r, c, REGRESSED + s, value) for t, r, c, s, value in cells)
        for name, links in zip(self.spec.measure_names, sample.measures, strict=True):
            yield from descriptives.degree_cells(name, np.diff(links.indptr)[sample.respondents])
        stages = {"listed": data.listed, "peers": len(sample.y), "groups": len(sample.group_sizes)}
        if not sample.respondents.all():
            stages["respondents"] = sample.respondents.sum()
        # Names outside the node table have no values at all, and a stage of their own.
        if outsiders := data.set_aside.get(KEPT_AS_PEERS, 0):
            stages["outsiders"] = outsiders
        yield from descriptives.flow_cells(stages, (variables.isna().sum() - outsiders).to_dict())
