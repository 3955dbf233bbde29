"""What happens before a workflow starts."""

import shutil

import pytest

from noisylinks.cli import main
from noisylinks.errors import InputError
from noisylinks.pipeline.checkout import check_checkout
from project import ROOT, Project


def test_a_checkout_notices_that_other_code_is_running(tmp_path, capsys):
    check_checkout(ROOT, ROOT)
    check_checkout(tmp_path, ROOT)
    assert not capsys.readouterr().err
    copy = Project(tmp_path).root
    check_checkout(copy, ROOT)
    assert "Edits here will not reach it" in capsys.readouterr().err
    for name in ("config/config.yaml", "src/noisylinks/api.py"):
        with (copy / name).open("a") as file:
            file.write("\n")
        with pytest.raises(InputError, match=f"your {name} would be ignored.*--editable"):
            check_checkout(copy, ROOT)
        shutil.copy(ROOT / name, copy / name)


def test_a_config_in_a_code_page_is_refused_by_its_encoding(tmp_path, capsys):
    (tmp_path / "c.yaml").write_bytes("specs: {a: {title: café}}".encode("cp1252"))
    assert main(["replicate", "--config", str(tmp_path / "c.yaml")]) == 2
    assert "c.yaml is not in the encoding UTF-8" in capsys.readouterr().err


@pytest.mark.workflow
def test_several_configs_merge_in_order_and_verbose_shows_the_rest(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yaml").write_text("simulation: {replications: 2, shards: 0, groups: [5]}")
    (tmp_path / "b.yaml").write_text("simulation: {shards: 1}", encoding="utf-8-sig")
    flags = ["--config", "a.yaml", "--config", "b.yaml", "--verbose"]
    assert main(["replicate", "results/simulation/cells.csv", *flags]) == 0
    assert "small S=5 n=25" in (tmp_path / "results/simulation/cells.csv").read_text()
    assert "2 of 2 steps" in capfd.readouterr().err
