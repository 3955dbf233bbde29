"""What can be checked of a study before any job: its formulas, and its node tables' columns."""

from contextlib import chdir

from noisylinks.errors import ConfigError, InputError
from noisylinks.inputs.nodes.node_table import read_node_table
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.tables.table import ReadOptions
from noisylinks.study.file import Study


def check_columns(study: Study) -> None:
    checked = set()
    for name, spec in study.specs.items():
        try:
            roles = Roles.of(spec.formula, spec.options)
            wanted = roles.wanted([])
            if (asked := (str(spec.nodes), *wanted.required)) not in checked:
                reading = ReadOptions(spec.encoding, spec.decimal, spec.missing)
                with chdir(study.folder):
                    read_node_table(spec.nodes, wanted, roles.groups, reading)
                checked.add(asked)
        except InputError as error:
            raise ConfigError(f"{study.path.name}, specification {name!r}: {error}") from None
