"""Users' tables stay on the page, however long or wide."""

import shutil
import subprocess

import pytest

from noisylinks.output.latex_table import latex_table
from noisylinks.output.layout import Table, paged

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
    table = paged(Table("t", "", "Towns", "ll", [["Variable", "Value"]], [rows]))
    assert not overflows(latex_table(table), tmp_path)
