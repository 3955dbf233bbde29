"""The terms of a design's model, named as in a formula."""

import re
from typing import NamedTuple

OUTCOME, TREATED = "y", "treated"
_OWN = ("x1", "x2", "kind", TREATED)
_ARGUMENTS = {
    "sum": (OUTCOME, *_OWN),
    "mean": (OUTCOME, *_OWN),
    "any": ("x1", TREATED),
    "count": ("",),
}


class Effect(NamedTuple):
    """An own variable times a function of the peers' values. A part that is absent is ""."""

    own: str
    function: str
    variable: str

    @classmethod
    def named(cls, name: str) -> "Effect":
        if name in _OWN:
            return cls(name, "", "")
        *own, peers = sorted(name.split(":"), key=lambda factor: factor.startswith("peer_"))
        call = re.fullmatch(r"peer_(\w+)\((\w*)\)", peers)
        if call and call[2] in _ARGUMENTS.get(call[1], ()) and "*".join(own) in ("", *_OWN):
            return cls("".join(own), call[1], call[2])
        raise ValueError(
            f"`effects` has no term {name!r}. A term is x1, x2, kind or treated, or a peer term "
            "such as peer_mean(y), peer_any(treated) or peer_count(), or one of each as in "
            "treated:peer_sum(treated)"
        )
