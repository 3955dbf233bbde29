"""Finding and cleaning the archive, in each form that it comes in."""

import io
import shutil
import zipfile

import pandas as pd
import pytest

from noisylinks.errors import DataError
from noisylinks.microfinance import fingerprint
from noisylinks.microfinance.layout import CENSUS, RELATIONS, SURVEYS
from noisylinks.microfinance.locate import Archive, find_archive
from project import cleaned, edited, shipped

NO_ANSWER = {-999: "Do not know", -888: "Refuse to say"}
SCHOOL = [f"{n} STANDARD" for n in ("1ST", "2ND", "3RD", *(f"{k}TH" for k in range(4, 10)))]
SCHOOL += ["S.S.L.C.", "1ST P.U.C.", "2ND P.U.C.", "UNCOMPLETED DEGREE", "DEGREE OR ABOVE"]
OFFICIAL_CODES = {
    "educ": dict(enumerate([*SCHOOL, "OTHER DIPLOMA", "NONE"], 1)),
    "caste": dict(enumerate(["SCHEDULED CASTE", "SCHEDULED TRIBE", "OBC", "GENERAL"], 1))
    | {-999: "DO NOT KNOW"},
    "resp_status": dict(
        enumerate(["Head of Household", "Spouse of Head of Household", "Other"], 1)
    ),
    **dict.fromkeys(("electioncard", "rationcard"), {1: "Yes", 2: "Missing", 3: "No"} | NO_ANSWER),
    **dict.fromkeys(("speakother", "shgparticipate", "savings"), {1: "Yes", 2: "No"} | NO_ANSWER),
}


def fingerprints(path, relations=("visitgo",)):
    return fingerprint.fingerprints(*cleaned(path, relations))


def as_official(source, target):
    """The survey as a labelled .dta, an extra top folder, and the clutter of the official zip."""
    survey = pd.read_csv(io.BytesIO(Archive(source).read(SURVEYS[1])), keep_default_na=False)
    coded = survey[["village", "hhid", "age", "resp_gend"]].assign(
        **{
            c: survey[c].map({v: k for k, v in codes.items()})
            for c, codes in OFFICIAL_CODES.items()
        }
    )
    stata = io.BytesIO()
    coded.to_stata(stata, write_index=False, value_labels=OFFICIAL_CODES)
    edits = {SURVEYS[1]: None, SURVEYS[0]: lambda _: stata.getvalue()}
    with zipfile.ZipFile(edited(source, target, edits, "top"), "a") as archive:
        for name in (f"__MACOSX/top/{CENSUS}", "top/.DS_Store", "top/adj_visitgo_vilno_1.csv"):
            archive.writestr(name, b"\0clutter")
    return target


@pytest.mark.parametrize("which", ["synthetic_archive", "real_archive"])
def test_every_form_has_one_fingerprint(which, request, tmp_path):
    source = request.getfixturevalue(which)
    if SURVEYS[1] not in Archive(source):
        pytest.skip("needs the household-level copy of the real data")
    official = as_official(source, tmp_path / "official.zip")
    zipfile.ZipFile(official).extractall(tmp_path / "unpacked")
    assert fingerprints(source) == fingerprints(official) == fingerprints(tmp_path / "unpacked")


def test_the_real_data_have_the_reference_fingerprints(real_archive):
    assert fingerprints(real_archive, RELATIONS) == shipped()["data"]["fingerprints"]


def test_windows_line_ends_change_nothing(synthetic_archive, tmp_path):
    names = ("MF1.csv", "key_HH_vilno_1.csv", "adj_visitgo_HH_vilno_1.csv", SURVEYS[1])
    edits = dict.fromkeys(names, lambda b: b.replace(b"\n", b"\r\n"))
    copy = edited(synthetic_archive, tmp_path / "a.zip", edits)
    assert fingerprints(copy) == fingerprints(synthetic_archive)


def census_edit(change):
    def edit(content):
        out = io.BytesIO()
        change(pd.read_stata(io.BytesIO(content))).to_stata(out, write_index=False)
        return out.getvalue()

    return edit


MATRIX = "adj_visitgo_HH_vilno_2.csv"


@pytest.mark.parametrize(
    ("name", "edit", "problem"),
    [
        ("MF2.csv", None, "There is no"),
        ("MF2.csv", lambda b: b[2:], "rows, but the census has"),
        ("MF2.csv", lambda b: b"7" + b[1:], "other than 0 and 1"),
        ("MF2.csv", lambda b: b"x" + b[1:], "other than whole numbers"),
        ("key_HH_vilno_2.csv", lambda b: b"9" + b, "orders the households differently"),
        (MATRIX, None, "There is no"),
        (MATRIX, lambda b: b[b.index(b"\n") + 1 :], r"is \d+ by \d+, but the census"),
        (MATRIX, lambda b: b[:-9], "no matrix"),
        (MATRIX, lambda b: b"1" + b[1:], "not symmetric with an empty diagonal"),
        (
            SURVEYS[1],
            lambda b: b.replace(b"OBC", b"OBX", 1),
            "unknown label 'OBX' in column 'caste'",
        ),
        (SURVEYS[1], lambda b: b[: len(b) // 2], "no head of household in village|unknown label"),
        (SURVEYS[1], lambda b: b.replace(b"educ", b"edu", 1), "cannot be read"),
        (CENSUS, lambda b: b[:999], "cannot be read"),
        (CENSUS, census_edit(lambda c: c[c["village"] != 9]), "Village 9 is missing"),
        (CENSUS, census_edit(lambda c: c.replace("Common", "Shared")), "unknown label 'Shared'"),
    ],
)
def test_damage_names_the_file(synthetic_archive, tmp_path, name, edit, problem):
    with pytest.raises(DataError, match=problem) as caught:
        cleaned(edited(synthetic_archive, tmp_path / "a.zip", {name: edit}))
    assert name in str(caught.value)


def test_the_order_of_looking(synthetic_archive, tmp_path):
    folders = [tmp_path / name for name in ("absent", "other", "second", "third")]
    for folder in folders[1:]:
        folder.mkdir()
    zipfile.ZipFile(folders[1] / "unrelated.zip", "w").close()
    copies = [edited(synthetic_archive, folder / "any name.zip", {}) for folder in folders[2:]]
    assert find_archive(None, folders) == copies[0]
    assert find_archive(str(folders[3]), folders) == copies[1]
    assert find_archive(None, folders[:2]) is None
    for named, problem in ((folders[0], "does not exist"), (folders[1], "There is no")):
        with pytest.raises(DataError, match=problem):
            find_archive(str(named), folders)
    copies[0].write_bytes(copies[0].read_bytes()[:5000])
    assert find_archive(None, folders) == copies[1]
    with pytest.raises(DataError, match="any name.zip is not a readable zip"):
        find_archive(None, folders[:3])


def test_every_zip_that_is_passed_over_is_named_once(synthetic_archive, tmp_path, capsys):
    (tmp_path / "a.zip").write_text("<html>")
    zipfile.ZipFile(tmp_path / "b.ZIP", "w").close()
    used, _ = (shutil.copy(synthetic_archive, tmp_path / name) for name in ("c.zip", "d.zip"))
    assert find_archive(None, [tmp_path]) == find_archive(str(tmp_path), []) == used
    damaged, unrelated, second = capsys.readouterr().err.splitlines()
    assert "a.zip was not used: it is not a readable zip" in damaged
    assert f"b.ZIP was not used: it holds no {CENSUS}" in unrelated
    assert f"d.zip was not used: the data are read from {used}" in second


def test_dataverses_zip_of_the_whole_data_set_is_read_in_place(synthetic_archive, tmp_path):
    whole = tmp_path / "dataverse_files.zip"
    with zipfile.ZipFile(whole, "w") as archive:
        archive.writestr("MANIFEST.TXT", "datav4.0.zip (application/zip)")
        archive.write(synthetic_archive, "datav4.0.zip")
    assert find_archive(None, [tmp_path]) == find_archive(str(whole), []) == whole
    inner, plain = Archive(whole), Archive(synthetic_archive)
    assert inner.names == plain.names
    assert inner.read(CENSUS) == plain.read(CENSUS)
    assert list(tmp_path.iterdir()) == [whole]
    with zipfile.ZipFile(whole, "w") as archive:
        archive.writestr("datav4.0.zip", synthetic_archive.read_bytes()[:5000])
    with pytest.raises(DataError, match="dataverse_files.zip is not a readable zip"):
        find_archive(str(whole), [])
