"""The archive's labels and what they become. Labels are used, since the numeric codes mislead."""

YES_NO = {"Yes": 1.0, "No": 0.0}
FLAG = {"1": 1.0, "0": 0.0}

RELIGION = {"HINDUISM": "hindu", "ISLAM": "islam", "CHRISTIANITY": "christian"}
ELECTRICITY = {"Yes, Private": "private", "Yes, Government": "gov", "No": "no"}
LATRINE = {"Owned": "owned", "Common": "common", "None": "none"}
LATRINE_CODE = {"owned": 1.0, "common": 2.0, "none": 3.0}
# The paper's "rented" is all the rest, stray codes and blanks included.
OWNERSHIP = {"OWNED": "owned", "OWNED BUT SHARED": "shared"} | dict.fromkeys(
    ("RENTED", "GIVEN BY GOVERNMENT", "LEASED", "0", "6", ""), "rented"
)
CENSUS_CASTE = {
    "SCHEDULE CASTE": "scheduled",
    "SCHEDULE TRIBE": "tribe",
    "OBC": "obc",
    "GENERAL": "gen",
    "MINORITY": "minority",
}

SURVEY_CASTE = {
    "SCHEDULED CASTE": "scheduled",
    "SCHEDULED TRIBE": "tribe",
    "OBC": "obc",
    "GENERAL": "gen",
}
IS_HEAD = {"Head of Household": 1.0, "Spouse of Head of Household": 0.0, "Other": 0.0}
MALE = {"1": 1.0, "2": 0.0}
CARD_MISSING = {"Yes": 0.0, "No": 0.0, "Missing": 1.0}
CARD = YES_NO | {"Missing": float("nan")}
EDUCATION = {
    label: float(years)
    for years, label in enumerate(
        (
            "NONE",
            *(
                f"{n} STANDARD"
                for n in ["1ST", "2ND", "3RD", "4TH", "5TH", "6TH", "7TH", "8TH", "9TH"]
            ),
            *("S.S.L.C.", "1ST P.U.C.", "2ND P.U.C."),
            *("UNCOMPLETED DEGREE", "DEGREE OR ABOVE", "OTHER DIPLOMA"),
        )
    )
}
