"""A table as LaTeX. Apart from render.py, so that only its users depend on the template."""

from noisylinks.reporting.layout import Table
from noisylinks.reporting.render import render


def latex_table(table: Table) -> str:
    return render("table.tex.j2", table=table)
