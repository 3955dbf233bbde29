"""One relation's matrices, as a list of links between household ids."""

import io

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.microfinance.layout import MISSHAPEN, matrix_file
from noisylinks.microfinance.locate import Archive


def build_network(archive: Archive, census: pd.DataFrame, relation: str) -> pd.DataFrame:
    """Each link stands in both directions."""
    links = []
    for village, ids in census.groupby("village")["hhid"]:
        if village not in MISSHAPEN.get(relation, ()):
            matrix = _read_matrix(archive, matrix_file(relation, village), len(ids))
            links.append(ids.to_numpy()[np.argwhere(matrix)])
    return pd.DataFrame(np.vstack(links), columns=["source", "target"])


def _read_matrix(archive: Archive, name: str, size: int) -> Array:
    content = archive.read(name)
    try:
        matrix = np.loadtxt(io.BytesIO(content), delimiter=",", dtype=np.int8, ndmin=2)
    except ValueError as error:
        raise archive.fault(name, f"is no matrix of 0 and 1 ({error})") from error
    if matrix.shape != (size, size):
        rows, columns = matrix.shape
        raise archive.fault(name, f"is {rows} by {columns}, but the census has {size} households")
    if matrix.min() < 0 or matrix.max() > 1:
        raise archive.fault(name, "holds values other than 0 and 1")
    if (matrix != matrix.T).any() or matrix.diagonal().any():
        raise archive.fault(name, "is not symmetric with an empty diagonal")
    return matrix
