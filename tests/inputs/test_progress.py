"""A slow fit says what it is doing, on a terminal and nowhere else."""

import io
import re
import sys
import threading

import pytest

import noisylinks
from noisylinks.inputs import progress


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.said_reading = threading.Event()

    def write(self, text):
        if "reading the node table" in text:
            self.said_reading.set()
        return super().write(text)


def fit_on(screen, drawn, monkeypatch, wait, formula="y ~ x1 + x2"):
    class Slow(io.StringIO):
        def read(self, size):
            screen.said_reading.wait(wait)
            return super().read(size)

    monkeypatch.setattr(sys, "stderr", screen)
    noisylinks.fit(formula, Slow(drawn.nodes.to_csv()), drawn.links, same="x1")


def test_the_line_is_shown_and_erased_even_after_an_error(drawn, monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0.01)
    screen = Screen(True)
    with pytest.raises(noisylinks.InputError):
        fit_on(screen, drawn, monkeypatch, 30, "y ~ absent")
    assert re.search(r"\rnoisylinks: reading the node table, \d+ s", screen.getvalue())
    assert re.search(r"\r {30,}\r$", screen.getvalue())


@pytest.mark.parametrize(("is_terminal", "delay"), [(False, 0.001), (True, 600)])
def test_nothing_is_shown_in_a_log_or_for_a_quick_fit(drawn, monkeypatch, is_terminal, delay):
    monkeypatch.setattr(progress, "DELAY", delay)
    screen = Screen(is_terminal)
    fit_on(screen, drawn, monkeypatch, 0.02)
    assert not screen.getvalue()
