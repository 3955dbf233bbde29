"""The census with its heads' answers."""

import pandas as pd

from noisylinks.errors import DataError, listed
from noisylinks.microfinance.layout import CENSUS, SURVEYS


def merge_households(census: pd.DataFrame, survey: pd.DataFrame) -> pd.DataFrame:
    """All census households. `merged` marks the paper's sample, which alone has survey answers."""
    keys, heads = ["village", "hhid"], survey[survey["surveyed"]]
    found = pd.MultiIndex.from_frame(heads[keys]).isin(pd.MultiIndex.from_frame(census[keys]))
    if not found.all():
        raise DataError(
            f"{' or '.join(SURVEYS)} has the household {listed(heads['hhid'][~found])}, which "
            f"{CENSUS} lacks. Restore both from the original archive."
        )
    usable = heads[~heads["card_missing"]].drop(columns=["card_missing", "surveyed"])
    households = census.merge(usable, on=keys, how="left")
    ids = households["hhid"]
    return households.assign(
        surveyed=ids.isin(heads["hhid"]),
        merged=ids.isin(usable["hhid"]),
        head_caste=ids.map(heads.set_index("hhid")["caste"]),
        asked=ids.isin(survey["hhid"]).astype(float),
    )
