"""The household census, in matrix order, with participation."""

import pandas as pd

from noisylinks.errors import DataError
from noisylinks.microfinance import codebook
from noisylinks.microfinance.layout import CENSUS, VILLAGES, key_file, participation_file
from noisylinks.microfinance.locate import HOW_TO_GET, Archive
from noisylinks.microfinance.raw import Coding, RawTable, read_vector
from noisylinks.microfinance.variables import terms

_KEYS = {"village": "village", "row": "adjmatrix_key", "number": "HHnum_in_village", "hhid": "hhid"}
_NUMBERS = {"room": "room_no", "bed": "bed_no"}
_CODED: Coding = {
    "leader": ("leader", codebook.FLAG),
    "religion": ("hohreligion", codebook.RELIGION),
    "electricity": ("electricity", codebook.ELECTRICITY),
    "latrine": ("latrine", codebook.LATRINE),
    "own": ("ownrent", codebook.OWNERSHIP),
    "census_caste": ("castesubcaste", codebook.CENSUS_CASTE),
    **{term: (f"rooftype{k}", codebook.FLAG) for k, term in enumerate(terms("roof"), 1)},
}


def clean_census(archive: Archive) -> pd.DataFrame:
    columns = [*_KEYS.values(), *_NUMBERS.values(), *(column for column, _ in _CODED.values())]
    raw = RawTable(archive, CENSUS, columns)
    census = pd.DataFrame(
        {name: raw.keys(column) for name, column in _KEYS.items()}
        | {name: raw.numbers(column) for name, column in _NUMBERS.items()}
        | raw.recoded(_CODED)
    )
    census["latrine_code"] = census["latrine"].map(codebook.LATRINE_CODE)
    census = census[census["village"].isin(VILLAGES)].sort_values(["village", "row"])
    if census["hhid"].duplicated().any():
        raise archive.fault(CENSUS, "lists a household twice")
    outcomes = [_participation(archive, v, census[census["village"] == v]) for v in VILLAGES]
    census["y"] = [float(value) for village in outcomes for value in village]
    return census.drop(columns="number").reset_index(drop=True)


def _participation(archive: Archive, village: int, households: pd.DataFrame) -> list[int]:
    count = len(households)
    if not count:
        raise DataError(f"Village {village} is missing from {archive.where(CENSUS)}. {HOW_TO_GET}")
    if households["row"].tolist() != list(range(1, count + 1)):
        raise archive.fault(CENSUS, f"does not number village {village}'s rows from 1 to {count}")
    if read_vector(archive, key_file(village), count) != households["number"].tolist():
        raise archive.fault(key_file(village), "orders the households differently from the census")
    outcome = read_vector(archive, participation_file(village), count)
    if set(outcome) - {0, 1}:
        raise archive.fault(participation_file(village), "holds values other than 0 and 1")
    return outcome
