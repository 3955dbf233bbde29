"""A specification together with its data: what every step of a study starts from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

from noisylinks.api import labelled_result
from noisylinks.errors import warnings_in_refusals
from noisylinks.inputs.assemble import Assembled
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import Model
from noisylinks.output.cells import Entry
from noisylinks.result import Result
from noisylinks.study.columns import fit_columns
from noisylinks.study.specification import Specification


class Case(ABC):
    spec: Specification

    @abstractmethod
    def prepare(self) -> tuple[Assembled, Model]:
        """The node and link tables, taken through `api.prepare`."""

    @abstractmethod
    def describe(self) -> Iterator[Entry]:
        """The cells of the descriptive tables and of the sample's flow."""

    @cached_property
    def _prepared(self) -> tuple[Assembled, Model]:
        return self.prepare()

    @property
    def data(self) -> Assembled:
        return self._prepared[0]

    @cached_property
    def fits(self) -> dict[str, Estimate]:
        data, model = self._prepared
        with warnings_in_refusals(data.warnings):
            return fit_columns(data.sample, model, self.spec.ols_vcov == "classical")

    @property
    def main(self) -> Estimate:
        """What `fit` gives for these options: the last column."""
        return list(self.fits.values())[-1]

    @property
    def result(self) -> Result:
        return labelled_result(self.main, self.data)
