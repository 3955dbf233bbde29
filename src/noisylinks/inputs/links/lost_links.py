"""Warnings that many of a measure's links lead nowhere, with what may be behind it."""

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import listed
from noisylinks.inputs.links.reading import NOBODY, STRANGER, Ends, Reading
from noisylinks.inputs.nodes.roster import LEFT_OUT

_MANY_LOST = 0.1
_MOST_CODES = 10
_SAME_IDS = "both tables use the same ids and encoding"


def lost_links(ends: Ends, lost: dict[str, int], reading: Reading, fill: bool) -> list[str]:
    """`ends` are as reported, so the target is the one who was named."""
    astray = ("links to unknown nodes", "links to nodes that were set aside", "links across groups")
    if not fill and not any(lost[what] for what in astray):
        return []
    named = ends.chosen((ends.source >= 0) & (ends.target != NOBODY))
    codes, warnings = _likely_codes(named, reading)
    # A code must not be recommended as a peer.
    warnings += _missing_peers(named.chosen(~np.isin(named.target, codes)), reading, fill)
    listed_links = len(ends.source)
    if not warnings and lost["links to unknown nodes"] > _MANY_LOST * listed_links:
        warnings.append(
            f"{lost['links to unknown nodes'] / listed_links:.0%} of {reading.name} are links to "
            "unknown nodes, and were set aside. Unless these belong to groups that you left out, "
            f"check that {_SAME_IDS}."
        )
    if lost["links across groups"] > _MANY_LOST * listed_links:
        warnings.append(
            f"{lost['links across groups'] / listed_links:.0%} of {reading.name} are links across "
            "groups, and were set aside. The method needs such links to be rare: use larger groups."
        )
    return warnings


def _missing_peers(named: Ends, reading: Reading, fill: bool) -> list[str]:
    total = max(len(named.target), 1)
    outside = named.target[named.target <= STRANGER]
    without = np.count_nonzero(named.target == LEFT_OUT)
    if fill and len(outside) > total / 2:
        return [
            f"{len(outside) / total:.0%} of the links of {reading.name} lead to names outside the "
            f"node table, such as {_commonest(outside, reading)}. Check that {_SAME_IDS}."
        ]
    if fill or len(outside) + without <= _MANY_LOST * total:
        return []
    evidence, doubt = [], ""
    if without:
        evidence.append(f"{without / total:.0%} lead to peers with no outcome")
    if len(outside):
        evidence.append(
            f"{len(outside) / total:.0%} are links to unknown nodes, outside the node table, such "
            f"as {_commonest(outside, reading)}"
        )
        doubt = f" If those names should be in the node table, check that {_SAME_IDS}."
    return [
        f"Of the links of {reading.name}, {', and '.join(evidence)}. They were set aside, which "
        "leaves those peers' effect in the error and biases the estimate. "
        f"missing_outcome='fill' keeps them as peers.{doubt}"
    ]


def _commonest(outside: Array, reading: Reading) -> str:
    names = list(reading.strangers)
    counts = np.bincount(STRANGER - outside)
    used = sorted(np.flatnonzero(counts), key=lambda k: (-counts[k], names[k]))
    return listed(names[k] for k in used[:3])


def _likely_codes(named: Ends, reading: Reading) -> tuple[list[int], list[str]]:
    """No person is named from one group after another, but a code for nobody is."""
    roster, strangers = reading.roster, list(reading.strangers)
    group = roster.group[named.source]
    across = (named.target >= 0) & (roster.group[np.maximum(named.target, 0)] != group)
    astray = across | (named.target <= STRANGER)
    pairs = pd.DataFrame({"end": named.target[astray], "group": group[astray]}).drop_duplicates()
    reach = pairs["end"].value_counts()
    codes = {
        end: strangers[STRANGER - end] if end < 0 else roster.id_of(end)
        for end in reach.index[reach >= max(3, len(roster.group_sizes) / 4)]
    }
    if codes and roster.ids_repeat:  # the twelfth pupil can be absent from many classes
        ids = set(map(str, roster.ids.names))
        codes = {end: name for end, name in codes.items() if name not in ids}
    if not 0 < len(codes) <= _MOST_CODES:
        return [], []
    return list(codes), [
        f"In {reading.name}, {listed(sorted(codes.values()))} is named from "
        f"{reach[list(codes)].max():,} groups. If it is a code for no name, list it in the "
        "measure's `nobody` (--nobody)."
    ]
