"""Working precision, time limits, and the reasons for leaving a row out."""

import math
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, TypeAlias

# Neither library ships types.
gmpy2: Any = import_module("gmpy2")
mpmath: Any = import_module("mpmath")
mpfr, pi, atan2, sinh, sqrt = gmpy2.mpfr, gmpy2.const_pi, gmpy2.atan2, gmpy2.sinh, gmpy2.sqrt
erf, erfc, exp, expm1 = gmpy2.erf, gmpy2.erfc, gmpy2.exp, gmpy2.expm1
log, log1p = gmpy2.log, gmpy2.log1p

# An MPFR number, or a Python int or float that mixes with one exactly.
Real: TypeAlias = Any
Pair: TypeAlias = tuple[Real, Real]
Parameters: TypeAlias = tuple[Real, ...]

LOW, HIGH = 256, 352  # bits: 77 and 105 digits
ROW_SECONDS = 20
MAX_COND = 1e12  # past this the pass rule would accept almost anything
TINY, HUGE, INF = sys.float_info.min, sys.float_info.max, math.inf
gmpy2.set_context(
    gmpy2.context(precision=LOW, emax=gmpy2.get_emax_max(), emin=gmpy2.get_emin_min())
)


class Skip(Exception):
    """The row is left out, for the reason given."""


def bits(n: int) -> Any:
    return gmpy2.context(gmpy2.get_context(), precision=n)


def prec() -> int:
    return int(gmpy2.get_context().precision)


@contextmanager
def time_limit() -> Iterator[None]:
    def expire(*_: object) -> None:
        raise Skip("TIMEOUT")

    signal.signal(signal.SIGALRM, expire)
    signal.alarm(ROW_SECONDS)
    try:
        yield
    finally:
        signal.alarm(0)


def agree(a: Real, b: Real, tolerance: float, reason: str, floor: float = 0) -> None:
    if not abs(a - b) <= tolerance * max(abs(b), floor):
        raise Skip(reason)
