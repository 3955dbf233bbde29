"""Columns are found in any case, so a formula may spell the outcome's column in several ways."""

import re

from noisylinks.errors import InputError, listed
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.tables.table import Table, fold
from noisylinks.options.fit import Options

# Quoted text, a name in backticks, or a plain name that is no function and no keyword.
_NAME = re.compile(r"""'[^']*'|"[^"]*"|`([^`]*)`|([\w.]++)(?!\s*(?:\(|=[^=]))""")


def with_one_outcome(roles: Roles, formula: str, options: Options, table: Table) -> Roles:
    """The roles, once the table has shown which names mean the outcome's columns."""
    for column in roles.outcome.variables:
        if spellings := _spellings(column, roles.of_peers.variables, table):
            # That of the peer term stays, since its coefficient is named as it is written.
            formula = _respelt(formula, {column, *spellings}, spellings[0])
            roles = Roles.of(formula, options)
    explaining = list(dict(roles.uses))
    if own := [name for name in roles.outcome.variables if _spellings(name, explaining, table)]:
        raise InputError(f"The outcome {listed(own)} cannot also explain or instrument itself.")
    roles.check_instruments()
    return roles


def _spellings(column: str, names: list[str], table: Table) -> list[str]:
    """A table may also have both y and Y."""
    alike = (name for name in names if fold(name) == fold(column))
    return [name for name in alike if table.frame[name].equals(table.frame[column])]


def _respelt(formula: str, old: set[str], new: str) -> str:
    name = new if new.isidentifier() else f"`{new}`"
    return _NAME.sub(lambda found: name if (found[1] or found[2]) in old else found[0], formula)
