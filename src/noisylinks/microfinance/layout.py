"""The archive's members, by base name."""

CENSUS = "household_characteristics.dta"
SURVEYS = ("individual_characteristics.dta", "individual_characteristics.csv")

# The villages whose participation was recorded.
VILLAGES = (
    *(1, 2, 3, 4, 6, 9, 10, 12, 15, 19, 20, 21, 23, 24, 25, 28, 29, 31, 32, 33, 36, 37, 39, 41, 42),
    *(43, 45, 46, 47, 48, 50, 51, 52, 55, 57, 59, 60, 62, 64, 65, 66, 67, 68, 70, 71, 72, 73, 75),
    77,
)
RELATIONS = (
    *("visitgo", "visitcome", "keroricego", "keroricecome", "borrowmoney", "lendmoney"),
    *("giveadvice", "helpdecision", "medic", "nonrel", "rel", "templecompany"),
    *("allVillageRelationships", "andRelationships"),
)
# The archive's own matrices here have more rows than the census has households.
MISSHAPEN = {"andRelationships": (1, 3, 4, 6, 20, 21, 23, 45, 71)}

# The specifications that are set against the printed numbers.
SHIPPED = ("as_printed", "paper", "published_rates")


def matrix_file(relation: str, village: int) -> str:
    return f"adj_{relation}_HH_vilno_{village}.csv"


def key_file(village: int) -> str:
    return f"key_HH_vilno_{village}.csv"


def participation_file(village: int) -> str:
    return f"MF{village}.csv"
