"""From the peer terms of a formula to their coefficients, and the columns that they are made of."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.formula.coding import Numbers
from noisylinks.inputs.formula.expansion import term_text
from noisylinks.inputs.formula.factors import PEER_FUNCTIONS, Factor, function_of
from noisylinks.inputs.formula.model_matrix import (
    ModelMatrix,
    Origin,
    Part,
    check_distinct,
    choices_of,
)
from noisylinks.inputs.formula.parsing import Terms
from noisylinks.inputs.variables.variable import Variable
from noisylinks.method.peers.kind import Kind
from noisylinks.method.sample import Columns
from noisylinks.method.terms import Of, PeerTerm


@dataclass(frozen=True, eq=False, kw_only=True)
class _OverPeers(Numbers):
    """Stands in a product for a peer function's columns, whose values only the estimator has."""

    kind: Kind
    variables: list[Of | str]  # one a column


@dataclass(frozen=True, eq=False)
class PeerDesign:
    terms: tuple[PeerTerm, ...]  # as they are written
    multipliers: ModelMatrix
    origins: dict[str, Origin]  # of the coefficients, and of the multipliers' columns

    @classmethod
    def of(
        cls,
        terms: Terms,
        of_peers: Mapping[Factor, ModelMatrix],
        variables: Mapping[str, Variable],
        basis: Array,
        rows: Array,
    ) -> "PeerDesign":
        """`of_peers` codes each variable that a term is of, other than the outcome."""
        stand_ins = {f: _stand_in(f, of_peers) for f in terms.factors if f.is_peer_function}
        by_degree = replace(terms, terms=tuple(sorted(terms.terms, key=len)))
        design = ModelMatrix.of(by_degree, variables, basis, ready=stand_ins, rows=rows)
        check_distinct(design.names)
        written = [term_text(term) for term in terms.terms]
        parts = sorted(design.parts, key=lambda part: written.index(part.term))
        found = tuple(term for part in parts for term in _peer_terms(part))
        own = {tuple(each.names): each for each in map(_own_part, parts) if each.blocks}
        origins = design.origins | dict(_multiplier_origins(parts, design.origins))
        return cls(found, replace(design, parts=tuple(own.values())), origins)


def check_yes_or_no(terms: Sequence[PeerTerm], of_peers: Columns | None) -> None:
    for term in terms:
        if term.kind.yes_or_no and of_peers is not None:
            values = of_peers.values[:, of_peers.names.index(str(term.variable))]
            if not ((values == 0) | (values == 1) | np.isnan(values)).all():
                raise InputError(
                    f"The term {term.name!r} needs a variable that is yes or no, or 1 or 0. Say "
                    "what counts as a yes, as in peer_any(age > 30), or use peer_sum."
                )


def _stand_in(factor: Factor, of_peers: Mapping[Factor, ModelMatrix]) -> _OverPeers:
    kind, inner, none = PEER_FUNCTIONS[function_of(factor.tree)], factor.of_peers, np.empty(0)
    if inner is None or inner not in of_peers:
        only = Of.LINKS if inner is None else Of.OUTCOME
        return _OverPeers([factor.text], none, kind=kind, variables=[only])
    (block,) = of_peers[inner].parts[0].blocks
    names = [factor.text + name.removeprefix(inner.text) for name in block.names]
    return _OverPeers(names, none, block.levels, kind=kind, variables=list(block.names))


def _place(part: Part) -> tuple[int, _OverPeers]:
    return next((k, each) for k, each in enumerate(part.blocks) if isinstance(each, _OverPeers))


def _own_part(part: Part) -> Part:
    blocks = tuple(block for block in part.blocks if not isinstance(block, _OverPeers))
    return Part(part.term, blocks)


def _peer_terms(part: Part) -> Iterator[PeerTerm]:
    place, over_peers = _place(part)
    variables = dict(zip(over_peers.names, over_peers.variables, strict=True))
    for choice in choices_of([block.names for block in part.blocks]):
        times = ":".join(choice[:place] + choice[place + 1 :])
        yield PeerTerm(":".join(choice), over_peers.kind, variables[choice[place]], times or None)


def _multiplier_origins(
    parts: list[Part], origins: Mapping[str, Origin]
) -> Iterator[tuple[str, Origin]]:
    for part in parts:
        place, _ = _place(part)
        for term in _peer_terms(part):
            if term.times is not None:
                factors = origins[term.name].factors
                yield term.times, Origin(part.term, factors[:place] + factors[place + 1 :])
