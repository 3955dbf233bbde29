"""Users' names for their nodes and groups, in running text."""

import re
from collections.abc import Sequence


def plural(noun: str) -> str:
    if not noun[-1:].isascii():  # not English
        return noun
    if noun.lower().endswith("child"):
        return f"{noun}ren"
    if re.search(r"(\b|wo)man$", noun.lower()):
        return f"{noun[:-2]}en"
    if re.search(r"(s|x|z|ch|sh)$", noun):
        return f"{noun}es"
    return f"{noun[:-1]}ies" if re.search(r"[^aeiou]y$", noun) else f"{noun}s"


def joined(names: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
