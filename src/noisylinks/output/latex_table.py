"""A table as LaTeX. Apart from render.py, so that only its users depend on the template."""

from noisylinks.output.layout import Table
from noisylinks.output.render import render


def latex_table(table: Table) -> str:
    return render("table.tex.j2", table=table)
