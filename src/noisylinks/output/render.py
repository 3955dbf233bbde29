"""The jinja2 environments. In both, a value is escaped unless a template says otherwise."""

import base64
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from noisylinks.output.layout import Cell, shown

TEMPLATES = sorted(Path(__file__).parents[1].glob("*/templates"))

_GREEK = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "epsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
]
_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    # After a line break, LaTeX would take these for its own arguments.
    **{sign: "{" + sign + "}" for sign in "[]*"},
    **{chr(0x3B1 + k): f"$\\{name}$" for k, name in enumerate(_GREEK)},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': "''",
    "\u03c0": r"$\pi$",
    "\u03c6": r"$\phi$",
    "\u00d7": r"$\times$",
    "\u2212": "$-$",
    "\u2265": r"$\geq$",
    "\u2013": "--",
    "\u00b2": "$^2$",
    "\u20ac": r"\texteuro{}",
}
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


class Latex(str):
    """Text that is LaTeX already."""


def _escape_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    parts = unicodedata.normalize("NFD", character)
    accented = len(parts) == 2 and parts[0].isascii() and parts[1] in _ACCENTS
    if " " <= character <= "~" or character in "ßæÆøØłŁœŒ£°" or (accented and character < "\u0180"):
        return character
    # pdflatex stops at a character that its fonts lack, so name it instead.
    return f"{{[}}U+{ord(character):04X}{{]}}"


def escape_latex(value: object) -> Latex:
    if isinstance(value, Latex):
        return value
    if isinstance(value, Cell):
        return escape_latex(value.text) if value.latex is None else Latex(value.latex)
    text = "".join(map(_escape_character, re.sub(r"\s+", " ", str(value))))
    return Latex(re.sub(r"-(?=-)", "-{}", text) if "--" in str(value) else text)


@cache
def _environment(latex: bool) -> jinja2.Environment:
    syntax: dict[str, Any] = {"autoescape": True}
    if latex:
        syntax = {
            "block_start_string": "<%",
            "block_end_string": "%>",
            "variable_start_string": "<<",
            "variable_end_string": ">>",
            "comment_start_string": "<#",
            "comment_end_string": "#>",
            "finalize": escape_latex,
        }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.filters["shown"] = shown
    environment.filters["raw"] = Latex
    environment.filters["cell"] = lambda item: item if isinstance(item, Cell) else Cell(item)
    return environment


def render(template: str, **values: Any) -> str:
    return _environment(".tex" in template).get_template(template).render(values)
