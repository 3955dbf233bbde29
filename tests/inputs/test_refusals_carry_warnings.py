"""A refusal ends with the readers' warnings, wherever it is raised and however the fit is run."""

import numpy as np
import pandas as pd
import pytest

import noisylinks
from layouts import ROLLS, checkboxes, read
from noisylinks import InputError, Links, NoisyLinksError
from noisylinks.cli import main
from noisylinks.study.file import Study
from noisylinks.study.user_case import UserCase

ORDERS = np.random.default_rng(0).random((len(ROLLS), 9)).argsort(axis=1) + 1
WITH_ORDERS = ROLLS.join(checkboxes(title="Q5_{}")).join(pd.DataFrame(ORDERS).add_prefix("Q5_DO_"))
IN_FINNISH = ROLLS.join(checkboxes(title="Q5_{}", marks=("Ei", "Kyllä")))


@pytest.mark.parametrize(("export", "cause"), [(WITH_ORDERS, "'Q5_DO_0'"), (IN_FINNISH, "'Kyllä'")])
def test_in_python_on_the_command_line_and_in_a_study(tmp_path, capsys, export, cause):
    export.assign(girl=export.index % 2).to_csv(path := tmp_path / "export.csv", index=False)
    with pytest.raises(NoisyLinksError, match=f"may name the cause: .*{cause}"):
        noisylinks.fit("y ~ x", path, Links(names="Q5_*"), same="girl")
    flags = ["--links", str(path), "--names", "Q5_*", "--formula", "y ~ x", "--same", "girl"]
    assert main(["fit", str(path), *flags]) == 2
    assert cause in capsys.readouterr().err
    (tmp_path / "study.yaml").write_text(
        "nodes: export.csv\nlinks: [{file: export.csv, names: Q5_*}]\nformula: y ~ x\nsame: girl\n"
    )
    (spec,) = Study.read(tmp_path / "study.yaml").specs.values()
    with pytest.raises(NoisyLinksError, match=cause):
        _ = UserCase(spec, tmp_path).result


def test_a_reader_s_refusal_has_each_earlier_warning_once():
    coded = WITH_ORDERS.assign(x=ROLLS["x"].mask(ROLLS.index < 3, -999))
    with pytest.raises(InputError, match="no file absent.csv") as refusal:
        read([Links(names="Q5_*"), "absent.csv"], coded)
    assert [str(refusal.value).count(cause) for cause in ("has -999", "also takes")] == [1, 1]
    with pytest.raises(InputError, match=r"current folder\.$"):
        read("absent.csv")
