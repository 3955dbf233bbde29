"""The variables that a specification can name, in the order of the paper's Table 2."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PaperVariable:
    """A number; or, with `levels`, a category. Levels map a code to its label in Table 2(b)."""

    description: str
    levels: dict[str, str] | None = None
    reference: str | None = None  # None for flags that do not exclude each other
    survey: bool = False  # unknown outside the survey

    @property
    def is_flags(self) -> bool:
        return self.levels is not None and self.reference is None


_CASTES = {
    "scheduled": "Scheduled caste",
    "tribe": "Scheduled tribe",
    "obc": "OBC",
    "gen": "General",
}

VARIABLES = {
    "y": PaperVariable("takes part in microfinance"),
    "room": PaperVariable("rooms"),
    "bed": PaperVariable("beds"),
    "age": PaperVariable("head's age", survey=True),
    "edu": PaperVariable("head's education, 0 to 15", survey=True),
    "lang": PaperVariable("head speaks another language", survey=True),
    "male": PaperVariable("head is male", survey=True),
    "leader": PaperVariable("household has a leader"),
    "shg": PaperVariable("head is in a savings group", survey=True),
    "sav": PaperVariable("head has a bank or savings account", survey=True),
    "election": PaperVariable("head has an election card", survey=True),
    "ration": PaperVariable("head has a ration card", survey=True),
    "latrine_code": PaperVariable("latrine: 1 owned, 2 common, 3 none"),
    "asked": PaperVariable("a member is in the survey"),
    "religion": PaperVariable(
        "head's religion",
        {"hindu": "Hinduism", "islam": "Islam", "christian": "Christianity"},
        "hindu",
    ),
    "roof": PaperVariable(
        "roofing",
        {"thatch": "Thatch", "tile": "Tile", "stone": "Stone", "sheet": "Sheet", "rcc": "RCC"},
    ),
    "electricity": PaperVariable(
        "electricity", {"no": "No power", "private": "Private", "gov": "Government"}, "private"
    ),
    "latrine": PaperVariable(
        "latrine", {"owned": "Owned", "common": "Common", "none": "None"}, "owned"
    ),
    "own": PaperVariable(
        "ownership of the house",
        {"owned": "Owned", "shared": "Owned & shared", "rented": "Rented"},
        "rented",
    ),
    "caste": PaperVariable("caste in the survey", _CASTES, "scheduled", survey=True),
    "head_caste": PaperVariable("caste of any surveyed head", _CASTES, "scheduled", survey=True),
    "census_caste": PaperVariable(
        "caste in the census", _CASTES | {"minority": "Minority"}, "scheduled"
    ),
}

# Table 4 lists a category's dummies in this order where Table 2(b) has another.
_TERM_ORDER = {"electricity": ("gov", "no")}


def terms(name: str) -> list[str]:
    """The regressors that a variable becomes."""
    variable = VARIABLES[name]
    if variable.levels is None:
        return [name]
    levels = _TERM_ORDER.get(name, variable.levels)
    return [f"{name}-{level}" for level in levels if level != variable.reference]
