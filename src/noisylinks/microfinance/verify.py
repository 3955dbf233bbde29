"""Deciding whether a download is the official zip or a true copy of its household-level files."""

import hashlib
import io
import itertools
import zipfile
from collections.abc import Iterable

from noisylinks.errors import DataError, listed
from noisylinks.microfinance import layout
from noisylinks.microfinance.zips import FAULTS, by_base_name, read_bounded, wrapped

# Every file that the workflow can read. The survey's .dta form has no known hash.
PARTS = {
    "census": [layout.CENSUS],
    "survey": [layout.SURVEYS[1]],
    "keys": [layout.key_file(village) for village in layout.VILLAGES],
    "participation": [layout.participation_file(village) for village in layout.VILLAGES],
    **{
        relation: [layout.matrix_file(relation, village) for village in layout.VILLAGES]
        for relation in layout.RELATIONS
    },
}
# The `digest` of each part in the reference copy.
DIGESTS = {
    "census": "6384780637c8985c26367b01c3a50cf9c0b56cb8aa14fea0a97f43d8223351a1",
    "survey": "6dfb5c8094ca34ae57284ce4dff190f854281a19dc137af9267e48c5131acb5f",
    "keys": "d4b7d038e0e8de17a63dc267af3f4c1ca2db4f414e177e14a03693ad5c55b4ed",
    "participation": "0993abe3d90c20d7091001d864f9afd63d11ebe1ace63b27bd0432acc566a95d",
    "visitgo": "3d8f76b62e3e7b710451664d672938b28bc5e94e03404dc6f0c7bd5c2883bcd3",
    "visitcome": "6710f7f9297c68dc1d767313f96d2313f5f5eedc6772c466dbf3372ea241bb89",
    "keroricego": "0963c6156fb4b36f65e3bf73797d70d6a053f10efe5109af3ff8c8d9819ae2a2",
    "keroricecome": "6081fb898879d292412a12b193a62a14e714b6c14f1d55296c7b81c14a9dc75b",
    "borrowmoney": "0ab8048ebbe62cffee595cba3c626ba5ea067926c9a8ee3c8190a9361471c74d",
    "lendmoney": "78cc95c513020ff9b047459e9a631e503531345ec5bec935778459953faac39f",
    "giveadvice": "ddbbbd42080028dc61a85d4e5046fb83bf171c1765ccb79ab23a5382c7c79949",
    "helpdecision": "bf9b896c122fcdfb76b9af2d666bf9fa8b828dc25954af1554c52b3f3617613b",
    "medic": "e7e43dece0ecbcb12be5d591614d06ad445838a28a591f72b24b79914b003d6e",
    "nonrel": "77ee11a9621111360673f02498f957e125ac78b724aeceffca1867fd5742e97c",
    "rel": "cd6823157d1ce0ee0d228432264857d0ff338231d3594b5f725bc29c7d2fa292",
    "templecompany": "b55e81569c9de6cdfb0c2d22e1d2f3672a3471799963b847fa271bccde2f3ecf",
    "allVillageRelationships": "f214540d352ce5ac408c8145ea2cdb258f6d8ed58465fa4e5316a91bba79bb55",
    "andRelationships": "cbe0b6a798004937434628b2df99b554946dd376e8868f5c759c8dbc437fcfcf",
}
_MOST_CHOICES = 100


def digest(contents: Iterable[bytes]) -> str:
    """The SHA-256 of the files' SHA-256 hashes, in order."""
    hashes = b"".join(hashlib.sha256(content).digest() for content in contents)
    return hashlib.sha256(hashes).hexdigest()


def verified(content: bytes, md5: str) -> tuple[bytes, bool]:
    """The zip to keep, and whether it is the official one."""
    if _md5(content) == md5:
        return content, True
    try:
        inner = wrapped(zipfile.ZipFile(io.BytesIO(content)))
        if inner is not None and _md5(inner) == md5:
            return inner, True
        content = inner or content
        return _verified_members(zipfile.ZipFile(io.BytesIO(content))), False
    except FAULTS as error:
        raise DataError(
            f"it is neither the official zip (its MD5 is {_md5(content)}, not {md5}) nor a true "
            f"copy ({error})"
        ) from error


def _md5(content: bytes) -> str:
    return hashlib.md5(content, usedforsecurity=False).hexdigest()


def _verified_members(copy: zipfile.ZipFile) -> bytes:
    """A new zip, in which no byte and no path is taken on the server's word."""
    members = by_base_name(copy.namelist())
    needed = [name for names in PARTS.values() for name in names]
    if absent := [name for name in needed if name not in members]:
        raise DataError(f"it lacks {listed(absent, 3)}")
    contents = read_bounded(copy, [member for name in needed for member in members[name]])
    kept = io.BytesIO()
    with zipfile.ZipFile(kept, "w") as archive:
        for part, names in PARTS.items():
            versions = [dict.fromkeys(contents[m] for m in members[name]) for name in names]
            # A repository may hold an edited file of the same name beside the original.
            choices = itertools.islice(itertools.product(*versions), _MOST_CHOICES)
            files = next((choice for choice in choices if digest(choice) == DIGESTS[part]), None)
            if files is None:
                culprit = names[0] if len(names) == 1 else f"one of {names[0]} to {names[-1]}"
                raise DataError(f"{culprit} has the wrong hash")
            for name, file in zip(names, files, strict=True):
                archive.writestr(zipfile.ZipInfo(name), file, zipfile.ZIP_DEFLATED, 1)
    return kept.getvalue()
