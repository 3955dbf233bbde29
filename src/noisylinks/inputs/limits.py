"""The largest problem accepted. Beyond it a fit would exhaust memory rather than fail clearly."""

from noisylinks.errors import InputError

LIMITS = {
    "bytes in a file": 4_000_000_000,
    "cells of text in a file": 20_000_000,  # of R, each of which is parsed into an object
    "nodes": 10_000_000,
    "links in a measure": 200_000_000,
    "characters": 50_000,  # in a formula
    "degrees": 50,  # of a polynomial or an interaction
    "regressors": 500,
    "categories of rates_by": 10,
    "nodes times instruments": 500_000_000,
}


def check_limit(what: str, count: int, culprit: str, remedy: str = "Use a subset.") -> None:
    if count > LIMITS[what]:
        raise InputError(
            f"{culprit} has {count:,} {what}, beyond the limit of {LIMITS[what]:,}. {remedy}"
        )
