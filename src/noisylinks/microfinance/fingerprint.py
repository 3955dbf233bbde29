"""A hash of cleaned content, the same whichever form the archive came in."""

import hashlib

import pandas as pd


def fingerprint(table: pd.DataFrame) -> str:
    text = table[sorted(table.columns)].to_csv(
        index=False, float_format="%.10g", lineterminator="\n"
    )
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def fingerprints(households: pd.DataFrame, networks: dict[str, pd.DataFrame]) -> dict[str, str]:
    """`survey` covers what is known of households outside the paper's sample too."""
    beyond = ["head_caste", "asked"]
    parts = {"households": households.drop(columns=beyond), "survey": households[["hhid", *beyond]]}
    return {name: fingerprint(table) for name, table in (parts | networks).items()}
