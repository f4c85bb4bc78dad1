"""Quantiles, by a bracketed Newton iteration or a search over the counts."""

from collections.abc import Callable
from functools import lru_cache
from statistics import NormalDist

from .family import Family
from .precision import (
    HUGE,
    INF,
    TINY,
    Pair,
    Parameters,
    Real,
    Skip,
    exp,
    gmpy2,
    log,
    mpfr,
    sinh,
    sqrt,
)

UNSCALED = ("student_t", "noncentral_t", "normal_inverse_gaussian")


def chart(fam: Family, th: Parameters) -> tuple[Callable[[Real], Pair], Real, Real]:
    """An increasing map t -> (x, dx/dt) of the real line onto the support, and the range of t
    over which x is a normal f64 distinguishable from the ends of the support."""
    lo, hi = map(mpfr, fam.support(*th))

    def gap(end: Real) -> Real:
        return max(abs(end) * mpfr(2) ** -52, mpfr(TINY))

    if lo == -INF and hi == INF:
        m, s = (0, 1) if fam.name in UNSCALED else th[:2]
        if fam.name == "skew_normal":  # the width of its steep side
            s /= 1 + abs(th[2])
        reach = gmpy2.asinh(mpfr(HUGE) / 2 / s)
        return (lambda t: (m + s * sinh(t), s * gmpy2.cosh(t))), -reach, reach
    if hi == INF:
        return (lambda t: (lo + exp(t), exp(t))), log(gap(lo)), log(HUGE / 2)
    if lo == -INF:
        return (lambda t: (hi - exp(-t), exp(-t))), -log(HUGE / 2), -log(gap(hi))

    def between(t: Real) -> Pair:
        u = 1 / (1 + exp(abs(t)))
        return (lo + (hi - lo) * u if t < 0 else hi - (hi - lo) * u), (hi - lo) * u * (1 - u)

    return between, log(gap(lo) / (hi - lo)), -log(gap(hi) / (hi - lo))


def small_side(p: Real, side: int) -> tuple[Real, int]:
    return (1 - mpfr(p), 1 - side) if p > 0.5 else (mpfr(p), side)


@lru_cache(maxsize=256)
def invert(fam: Family, th: Parameters, p: Real, side: int) -> Real:
    """The x whose tail on `side` (0 lower, 1 upper) is p, to about 100 bits."""
    if fam.discrete:
        return invert_discrete(fam, th, p, side)
    p, side = small_side(p, side)
    to_x, a, b = chart(fam, th)
    sign = 1 - 2 * side

    def miss(t: Real) -> Pair:
        x, dx = to_x(t)
        f = fam.tail(x, th, side)
        if not f > 0:
            return -sign * INF, None
        return sign * log(f / p), exp(fam.ln_pdf(x, *th)) * dx / f

    if miss(a)[0] > 0 or miss(b)[0] < 0:
        raise Skip("out of range")
    t, last = (a + b) / 2 + mpfr(0.1), b - a
    for _ in range(400):
        g, slope = miss(t)
        if abs(g) < 1e-32:
            return to_x(t)[0]
        a, b = (a, t) if g > 0 else (t, b)
        new = t - g / slope if slope else a
        if not a < new < b or (abs(g) > 1e-3 and abs(new - t) > last / 2):
            new = (a + b) / 2
        t, last = new, abs(new - t)
    raise Skip("NO CONVERGENCE")


def invert_discrete(fam: Family, th: Parameters, p: Real, side: int) -> int:
    p, side = small_side(p, side)
    lo, hi = fam.support(*th)

    def reached(k: Real) -> bool:
        f = fam.tail(k, th, side)
        return bool(f <= p if side else f >= p)

    mean, var = fam.moments(*th)
    a = b = int(
        min(max(mean + (1 - 2 * side) * NormalDist().inv_cdf(float(p)) * sqrt(var), lo), hi)
    )
    step = 1
    if reached(a):
        while reached(a):
            a, b, step = max(a - step, lo - 1), a, step * 2
    else:
        while not reached(b):
            if b > 2**53:
                raise Skip("out of range")
            a, b, step = b, min(b + step, hi), step * 2
    while b - a > 1:
        mid = (a + b) // 2
        a, b = (a, mid) if reached(mid) else (mid, b)
    if b > 2**53:
        raise Skip("out of range")
    return b
