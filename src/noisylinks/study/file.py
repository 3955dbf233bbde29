"""A user's study file: her tables, her options, and further specifications as differences."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from noisylinks.errors import ConfigError
from noisylinks.options.declare import declared
from noisylinks.options.fit import Options
from noisylinks.options.links import Links
from noisylinks.options.yaml_file import read_yaml
from noisylinks.study.specification import Keys, check_names, inherited, with_options

MAIN = "main"
# Folders of a study's results that are not specifications.
_RESERVED = ("work", "logs", "figures", "robustness", "all", "check")
# Keys whose values YAML must not take for numbers or for yes and no.
_CODES = ("where", "nobody", "missing")
_TEXT = {
    *("title", "extends", "controls", "labels", "formula", "nodes", "links", "file"),
    *(name for kind in (Options, Links) for name, o in declared(kind).items() if str in o.types),
}


class StudySpec(with_options()):  # type: ignore[misc]
    """docs/studies.md describes each key."""

    formula: str
    nodes: str | dict[str, str]
    links: Annotated[list[Any], Field(min_length=1)]
    labels: dict[str, str] = {}

    @field_validator("links", mode="before")
    @classmethod
    def _one_or_several(cls, links: Any) -> Any:
        return links if isinstance(links, list) else [links]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _ = self.measures
        for name in self.controls:
            if not mentions(self.formula.partition("~")[2], name):
                raise ValueError(f"`controls` has {name!r}; add it to `formula` as well")
        return self

    @property
    def measures(self) -> list[Links]:
        return [Links.from_keys(keys) for keys in self.links]

    @property
    def measure_names(self) -> list[str]:
        """After their files or columns, and numbered where that does not tell them apart."""
        names = [_measure_name(measure) for measure in self.measures]
        return [n if names.count(n) == 1 else f"{n} {k}" for k, n in enumerate(names, 1)]

    def files(self, folder: Path) -> Iterator[tuple[str, Path]]:
        """Each file that is read, after the key that names it."""
        tables = [("nodes", self.nodes), *(("links", each.table) for each in self.measures)]
        for key, table in tables:
            if table is not None:
                paths = Links(table).under(folder).files() or [folder / str(table)]
                yield from ((key, path) for path in paths)
        if isinstance(self.rates, str):
            yield "rates", folder / self.rates


def mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"(?<![\w.]){re.escape(name)}(?![\w.])", text))


def _measure_name(measure: Links) -> str:
    if measure.names:
        source = measure.names if isinstance(measure.names, str) else measure.names[0]
        name = re.sub(r"[*?]|\d+$", "", source)
    else:
        file = measure.table if isinstance(measure.table, str) else "links"
        name = measure.link or re.sub(r"\{.*?\}", "", Path(file).name.partition(".")[0])
    chosen = [str(value) for value in (measure.where or {}).values()]
    return " ".join([name.strip("_- ") or "links", *chosen])


def _override(base: Keys, changes: Keys) -> Keys:
    """Labels add up, and controls belong to the formula that they were given for."""
    kept = base | ({"controls": []} if "formula" in changes else {})
    labels = base.get("labels"), changes.get("labels")
    if isinstance(labels[0], dict) and isinstance(labels[1], dict):
        return kept | changes | {"labels": labels[0] | labels[1]}
    return kept | changes


@dataclass(frozen=True, eq=False)
class Study:
    path: Path
    specs: dict[str, StudySpec]

    @classmethod
    def read(cls, path: Path) -> Self:
        main = read_yaml(path, _TEXT, _CODES)
        others = main.pop("specs", None) or {}
        if not isinstance(others, dict):
            raise ConfigError(f"{path}, key `specs`: give each specification under its name.")
        check_names([MAIN, *others], _RESERVED)
        for name, changes in others.items():
            if not isinstance(changes, dict):
                raise ConfigError(f"{path}: specification {name!r} must hold keys and values.")
        whole = inherited({MAIN: main} | others, MAIN, _override)
        specs = {
            name: StudySpec.checked(keys, f"{path}, specification {name!r}")
            for name, keys in whole.items()
        }
        study = cls(path.absolute(), specs)
        study._require_files()
        return study

    @property
    def folder(self) -> Path:
        """Where the study's own paths start."""
        return self.path.parent

    @property
    def name(self) -> str:
        """One harmless folder name, whatever the file is called."""
        return re.sub(r"[^\w-]+", "_", self.path.stem).strip("_-") or "study"

    @property
    def folders(self) -> list[str]:
        """Those of its results that hold tables. Several specifications are also compared."""
        return [*self.specs, "robustness"] if len(self.specs) > 1 else list(self.specs)

    @property
    def reference(self) -> Path:
        return self.folder / f"{self.name}.reference"

    def _require_files(self) -> None:
        for name, spec in self.specs.items():
            for key, path in spec.files(self.folder):
                if not path.is_file():
                    raise ConfigError(
                        f"{self.path.name}, specification {name!r}, key `{key}`: there is no file "
                        f"{self._as_written(path)}. Paths start from the folder {self.folder}."
                    )

    def _as_written(self, path: Path) -> str:
        inside = path.is_relative_to(self.folder)
        return (path.relative_to(self.folder) if inside else path).as_posix()

    def hashes(self, name: str) -> dict[str, str]:
        """The SHA-256 of each file that a specification reads.

        Snakemake calls this while other threads start jobs, so it must not change the folder.
        """
        paths = (path for _, path in self.specs[name].files(self.folder))
        return {self._as_written(path): _sha256(path) for path in paths}


@cache
def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
