"""Tails that are integrals of elementary functions. Each returns (lower, upper)."""

from collections.abc import Callable
from functools import cache, lru_cache

from .precision import (
    INF,
    Pair,
    Real,
    atan2,
    bits,
    erf,
    exp,
    gmpy2,
    mpfr,
    mpmath,
    pi,
    prec,
    sinh,
    sqrt,
)
from .special import phi

# Past this exponent a tail is far below the floats, and only its sign matters.
FAR = 1500


@cache
def gauss_nodes(degree: int) -> list[Pair]:
    """The 3 * 2^(degree - 1) nodes on [-1, 1], with their weights."""
    with mpmath.workdps(140), bits(460):
        rule = mpmath.calculus.quadrature.GaussLegendre(mpmath.mp).calc_nodes(degree, 460)
        return [(mpfr(str(x)), mpfr(str(w))) for x, w in rule]


def march(f: Callable[[Real], Real], scale: Real, end: Real = INF, widest: Real = INF) -> Real:
    """The integral from 0 of a function that dies away, and has no pole within `scale` of 0."""
    start, total = mpfr(0), mpfr(0)
    while start < end:
        stop = min(start + min(max(start / 2, scale), widest), end)
        middle, radius = (start + stop) / 2, (stop - start) / 2
        part = radius * sum(w * f(middle + radius * u) for u, w in gauss_nodes(5))
        start, total = stop, total + part
        if abs(part) <= abs(total) * 1e-70:
            break
    return total


def skew_tails(z: Real, a: Real) -> Pair:
    if a < 0:
        return skew_tails(-z, -a)[::-1]
    h, light = abs(z), mpfr(0)
    if h * h * (1 + a * a) < 2 * FAR:
        # Beyond the corner of a wedge, in polar coordinates: the angle is atan(a + s).
        def f(s: Real) -> Real:
            return exp(-h * h * s * (a + s / 2)) / (1 + (a + s) ** 2)

        scale = 1 / (h * h * a + h + 2 / sqrt(1 + a * a))
        light = exp(-h * h * (1 + a * a) / 2) / pi() * march(f, scale)
    if z < 0:
        return light, 1 - light
    return erf(z / sqrt(2)) + light, 2 * phi(-z) - light


@lru_cache(maxsize=64)
def _circle_tail(d: Real, k: Real, _bits: int) -> Real:
    def f(t: Real) -> Real:
        return exp(-2 * k * gmpy2.sin((d + t) / 2) ** 2)

    return march(f, 2 / (1 + sqrt(k) + k * abs(gmpy2.sin(d))), pi() - d)


def circle_tail(d: Real, k: Real) -> Real:
    """The integral of exp(k (cos t - 1)) from d to pi."""
    return _circle_tail(d, k, prec())


def bessel_k1(z: Real) -> Real:
    """K1(z) exp(z), by the trapezoid rule, which converges geometrically here."""
    step, total, n = 1 / (18 + 3 * sqrt(z)), mpfr(0.5), 0
    while True:
        n += 1
        rise = 2 * sinh(n * step / 2) ** 2
        term = exp(-z * rise) * (1 + rise)
        total += term
        if term < total * 1e-70:
            return step * total


def nig_tails(x: Real, a: Real, b: Real) -> Pair:
    """Inverts the moment generating function along its path of steepest descent."""
    q, g = sqrt(1 + x * x), sqrt(a * a - b * b)
    here, centre = atan2(mpfr(1), x), atan2(g, b)
    angles, fall = (centre - here, centre + here), a * q - g - b * x
    tail = mpfr(0)
    if fall < FAR:
        sines = [gmpy2.sin(angle) for angle in angles]
        gaps = [2 * gmpy2.sin(angle / 2) ** 2 for angle in angles]

        def f(w: Real) -> Real:
            rise = 2 * sinh(w / 2) ** 2
            return exp(-a * q * rise) * (sines[0] / (rise + gaps[0]) - sines[1] / (rise + gaps[1]))

        scale = min(sqrt(min(gaps)) / 2, 2 / sqrt(a * q))
        tail = exp(-fall) * march(f, scale, widest=0.6) / (2 * pi()) if scale else mpfr(0.5)
    return (-tail, 1 + tail) if angles[0] < 0 else (1 - tail, tail)
