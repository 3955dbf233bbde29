"""The workflow's configuration, validated as a whole before any job runs."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from noisylinks.errors import ConfigError
from noisylinks.microfinance.layout import SHIPPED
from noisylinks.microfinance.source import Data
from noisylinks.microfinance.specification import Spec, override
from noisylinks.options.schema import Strict
from noisylinks.options.yaml_file import read_yaml
from noisylinks.simulation.design import Table1
from noisylinks.simulation.validation.config import Validation
from noisylinks.study.specification import check_names, inherited

# Folders of results/ and data/derived/ that are not specifications.
RESERVED = (
    "synthetic",
    "reference",
    "simulation",
    "validation",
    "robustness",
    "figures",
    "networks",
)

_GROUPS = ("specs", "robustness")
_YIELDING = {"realigned", "respondents", "with_peer_count", "with_peer_mean"}


class Synthetic(Strict):
    seed: Annotated[int, Field(ge=0)]
    # Beyond these bounds a probability of taking part could leave [0, 1].
    peer: Annotated[float, Field(ge=0, le=0.07)]


class Keys(Strict):
    offline: bool
    require_data: bool
    data: Data
    synthetic: Synthetic
    specs: dict[str, dict[str, Any]]
    robustness: dict[str, dict[str, Any]]
    simulation: Table1
    validation: Validation


@dataclass(frozen=True)
class Config:
    keys: Keys
    specs: dict[str, Spec]  # resolved, those of `robustness` included

    def resolved(self) -> dict[str, Any]:
        """Valid as a config file itself, with every specification spelled out."""
        groups = {"specs": self.keys.specs, "robustness": self.keys.robustness}
        return self.keys.model_dump() | {
            group: {name: self.specs[name].model_dump() for name in names}
            for group, names in groups.items()
        }


def users_config(files: Iterable[Path], flags: Mapping[str, Any]) -> dict[str, Any]:
    """In place of Snakemake's `config`, whose reader passes over a repeat and takes 010 for 8."""
    return reduce(_overlaid, [*(read_yaml(Path(file)) for file in files), dict(flags)], {})


def merged(shipped: dict[str, Any], mine: dict[str, Any]) -> dict[str, Any]:
    """A user's config over the shipped one, key by key."""
    raw = _overlaid(shipped, mine)
    if not all(isinstance(raw[group], dict) for group in _GROUPS):
        return raw  # for `resolve` to refuse
    for group in _GROUPS:
        for name, changes in mine.get(group, {}).items():
            if name in shipped[group] and isinstance(changes, dict):
                whole = {key: raw[group][name][key] for key in changes}
                raw[group][name] = override(shipped[group][name], whole)
    # A robustness check that ships later must not take a name that a user already has.
    taken = mine.get("specs", {}).keys() - mine.get("robustness", {}).keys()
    kept = raw["robustness"].keys() - (taken & _YIELDING)
    return raw | {"robustness": {k: v for k, v in raw["robustness"].items() if k in kept}}


def _overlaid(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _overlaid(base.get(key), value) for key, value in changes.items()}


def resolve(raw: dict[str, Any]) -> Config:
    raw = dict(raw)
    if os.environ.get("NOISYLINKS_OFFLINE", "").lower() not in ("", "0", "false"):
        raw["offline"] = True
    if os.environ.get("NOISYLINKS_DATA") and isinstance(raw.get("data"), dict):
        raw["data"] = raw["data"] | {"path": os.environ["NOISYLINKS_DATA"]}
    keys = Keys.checked(raw, "The config")
    check_names([*keys.specs, *keys.robustness], RESERVED)
    keys = keys.model_copy(update={"specs": dict.fromkeys(SHIPPED) | keys.specs})  # they lead
    whole = inherited(keys.specs | keys.robustness, "paper", override)
    specs = {name: Spec.checked(spec, f"Specification {name!r}") for name, spec in whole.items()}
    for name in SHIPPED:
        if specs[name].peer_terms:
            raise ConfigError(
                f"Specification {name!r} is set beside the paper's tables, so it has the paper's "
                "peer term. Give `peer_terms` to a specification with a name of your own."
            )
    return Config(keys, specs)


def shipped_specs(shipped: Path) -> dict[str, Spec]:
    """The paper's specifications as shipped, whatever users' files make of them."""
    whole = inherited(read_yaml(shipped)["specs"], "paper", override)
    return {name: Spec.checked(whole[name], name) for name in SHIPPED}
