"""Which columns of the design an experiment assigned at random, and within what."""

from collections.abc import Iterable

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.formula.expansion import term_text
from noisylinks.inputs.formula.model_matrix import ModelMatrix
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.nodes.effects import read_cells
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.tables.table import folded
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.method.groups import combined


def randomized_columns(
    roles: Roles, of_peers: Iterable[ModelMatrix], instruments: ModelMatrix
) -> tuple[str, ...]:
    """Those that are made of randomised columns, and of nothing that varies within a cell."""
    assigned, fixed = folded(roles.randomized), folded([*roles.strata, *roles.groups])

    def shuffled(terms: Terms | None, designs: Iterable[ModelMatrix], must: bool) -> list[str]:
        wanted = set()
        for term in terms.terms if terms else ():
            uses = folded([name for factor in term for name, _ in factor.uses])
            if uses & assigned and not (others := uses - assigned - fixed):
                wanted.add(term_text(term))
            elif uses & assigned and must:
                raise InputError(
                    f"A peer term is of {term_text(term)!r}, of which {listed(sorted(others))} is "
                    "not `randomized`. If it is a category, add it to `strata`, which is valid "
                    "even if the draw ignored it. Otherwise use the treatment by itself."
                )
        parts = (part for design in designs for part in design.parts if part.term in wanted)
        return [name for part in parts for name in part.names]

    names = shuffled(roles.contextual or roles.of_peers, of_peers, must=True)
    if roles.needs_peers_outcomes:
        names += shuffled(roles.instruments or roles.covariates, [instruments], must=False)
    if not names:
        raise InputError(
            f"`randomized` names {listed(roles.randomized)}, but no peer term or instrument is "
            f"made of it. Add one to the formula, such as peer_sum({roles.randomized[0]})."
        )
    return tuple(dict.fromkeys(names))


def read_strata(values: ColumnReader, roles: Roles, roster: Roster) -> Array | None:
    """The nodes whose treatment is unknown are a stratum of their own."""
    unknown = [values.is_missing(name)[roster.order] for name in roles.randomized]
    labels = [each for each in unknown if each.any()]
    if roles.strata:
        labels.append(read_cells(values, roles.strata, roster))
        if count := np.count_nonzero(labels[-1] < 0):
            raise InputError(
                f"In {values.table.name}, `strata` ({listed(roles.strata)}) is empty for {count:,} "
                "nodes. Fill it in. People who could not be treated are a stratum of their own."
            )
    return combined(labels) if labels else None
