"""What is shown of a run rests on no wording of Snakemake's."""

import logging
from types import SimpleNamespace

import pytest

from noisylinks.pipeline import progress

IDLE = "snakemake.common.NOTHING_TO_BE_DONE_MSG"


@pytest.fixture
def snakemakes_logger(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "logs").mkdir()

    def filtered():
        logger = logging.Logger("stand-in")
        logger.addHandler(logging.StreamHandler())
        with monkeypatch.context() as patch:
            patch.setattr(progress.logging, "getLogger", lambda name: logger)
            settings = SimpleNamespace(quiet=None, dryrun=False, verbose=False)
            progress.show_steps(SimpleNamespace(output_settings=settings))
        return logger

    monkeypatch.setattr(IDLE, "All is well")
    return filtered


def test_an_error_is_shown_unless_a_step_has_explained_it(snakemakes_logger, tmp_path, capsys):
    logger, log = snakemakes_logger(), tmp_path / "logs" / "fit.log"
    log.write_text('fit {"title": "Measurement error: none"}\n')
    logger.error("Killed")
    log.write_text("fit {}\nerror: no such column.\n")
    logger.error("Some new wording")
    logger.warning("Clock skew")
    assert capsys.readouterr().err == "Killed\nClock skew\n"


def test_an_idle_run_says_so_whatever_snakemake_calls_it(snakemakes_logger, monkeypatch, capsys):
    for expected in ("All is well\n", "Building\nAll is well\n"):
        logger = snakemakes_logger()
        logger.info("Building")
        logger.info("All is well")
        assert capsys.readouterr().err == expected
        monkeypatch.delattr(IDLE, raising=False)
