"""Peer effects from networks with misclassified links, after Lewbel, Qu and Tang."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from noisylinks.errors import IdentificationError, InputError, NoisyLinksError, NoisyLinksWarning

if TYPE_CHECKING:
    from noisylinks.api import compare, fit
    from noisylinks.options.links import Links
    from noisylinks.pipeline.load import load_microfinance
    from noisylinks.result import Result
    from noisylinks.simulation.design import Design
    from noisylinks.simulation.draw import simulate

__version__ = "0.2.0"
__all__ = [
    "Design",
    "IdentificationError",
    "InputError",
    "Links",
    "NoisyLinksError",
    "NoisyLinksWarning",
    "Result",
    "compare",
    "fit",
    "load_microfinance",
    "simulate",
]

# Loaded on first use: every workflow job imports this package, and most need none of these.
_LAZY = {
    "compare": "noisylinks.api",
    "fit": "noisylinks.api",
    "Links": "noisylinks.options.links",
    "load_microfinance": "noisylinks.pipeline.load",
    "Result": "noisylinks.result",
    "Design": "noisylinks.simulation.design",
    "simulate": "noisylinks.simulation.draw",
}


def _load(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'noisylinks' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


# Type checkers would take any name, however misspelt, from a module that has a __getattr__.
if not TYPE_CHECKING:
    __getattr__ = _load


def __dir__() -> list[str]:
    return __all__
