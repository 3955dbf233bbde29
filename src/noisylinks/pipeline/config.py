"""The workflow's configuration, validated as a whole before any job runs."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import Field

from noisylinks.errors import ConfigError
from noisylinks.microfinance.source import Data
from noisylinks.microfinance.specification import Spec, inherit
from noisylinks.options.schema import Strict
from noisylinks.simulation.design import Table1, Validation

SHIPPED = ("paper", "published_rates")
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
_NAME = r"[A-Za-z][A-Za-z0-9_-]{0,59}"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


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


def resolve(raw: dict[str, Any]) -> Config:
    raw = dict(raw)
    if os.environ.get("NOISYLINKS_OFFLINE", "").lower() not in ("", "0", "false"):
        raw["offline"] = True
    if os.environ.get("NOISYLINKS_DATA") and isinstance(raw.get("data"), dict):
        raw["data"] = raw["data"] | {"path": os.environ["NOISYLINKS_DATA"]}
    if isinstance(raw.get("specs"), dict):  # Snakemake's merge puts users' entries first
        raw["specs"] = dict.fromkeys(SHIPPED) | raw["specs"]
    keys = Keys.checked(raw, "The config")
    specs: dict[str, Spec] = {}
    for name, changes in (*keys.specs.items(), *keys.robustness.items()):
        if not re.fullmatch(_NAME, name):
            raise ConfigError(
                f"Specification {name!r} names a folder: begin with a letter, and use only "
                "letters, digits, _ and -."
            )
        # Some file systems ignore case.
        if name.lower() in (*RESERVED, *map(str.lower, specs)):
            raise ConfigError(f"The name of specification {name!r} is taken. Choose another.")
        merged = inherit(name, changes, keys.specs["paper"])
        specs[name] = Spec.checked(merged, f"Specification {name!r}")
    return Config(keys, specs)


def read_yaml(path: Path) -> dict[str, Any]:
    """Unlike Snakemake's loader, this refuses a key that is given twice."""
    try:
        content = path.read_bytes()
        _refuse_repeats(yaml.compose(content, _LOADER), path)
        keys = yaml.load(content, _LOADER)
    except (OSError, yaml.YAMLError) as error:
        raise ConfigError(f"Cannot read the config file {path}: {error}") from error
    if not isinstance(keys, dict):
        raise ConfigError(f"{path} must hold keys, such as `specs:`. See docs/config.md.")
    return keys


def _refuse_repeats(node: yaml.Node | None, path: Path) -> None:
    if isinstance(node, yaml.MappingNode):
        seen = []
        for key, value in node.value:
            if key.value in seen:
                line = key.start_mark.line + 1
                raise ConfigError(f"{path}, line {line}: {key.value!r} is given twice. Remove one.")
            seen.append(key.value)
            _refuse_repeats(value, path)


def shipped_specs(shipped: Path) -> dict[str, Spec]:
    """The paper's two specifications as shipped, whatever users' files make of them."""
    specs = read_yaml(shipped)["specs"]
    return {
        name: Spec.checked(inherit(name, specs[name], specs["paper"]), name) for name in SHIPPED
    }
