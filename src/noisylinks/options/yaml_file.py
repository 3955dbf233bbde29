"""Reading a config or a study file."""

from pathlib import Path
from typing import Any

import yaml

from noisylinks.errors import ConfigError

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read_yaml(path: Path) -> dict[str, Any]:
    """Unlike Snakemake's loader, this refuses a key that is given twice."""
    try:
        content = path.read_bytes().decode("utf-8-sig")
        _refuse_repeats(yaml.compose(content, _LOADER), path)
        keys = yaml.load(content, _LOADER)
    except UnicodeError:
        raise ConfigError(f"{path} is not in the encoding UTF-8. Save it as UTF-8.") from None
    except (OSError, yaml.YAMLError) as error:
        raise ConfigError(f"Cannot read the config file {path}: {error}") from error
    if not isinstance(keys, dict):
        raise ConfigError(
            f"{path} must hold keys, such as `specs:`. See docs/replication/config.md."
        )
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
