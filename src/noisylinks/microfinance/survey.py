"""The heads of household in the individual survey."""

import pandas as pd

from noisylinks.microfinance import codebook
from noisylinks.microfinance.layout import VILLAGES
from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.raw import Coding, RawTable

_CODED: Coding = {
    "head": ("resp_status", codebook.IS_HEAD),
    "male": ("resp_gend", codebook.MALE),
    "caste": ("caste", codebook.SURVEY_CASTE),
    "edu": ("educ", codebook.EDUCATION),
    "lang": ("speakother", codebook.YES_NO),
    "shg": ("shgparticipate", codebook.YES_NO),
    "sav": ("savings", codebook.YES_NO),
    "election": ("electioncard", codebook.CARD),
    "ration": ("rationcard", codebook.CARD),
}


def clean_survey(archive: Archive) -> pd.DataFrame:
    """One row a household that has a member in the survey, with its first head's answers."""
    name = archive.survey
    raw = RawTable(archive, name, ["village", "hhid", "age", *(c for c, _ in _CODED.values())])
    people = pd.DataFrame(
        {"village": raw.keys("village"), "hhid": raw.keys("hhid"), "age": raw.numbers("age")}
        | raw.recoded(_CODED)
    )
    cards = (raw.coded(card, codebook.CARD_MISSING) == 1 for card in ("electioncard", "rationcard"))
    people["card_missing"] = sum(cards) > 0
    heads = people[(people["head"] == 1) & people["village"].isin(VILLAGES)]
    if absent := set(VILLAGES) - set(heads["village"]):
        raise archive.fault(name, f"has no head of household in village {min(absent)}")
    heads = heads.drop_duplicates("hhid").drop(columns="head").assign(surveyed=True)
    others = people[people["village"].isin(VILLAGES) & ~people["hhid"].isin(heads["hhid"])]
    headless = others[["village", "hhid"]].drop_duplicates("hhid")
    both = pd.concat([heads, headless.assign(surveyed=False, card_missing=False)])
    return both.sort_values("hhid", ignore_index=True)
