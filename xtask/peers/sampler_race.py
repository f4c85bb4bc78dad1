"""Serves `cargo xtask bench` with the fastest of several ways to draw.

`choose LIBRARY NAME` times every way, keeps the fastest and answers with its label, or with
`none: REASON`. `time` answers with that way's nanoseconds a draw.
"""

import sys
import time
from collections.abc import Callable, Iterable

Way = tuple[str, Callable[[int], object]]

# The longer length spreads the cost of a Python call, which is not the library's fault.
LENGTHS = (4096, 65536)


def nanoseconds(draw: Callable[[int], object], length: int, seconds: float) -> float:
    """The mean time of a draw, over calls that take about `seconds` together."""
    started, calls = time.perf_counter(), 0
    while calls == 0 or time.perf_counter() - started < seconds:
        draw(length)
        calls += 1
    return (time.perf_counter() - started) * 1e9 / (calls * length)


def serve(ways: Callable[[str, str], Iterable[Way]]) -> None:
    """Answers requests until standard input closes."""
    print("ready")
    best: Way = ("", lambda _: None)
    for line in sys.stdin:
        request, *rest = line.strip().split(" ", 2)
        if request == "time":
            print(min(nanoseconds(best[1], length, 0.004) for length in LENGTHS))
            continue
        try:
            best = min(
                ways(*rest),
                key=lambda way: min(nanoseconds(way[1], n, 0.001) for n in LENGTHS * 3),
            )
            print(best[0])
        except ModuleNotFoundError as missing:
            print(f"none: Python has no {missing.name}")
