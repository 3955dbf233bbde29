"""An option is declared once, and reaches the function, its help and the command line."""

import inspect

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
    flags, text = (
        "".join(words.split()) for words in (capsys.readouterr().out, noisylinks.fit.__doc__)
    )
    parameters = inspect.signature(noisylinks.fit).parameters
    for name, option in declared(Options).items():
        assert parameters[name].default == option.default
        assert "".join(option.help[1:].split()) in flags
        assert "".join(f"{name}: {option.help}".split()) in text


def test_an_unknown_keyword_is_still_a_type_error(drawn):
    with pytest.raises(TypeError):
        noisylinks.fit("y ~ x1", drawn.nodes, drawn.links, colour="red")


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
