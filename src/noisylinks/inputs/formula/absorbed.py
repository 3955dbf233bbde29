"""Dummies that the group effects make redundant."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import listed
from noisylinks.inputs.formula.coding import Dummies
from noisylinks.inputs.formula.model_matrix import ModelMatrix, Part


def without_absorbed(
    design: ModelMatrix, group_sizes: Array, rows: Array
) -> tuple[ModelMatrix, list[str]]:
    """The design without those dummies, judged by the regression `rows`, and notes on them."""
    parts, notes = [], []
    for part in design.parts:
        dummies = part.as_dummies()
        if dummies is None or (kept := _identified(dummies, group_sizes, rows)).all():
            parts.append(part)
            continue
        names = np.array(dummies.names, object)
        if kept.any():
            places = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
            parts.append(Part(part.term, (Dummies(list(names[kept]), places[dummies.column]),)))
            notes.append(
                f"{listed(names[~kept])} was left out: the group effects absorb it, since no "
                "group joins it to the reference level. Levels that share its groups are "
                "compared with it."
            )
        else:
            notes.append(
                f"The dummies of {part.term!r} were left out ({listed(names, 3)}): they are "
                "constant within every group, so the group effects absorb them."
            )
    return replace(design, parts=tuple(parts)), notes


def _identified(dummies: Dummies, group_sizes: Array, rows: Array) -> Array:
    """Levels can be compared if a chain of shared groups joins them. Each set of levels that is
    so joined needs a reference of its own, which is its first level."""
    from scipy.sparse.csgraph import connected_components

    levels = len(dummies.names) + 1  # level 0 is the reference
    size = levels + len(group_sizes)
    ends = np.repeat(np.arange(levels, size), group_sizes)[rows], dummies.column[rows] + 1
    graph = sparse.csr_array((np.ones(len(ends[0]), bool), ends), shape=(size, size))
    component = connected_components(graph, directed=False)[1][:levels]
    kept = np.ones(levels, bool)
    kept[np.unique(component, return_index=True)[1]] = False
    return kept[1:]
