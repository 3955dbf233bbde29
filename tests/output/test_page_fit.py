"""Users' tables stay on the page, however long or wide."""

import shutil
import subprocess

import pytest

import noisylinks
from noisylinks.output.latex_table import latex_table
from noisylinks.output.layout import PrintedTable, paged

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def overflows(latex, folder):
    preamble = r"\documentclass[11pt,a4paper]{article}\usepackage[margin=2cm]{geometry}"
    body = rf"\usepackage{{booktabs,longtable}}\begin{{document}}{latex}\end{{document}}"
    (folder / "a.tex").write_text(preamble + body, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "a.tex"]
    said = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    return b"Overfull" in said


def test_a_category_of_many_levels_breaks_over_pages(tmp_path):
    rows = [["town" * (k == 0), str(k)] for k in range(120)]
    table = paged(PrintedTable("t", "", "Towns", "ll", [["Variable", "Value"]], [rows]))
    assert not overflows(latex_table(table), tmp_path)


@pytest.mark.parametrize("columns", [2, 7])
@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_long_labels_and_many_fits_stay_within_the_margins(drawn, tmp_path, columns):
    result = noisylinks.fit("y ~ x1 + x2", drawn.nodes, drawn.links, same="x1")
    labels = {
        "x1": "Recorded as 100% female in the school's register " * 3,
        "x2": "возраст ученика",
    }
    fits = {f"With the controls of model {k}": result for k in range(columns)}
    table = noisylinks.compare(fits, labels=labels)
    assert overflows(latex_table(table.table), tmp_path)
    assert not overflows(table.to_latex(), tmp_path)
