"""A hash of cleaned content, the same whichever form the archive came in."""

import hashlib

import pandas as pd


def fingerprint(table: pd.DataFrame) -> str:
    text = table[sorted(table.columns)].to_csv(
        index=False, float_format="%.10g", lineterminator="\n"
    )
    return hashlib.sha256(text.encode()).hexdigest()[:16]
