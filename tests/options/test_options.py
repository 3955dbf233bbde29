"""An option is declared once, and reaches the function, its help and the command line."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import noisylinks
from noisylinks.cli import main
from noisylinks.method.estimator import estimate
from noisylinks.method.model import Model
from noisylinks.options.declare import declared
from noisylinks.options.fit import Options


def test_each_option_is_in_the_signature_the_docstring_and_the_help(capsys):
    with pytest.raises(SystemExit):
        main(["fit", "--help"])
    in_source = ast.get_docstring(ast.parse(inspect.getsource(noisylinks.fit)).body[0])
    flags, text = ("".join(words.split()) for words in (capsys.readouterr().out, in_source))
    parameters = inspect.signature(noisylinks.fit).parameters
    assert parameters.keys() == {"formula", "nodes", "links", *declared(Options)}
    for name, option in declared(Options).items():
        assert parameters[name].default == option.default
        assert parameters[name].annotation == option.hint
        assert "".join(option.help[1:].split()) in flags
        assert "".join(f"{name}: {option.help}".split()) in text


def test_an_unknown_keyword_is_still_a_type_error(drawn):
    with pytest.raises(TypeError, match="no option 'smae'; the nearest is 'same'") as caught:
        noisylinks.fit(formula="y ~ x1", nodes=drawn.nodes, links=drawn.links, smae="x1")
    assert isinstance(caught.value, noisylinks.InputError)


def test_a_warning_points_to_the_line_that_called_fit():
    few = noisylinks.simulate(groups=8, size=60)
    with pytest.warns(noisylinks.NoisyLinksWarning) as caught:
        noisylinks.fit("y ~ x1 + x2", few.nodes, few.links, same="x1")
    assert {each.filename for each in caught} == {__file__}


def test_a_type_checker_finds_misspelt_names_and_values(tmp_path):
    lines = [
        "import noisylinks",
        'noisylinks.fit("y ~ x", "n.csv", "l.csv", same="x", vcov="jackknife").conf_int()',
        'noisylinks.Links("l.csv", source="i", target="j", reverse=True)',
        'noisylinks.fit("y ~ x", "n.csv", "l.csv", smae="x")',
        'noisylinks.fit("y ~ x", "n.csv", "l.csv", vcov="jacknife")',
        'noisylinks.fit("y ~ x", "n.csv", "l.csv").parmas',
        'noisylinks.Links("l.csv", sorce="i")',
        "noisylinks.fitt",
    ]
    (tmp_path / "program.py").write_text("\n".join(lines))
    # From the project's folder, mypy shares its cache with `make lint`.
    command = [sys.executable, "-m", "mypy", str(tmp_path / "program.py")]
    found = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    rejected = re.findall(r"program\.py:(\d+): error", found.stdout)
    assert rejected == ["4", "5", "6", "7", "8"], found.stdout + found.stderr


def test_classical_errors_are_for_ols_alone(drawn):
    with pytest.raises(noisylinks.IdentificationError, match="for OLS alone"):
        estimate(drawn.sample(), Model(vcov="classical"))


@pytest.mark.filterwarnings("ignore::noisylinks.NoisyLinksWarning")
def test_nodes_outside_the_subset_stay_peers(drawn):
    chosen = drawn.nodes["id"] % 5 > 0
    nodes = drawn.nodes.assign(chosen=chosen, gaps=drawn.nodes["x2"].where(chosen))
    options = {"same": "x1", "instruments": ["x1", "x2"]}
    subset = noisylinks.fit("y ~ x1 + x2", nodes, drawn.links, subset="chosen", **options)
    gaps = noisylinks.fit("y ~ x1 + gaps", nodes, drawn.links, **options)
    np.testing.assert_allclose(subset.params, gaps.params)
    assert subset.set_aside["nodes outside the subset, kept as peers"] == (~chosen).sum()


def test_the_help_sets_apart_what_only_reproduces_the_paper(capsys):
    with pytest.raises(SystemExit):
        main(["fit", "--help"])
    before, _, after = capsys.readouterr().out.partition("\nonly to reproduce the paper:")
    assert "--vcov" in before
    for flag in ("--stacked-effects", "--stacked-covariates", "--rate-weights"):
        assert flag in after
        assert flag not in before
