import os

import pytest

# Tests run side by side, and their matrices are small.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["NOISYLINKS_OFFLINE"] = "1"
NAMED_DATA = os.environ.pop("NOISYLINKS_DATA", None)


@pytest.fixture(scope="session")
def real_archive():
    from noisylinks.microfinance.locate import find_archive
    from project import ROOT, shipped

    found = find_archive(NAMED_DATA, [str(ROOT / f) for f in shipped()["data"]["folders"]])

    if found is None:
        pytest.skip("needs the real microfinance data")
    return found.resolve()


@pytest.fixture(scope="session")
def synthetic_archive(tmp_path_factory):
    from noisylinks.microfinance.synthetic import write_archive

    path = tmp_path_factory.mktemp("synthetic") / "archive.zip"
    write_archive(path, seed=1, peer=0.05)
    return path


@pytest.fixture(scope="session")
def drawn():
    from noisylinks import simulate

    return simulate(groups=30, size=15, pi1=0.45, seed=3)
