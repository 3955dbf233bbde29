"""Warnings that a measure lost many of its links on the way in."""

from noisylinks.inputs.links import Measure

_MANY_LOST = 0.1


def lost_links(measures: list[Measure]) -> list[str]:
    return [
        f"{measure.set_aside[what] / measure.listed:.0%} of measure {number} are {what}, and were "
        f"set aside. {advice}"
        for number, measure in enumerate(measures, 1)
        for what, advice in (
            ("links to unknown nodes", "Check that both tables use the same ids and encoding."),
            ("links across groups", "The method needs such links to be rare: use larger groups."),
        )
        if measure.set_aside[what] > _MANY_LOST * measure.listed
    ]
