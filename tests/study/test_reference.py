"""A frozen study is held to every byte by its own release, and to its numbers by any other."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from noisylinks import __version__
from noisylinks.errors import CheckError
from noisylinks.pipeline.steps import check
from noisylinks.study.printed_numbers import printed_numbers
from project import ROOT

FROZEN = ROOT / "tests" / "version1" / "schools" / "schools.reference"
CELLS, TESTS, DEGREES = "main/cells.csv", "main/tables/diagnostics.tex", "main/tables/table3.tex"
J = "Overidentification J & 3.10 & 5 & 0.696 \\\\\n"


@pytest.fixture
def reference(tmp_path, monkeypatch):
    """In a folder of results that equal it."""
    monkeypatch.chdir(shutil.copytree(FROZEN, tmp_path / "results"))
    return shutil.copytree(FROZEN, tmp_path / "schools.reference")


def edit(name, old, new):
    assert old in Path(name).read_text()
    Path(name).write_text(Path(name).read_text().replace(old, new))


def verdict(reference, frozen_by=None):
    if frozen_by:
        record = json.loads((reference / "run.json").read_text())
        (reference / "run.json").write_text(json.dumps(record | frozen_by))
    files = [*Path().rglob("*.csv"), *Path().rglob("*.tex")]
    check.run(str(reference), "", files, Path("check.txt"), {"inputs": {}})
    return Path("check.txt").read_text()


OF_WORDS = [
    (TESTS, "The tests are clustered by class.", "Each of the 4 tests is clustered."),
    (TESTS, "Overidentification J", "Hansen's J"),
    (TESTS, J, J + "A new test & 1.23 & 1 & 0.267 \\\\\n"),
    (TESTS, "& 195.19 &", "& 195.2 &"),
    (TESTS, "& 0.696 ", "& 0.6958 "),
    (DEGREES, " & 0" * 10, ""),
    (DEGREES, " & 12 & 13 & 14", ""),
    ("main/tables/table4.tex", "& 1600", "& 1,600"),
    (CELLS, "value\n", "value\n4,new,e,estimate,1\n"),
]


@pytest.mark.parametrize("change", OF_WORDS)
@pytest.mark.parametrize("frozen_by", [None, {"code": "a hash, as 0.1.0 once wrote"}])
def test_another_release_may_differ_in_all_but_the_numbers(reference, change, frozen_by):
    edit(*change)
    said = verdict(reference, frozen_by)
    assert f"\n{change[0]}: " in said
    assert said.endswith("came out again.\n")


@pytest.mark.parametrize("change", OF_WORDS)
def test_within_a_release_any_difference_fails(reference, change):
    assert verdict(reference, {"versions": {"noisylinks": __version__}}).startswith(
        "All 31 files equal"
    )
    edit(*change)
    with pytest.raises(CheckError, match=change[0]):
        verdict(reference)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ((CELLS, "4,peer,e,estimate,0.05", "4,peer,e,estimate,0.06"), "4,peer,e,estimate is 0.06"),
        ((CELLS, "4,peer,e,estimate,", "4,other,e,estimate,"), "4,peer,e,estimate is absent"),
        ((CELLS, "flow,regressed,,count,1600", "flow,regressed,,count,"), "count is nan"),
        ((TESTS, "& 3.10 &", "& 3.11 &"), "3.10, in line 22 of the reference"),
        ((TESTS, "& 3.10 &", "& 3.106 &"), "3.10, in line"),
        ((TESTS, "& 3.10 & 5", "& 3.10 & 3"), " 5, in line"),
        ((TESTS, "$-$1.45", "1.45"), "-1.45, in line"),
        ((TESTS, "0.05537", "0.05538"), "0.05537, in line"),
        ((TESTS, J, ""), "0.696, in line"),
        ((TESTS, "& 0.696", "& 1"), "0.696, in line"),
    ],
)
def test_no_release_may_change_or_drop_a_frozen_number(reference, change, message):
    edit(*change)
    with pytest.raises(CheckError, match=message):
        verdict(reference)


def test_a_table_may_be_renamed_but_not_dropped(reference):
    Path(TESTS).rename("main/tables/tests.tex")
    assert "tests.tex: not in the reference" in verdict(reference)
    Path("main/tables/tests.tex").unlink()
    with pytest.raises(CheckError, match="diagnostics.tex: .* is no longer printed"):
        verdict(reference)


def test_a_specification_may_not_go(reference):
    shutil.rmtree("jackknife")
    with pytest.raises(CheckError, match="jackknife/cells.csv: in the reference, but not built"):
        verdict(reference)


@pytest.mark.parametrize(
    ("name", "content"), [(CELLS, None), (CELLS, ""), (CELLS, "a\nb"), ("run.json", "<<<<<<<")]
)
def test_a_damaged_reference_does_not_pass(reference, name, content):
    (reference / name).unlink()
    if content is not None:
        (reference / name).write_text(content)
    with pytest.raises(CheckError, match=f"{name} is (missing|damaged)"):
        verdict(reference)


def test_a_long_table_gives_the_numbers_of_its_body():
    head = ["\\toprule", " & (1) \\\\", "\\midrule"]
    body = ["2020 & $-$1.5e$-$07\\rlap{$^{**}$} & 12.5\\% \\\\*", "R \\& 7 & (1,200) & -- \\\\"]
    latex = "\n".join([*head, "\\endfirsthead", *head, "\\endhead", *body])
    assert [n for _, n in printed_numbers(latex)] == [*map(Decimal, ["-1.5e-7", "12.5", "1200"])]


@pytest.mark.parametrize(
    ("table", "printed", "other"),
    [("table5", "Below 0 & 0.00", "Below 0 & 0.01"), ("table2a", "& 51.059", "& 51.058")],
)
def test_what_tables_once_printed_may_stay_in_the_cells_alone(reference, table, printed, other):
    name = f"main/tables/{table}.tex"
    lines = Path(name).read_text().splitlines()
    Path(name).write_text("\n".join(line for line in lines if printed not in line))
    assert verdict(reference).endswith("came out again.\n")
    edit(reference / name, printed, other)
    with pytest.raises(CheckError, match="is no longer printed"):
        verdict(reference)
