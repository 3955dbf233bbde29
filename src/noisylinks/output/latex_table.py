"""A table as LaTeX. Apart from render.py, so that only its users depend on the template."""

from noisylinks.output.layout import PrintedTable
from noisylinks.output.render import render


def latex_table(table: PrintedTable) -> str:
    return render("table.tex.j2", table=table)
