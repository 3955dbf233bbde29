"""The variables that a specification can name, in the order of the paper's Table 2."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Variable:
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
    "y": Variable("takes part in microfinance"),
    "room": Variable("rooms"),
    "bed": Variable("beds"),
    "age": Variable("head's age", survey=True),
    "edu": Variable("head's education, 0 to 15", survey=True),
    "lang": Variable("head speaks another language", survey=True),
    "male": Variable("head is male", survey=True),
    "leader": Variable("household has a leader"),
    "shg": Variable("head is in a savings group", survey=True),
    "sav": Variable("head has a bank or savings account", survey=True),
    "election": Variable("head has an election card", survey=True),
    "ration": Variable("head has a ration card", survey=True),
    "latrine_code": Variable("latrine: 1 owned, 2 common, 3 none"),
    "asked": Variable("a member is in the survey"),
    "religion": Variable(
        "head's religion",
        {"hindu": "Hinduism", "islam": "Islam", "christian": "Christianity"},
        "hindu",
    ),
    "roof": Variable(
        "roofing",
        {"thatch": "Thatch", "tile": "Tile", "stone": "Stone", "sheet": "Sheet", "rcc": "RCC"},
    ),
    "electricity": Variable(
        "electricity", {"no": "No power", "private": "Private", "gov": "Government"}, "private"
    ),
    "latrine": Variable("latrine", {"owned": "Owned", "common": "Common", "none": "None"}, "owned"),
    "own": Variable(
        "ownership of the house",
        {"owned": "Owned", "shared": "Owned & shared", "rented": "Rented"},
        "rented",
    ),
    "caste": Variable("caste in the survey", _CASTES, "scheduled", survey=True),
    "head_caste": Variable("caste of any surveyed head", _CASTES, "scheduled", survey=True),
    "census_caste": Variable(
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
