"""Groups in which a measure has no link. Their pairs all count as reports of no link."""

import numpy as np
from scipy.special import pdtrc

from noisylinks.arrays import Array
from noisylinks.errors import listed
from noisylinks.inputs.links.reading import Reading

_CHANCE = 0.001


def remark_on_empty_groups(links: Array, asked: Array | None, reading: Reading) -> None:
    """`links` are those of each group. A small group may have none by chance, which is a note."""
    roster = reading.roster
    speakers = roster.group_sizes if asked is None else np.bincount(roster.group, asked)
    empty, full = (links == 0) & (speakers > 0), (links > 0) & (speakers > 0)
    if not (empty.any() and full.any()):
        return
    # The fewer of two guesses: the others' links for each node, and for each pair.
    scales = (speakers, speakers * (roster.group_sizes - 1))
    expected = np.minimum(*(scale * links[full].sum() / scale[full].sum() for scale in scales))
    chance = np.exp(-expected[empty | full] / 2)  # links often come in twos
    too_many = pdtrc(empty.sum() - 1, chance.sum()) < _CHANCE
    too_large = chance[empty[empty | full]].min() * len(chance) < _CHANCE
    said = (
        f"In {reading.name}, {empty.sum():,} of the {len(links):,} groups "
        f"{'has' if empty.sum() == 1 else 'have'} no link: {listed(roster.group_names[empty], 8)}."
    )
    if too_many or too_large:
        reading.warnings.append(
            f"{said} Each of their pairs counts as a report of no link, which distorts the rates. "
            "Add their links, or remove their nodes if they were not asked."
        )
    else:
        reading.notes.append(said)
