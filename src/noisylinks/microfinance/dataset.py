"""The paper's data as tables for `noisylinks.fit`."""

from dataclasses import dataclass

import pandas as pd

from noisylinks.microfinance.census import clean_census
from noisylinks.microfinance.households import merge_households
from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.networks import build_network
from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.survey import clean_survey
from noisylinks.microfinance.variables import VARIABLES, terms
from noisylinks.microfinance.villages import links_among


@dataclass(frozen=True, eq=False)
class Microfinance:
    """The paper's data, from `load_microfinance`.

    Attributes:
        nodes: A DataFrame with a row for each census household.
        links: An edge list for each relation.
        formula: The paper's outcome and covariates.
    """

    nodes: pd.DataFrame
    links: list[pd.DataFrame]
    formula: str

    def __repr__(self) -> str:
        villages = self.nodes["village"].nunique()
        return (
            f"Microfinance data: {len(self.nodes):,} households in {villages} villages (.nodes), "
            f"and {len(self.links)} measures of their network (.links)"
        )


def read_dataset(archive: Archive, spec: Spec, relations: list[str]) -> Microfinance:
    census = clean_census(archive)
    households = merge_households(census, clean_survey(archive))
    nodes = _node_table(households[households["village"].isin(spec.villages)])
    links = [links_among(build_network(archive, census, name), nodes["id"]) for name in relations]
    covariates = " + ".join(
        column for name in spec.covariates for column in _columns(name).values()
    )
    return Microfinance(nodes, links, f"{spec.outcome} ~ {covariates}")


def _columns(name: str) -> dict[str, str]:
    """A variable's columns in the cleaned data, and their names here, which need no backticks."""
    own = terms(name) if VARIABLES[name].is_flags else [name]
    return {column: column.replace("-", "_") for column in own}


def _node_table(households: pd.DataFrame) -> pd.DataFrame:
    table = {"id": households["hhid"], "village": households["village"]}
    for name, variable in VARIABLES.items():
        table |= {new: households[old] for old, new in _columns(name).items()}
        if variable.reference is not None:
            levels = dict.fromkeys([variable.reference, *(variable.levels or ())])
            table[name] = table[name].astype(pd.CategoricalDtype(list(levels)))
    return pd.DataFrame(table).reset_index(drop=True)
