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


def in_nouns(text: str, node: str, group: str) -> str:
    """Our own sentences on nodes and groups, in the user's words for them."""

    def replaced(found: re.Match[str]) -> str:
        article, ours, many = found.groups("")
        noun = node if ours == "node" else group
        if article and noun[:1].lower() in "aeio":
            article = f"{article[0]}n "
        return article + (plural(noun) if many else noun)

    return re.sub(r"\b([Aa] )?(node|group)(s?)\b", replaced, text)
