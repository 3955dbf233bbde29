"""`noisylinks.load_microfinance`, which looks for the data where the workflow's config says."""

import os
from collections.abc import Sequence

from noisylinks.errors import InputError, listed, nearest
from noisylinks.microfinance.dataset import Microfinance, read_dataset
from noisylinks.microfinance.layout import MISSHAPEN, RELATIONS
from noisylinks.microfinance.locate import Archive
from noisylinks.microfinance.source import obtain
from noisylinks.options.declare import as_list
from noisylinks.options.yaml_file import read_yaml
from noisylinks.pipeline.checkout import project_root
from noisylinks.pipeline.config import resolve


def load_microfinance(
    path: str | os.PathLike[str] | None = None, *, relations: Sequence[str] | None = None
) -> Microfinance:
    """The households and links of the paper's 43 villages, from Banerjee et al. (2013).

    Args:
        path: The archive, zipped or unpacked. By default it is looked for as the workflow does,
            and downloaded to data/raw/ if it is not found.
        relations: The survey questions to return as `links`; by default visitgo and visitcome.

    Returns:
        A `Microfinance`, whose tables go to `fit`. See docs/tutorial.md.

    Example:
        >>> import noisylinks
        >>> len(noisylinks.load_microfinance().nodes)
        9598
    """
    config = resolve(read_yaml(project_root() / "config" / "config.yaml"))
    source, paper = config.keys.data, config.specs["paper"]
    if not isinstance(path, str | os.PathLike | None):
        raise InputError(f"`path` names a zip or a folder, and is not a {type(path).__name__}.")
    if path is not None:
        source = source.model_copy(update={"path": os.fspath(path)})
    wanted = paper.measures if relations is None else as_list(relations)
    usable = [name for name in RELATIONS if name not in MISSHAPEN]
    if unknown := [name for name in wanted if name not in usable]:
        raise InputError(
            f"There is no relation {listed(unknown, 1)} for every village; the nearest is "
            f"{nearest(unknown[0], usable)!r}."
        )
    return read_dataset(Archive(obtain(source, config.keys.offline)), paper, wanted)
