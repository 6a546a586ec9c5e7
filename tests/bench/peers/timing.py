"""How every Python peer is timed."""

import time
from collections.abc import Callable
from typing import TypeVar

ROUNDS = 5
ABSENT = 3  # the exit status for a workload that a peer has no version of
T = TypeVar("T")


def best_of_rounds(kernel: Callable[[], T]) -> tuple[T, str]:
    """The last result, and the best time in seconds."""
    results: list[T] = []
    times = []
    for _ in range(ROUNDS):
        results.clear()
        start = time.perf_counter()
        results.append(kernel())
        times.append(time.perf_counter() - start)
    return results[0], f"{min(times):.9f}"
