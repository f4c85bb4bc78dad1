"""Serves `cargo xtask bench` with the fastest of several ways to draw.

`choose NAME` times every way, keeps the fastest and answers with its label. `time` answers with
that way's nanoseconds a draw.
"""

import sys
import time
from collections.abc import Callable, Iterable
from importlib.util import find_spec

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


def serve(package: str, ways: Callable[[str], Iterable[Way]]) -> None:
    """Answers requests until standard input closes, if `package` is installed."""
    if find_spec(package) is None:
        print(f"{package} is not installed")
        return
    print("ready")
    best: Way = ("", lambda _: None)
    for line in sys.stdin:
        request, _, name = line.strip().partition(" ")
        if request == "time":
            print(min(nanoseconds(best[1], length, 0.004) for length in LENGTHS))
        else:
            best = min(
                ways(name),
                key=lambda way: min(nanoseconds(way[1], n, 0.001) for n in LENGTHS * 3),
            )
            print(best[0])
