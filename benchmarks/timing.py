"""What the benchmarks share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Line:
    work: str
    measured: str
    figure: float
    target: float
    at_least: bool

    @property
    def met(self) -> bool:
        return self.figure >= self.target if self.at_least else self.figure <= self.target

    def __str__(self) -> str:
        bound = f"{'at least' if self.at_least else 'at most'} {self.target:g}"
        verdict = "" if self.met else ", MISSED"
        return f"| {self.work} | {self.measured} | {self.figure:.3g} | {bound}{verdict} |"


def best_of(repeats: int, work: Callable[[], Any]) -> tuple[float, Any]:
    """The shortest time in seconds, and the last answer."""
    times = []
    for _ in range(repeats):
        answer = None  # or the previous answer would count toward peak memory
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def agree(ours: Any, theirs: Any) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8)
