"""A synthetic archive with the layout of the real one, and a known peer effect."""

import io
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.microfinance import codebook, layout
from noisylinks.simulation.draw import bernoulli_links

P0, P1 = 0.002, 0.15  # of every relation
_NETWORKS = "datav4.0/Data/1. Network Data/"
_DEMOGRAPHICS = "datav4.0/Data/2. Demographics and Outcomes/"
_OUTCOMES = "datav4.0/Matlab Replication/India Networks/"


def write_archive(path: Path, seed: int, peer: float) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in _members(np.random.default_rng(seed), peer):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)


def _members(rng: np.random.Generator, peer: float) -> Iterator[tuple[str, bytes]]:
    censuses = [_census(rng, village) for village in layout.VILLAGES]
    for village, census in zip(layout.VILLAGES, censuses, strict=True):
        network = _network(rng, census)
        outcome = _participation(rng, census, network, peer)
        yield _OUTCOMES + layout.participation_file(village), _digits(outcome[:, None])
        keys = census["HHnum_in_village"].to_csv(index=False, header=False, lineterminator="\n")
        yield f"{_NETWORKS}Adjacency Matrix Keys/{layout.key_file(village)}", keys.encode()
        for relation in layout.RELATIONS:
            report = bernoulli_links(rng, np.where(network, 1 - P1, P0), symmetric=True)
            name = layout.matrix_file(relation, village)
            yield f"{_NETWORKS}Adjacency Matrices/{name}", _digits(report)
    census, stata = pd.concat(censuses, ignore_index=True), io.BytesIO()
    census.to_stata(stata, write_index=False, time_stamp=datetime(2000, 1, 1))
    yield _DEMOGRAPHICS + layout.CENSUS, stata.getvalue()
    survey = _survey(rng, census).to_csv(lineterminator="\n")
    yield _DEMOGRAPHICS + layout.SURVEYS[1], survey.encode()


def _digits(matrix: Array) -> bytes:
    text = np.full((len(matrix), 2 * matrix.shape[1]), ord(","), np.uint8)
    text[:, ::2], text[:, -1] = matrix + ord("0"), ord("\n")
    return text.tobytes()


def _census(rng: np.random.Generator, village: int) -> pd.DataFrame:
    size = rng.integers(90, 150)
    number, roof = np.arange(1, size + 1), rng.integers(6, size=size)
    return pd.DataFrame(
        {
            "village": village,
            "adjmatrix_key": number,
            "HHnum_in_village": number,
            "hhid": village * 1000 + number,
            "hohreligion": rng.choice(list(codebook.RELIGION), size, p=[0.7, 0.2, 0.1]),
            "castesubcaste": rng.choice([*codebook.CENSUS_CASTE, ""], size),
            **{f"rooftype{k}": (roof == k).astype(int) for k in range(1, 6)},
            "room_no": rng.poisson(2.4, size),
            "bed_no": rng.poisson(0.9, size),
            "electricity": rng.choice(list(codebook.ELECTRICITY), size, p=[0.6, 0.3, 0.1]),
            "latrine": rng.choice(list(codebook.LATRINE), size, p=[0.4, 0.1, 0.5]),
            "ownrent": rng.choice(list(codebook.OWNERSHIP)[:3], size, p=[0.8, 0.1, 0.1]),
            "leader": (rng.random(size) < 0.2).astype(int),
        }
    )


def _network(rng: np.random.Generator, census: pd.DataFrame) -> Array:
    caste, religion = (pd.factorize(census[name])[0] for name in ("castesubcaste", "hohreligion"))
    affinity = (1 + 3 * (caste[:, None] == caste)) * (1 + (religion[:, None] == religion))
    return bernoulli_links(rng, 5 * affinity / affinity.mean() / len(census), symmetric=True)


def _participation(
    rng: np.random.Generator, census: pd.DataFrame, network: Array, peer: float
) -> Array:
    """With P(y = 1) equal to the reduced form, the linear model holds for a binary outcome."""
    own = rng.uniform(0.02, 0.08) + 0.35 * census["leader"] + 0.12 * (census["latrine"] == "None")
    chance = np.linalg.solve(np.eye(len(census)) - peer * network, own.to_numpy())
    return rng.random(len(census)) < chance


def _survey(rng: np.random.Generator, census: pd.DataFrame) -> pd.DataFrame:
    heads = census.loc[rng.random(len(census)) < 0.7, ["village", "hhid"]]
    size, yes_no, card = len(heads), list(codebook.YES_NO), list(codebook.CARD)
    heads = heads.assign(
        resp_gend=rng.choice([1, 2], size, p=[0.9, 0.1]),
        resp_status="Head of Household",
        age=rng.integers(20, 80, size),
        caste=rng.choice(
            [*codebook.SURVEY_CASTE, "DO NOT KNOW"], size, p=[0.3, 0.1, 0.4, 0.19, 0.01]
        ),
        educ=rng.choice(list(codebook.EDUCATION), size),
        **{name: rng.choice(yes_no, size) for name in ("speakother", "shgparticipate", "savings")},
        **{
            name: rng.choice(card, size, p=[0.9, 0.09, 0.01])
            for name in ("electioncard", "rationcard")
        },
    )
    spouses = heads.assign(
        resp_status="Spouse of Head of Household", resp_gend=3 - heads["resp_gend"]
    )
    return pd.concat([heads, spouses]).sort_values("hhid", kind="stable", ignore_index=True)
