"""Special functions at any precision. Each tail function returns (lower, upper)."""

import math
from collections.abc import Callable
from functools import cache, lru_cache

from .precision import (
    Pair,
    Real,
    Skip,
    bits,
    erf,
    erfc,
    exp,
    expm1,
    gmpy2,
    log,
    mpfr,
    mpmath,
    pi,
    prec,
    sqrt,
)


@lru_cache(maxsize=4096)
def _lgam(x: Real, _bits: int) -> Real:
    return gmpy2.lgamma(mpfr(x))[0]


def lgam(x: Real) -> Real:
    return _lgam(x, prec())


def lbeta(a: Real, b: Real) -> Real:
    return lgam(a) + lgam(b) - lgam(a + b)


def lchoose(n: Real, k: Real) -> Real:
    return lgam(n + 1) - lgam(k + 1) - lgam(n - k + 1)


def fraction(b0: Real, term: Callable[[int], Pair]) -> Real:
    """b0 + a1/(b1 + a2/(b2 + ...)), where term(n) = (a_n, b_n)."""
    eps = mpfr(2) ** (24 - prec())
    f, c, d, n, calm = b0, b0, mpfr(0), 0, 0
    while calm < 2:
        n += 1
        a, b = term(n)
        d = 1 / (b + a * d)
        c = b + a / c
        step = c * d
        f *= step
        if gmpy2.is_nan(step):
            raise Skip("BREAKDOWN")
        calm = calm + 1 if abs(step - 1) < eps else 0
    return f


def gamma_tails(a: Real, x: Real) -> Pair:
    front = exp(a * log(x) - x - lgam(a))
    if x < 12:
        term = total = 1 / mpfr(a)
        n, eps = 0, mpfr(2) ** -prec()
        while term > total * eps:
            n += 1
            term *= x / (a + n)
            total += term
        return front * total, 1 - front * total
    if x < a:
        p = front / fraction(a - x, lambda n: (n * x, a - x + n))
        return p, 1 - p
    q = front / fraction(x - a + 1, lambda n: (n * (a - n), x - a + (2 * n + 1)))
    return 1 - q, q


def beta_tails(a: Real, b: Real, x: Real, y: Real) -> Pair:
    """y = 1 - x, passed separately so that neither loses digits."""
    a, b = mpfr(a), mpfr(b)
    flip = x * (a + b + 2) > a + 1
    if flip:
        a, b, x, y = b, a, y, x

    def term(n: int) -> Pair:
        m, top = n // 2, a + n
        return (-(a + m) * (a + b + m) if n % 2 else m * (b - m)) * x / (top * (top - 1)), 1

    p = exp(a * log(x) + b * log(y) - lbeta(a, b)) / a / fraction(mpfr(1), term)
    return (1 - p, p) if flip else (p, 1 - p)


def phi(z: Real) -> Real:
    return erfc(-z / sqrt(2)) / 2


def ln_phi(z: Real) -> Real:
    return -z * z / 2 - log(2 * pi()) / 2


def normal_mass(m: Real, s: Real, lo: Real, hi: Real) -> Real:
    extra = 0
    if gmpy2.is_finite(hi - lo) and hi > lo:
        extra = max(0, int(gmpy2.log2((abs(m) + s) / (hi - lo))))
    with bits(prec() + extra):
        a, b = (lo - m) / s, (hi - m) / s
        if a > 1:
            return phi(-a) - phi(-b)
        if b < -1:
            return phi(b) - phi(a)
        return (erf(b / sqrt(2)) - erf(a / sqrt(2))) / 2


@lru_cache(maxsize=64)
def whole_mass(m: Real, s: Real, lo: Real, hi: Real, _bits: int) -> Real:
    return normal_mass(m, s, lo, hi)


def hazard_tails(h: Real) -> Pair:
    return -expm1(-h), exp(-h)


def mirror(z: Real, small: Real) -> Pair:
    return (small, 1 - small) if z < 0 else (1 - small, small)


@cache
def bernoulli_over_factorial(n: int) -> Real:
    top, bottom = mpmath.bernfrac(n)
    return gmpy2.mpq(int(top), int(bottom) * math.factorial(n))


@lru_cache(maxsize=512)
def _power_sum(a: Real, b: Real, s: Real, _bits: int) -> Real:
    total = mpfr(0)
    while a <= b and a < 80:
        total += mpfr(a) ** -s
        a += 1
    if a > b:
        return total
    a, b = mpfr(a), mpfr(b)  # the rest by Euler-Maclaurin
    fa, fb, span = a**-s, b**-s, log(b / a)
    total += (span if s == 1 else a * fa * expm1((1 - s) * span) / (1 - s)) + (fa + fb) / 2
    fa, fb = fa * s / a, fb * s / b
    for n in range(2, 100, 2):
        total += bernoulli_over_factorial(n) * (fa - fb)
        rise = (s + n - 1) * (s + n)
        fa, fb = fa * rise / (a * a), fb * rise / (b * b)
    return total


def power_sum(a: Real, b: Real, s: Real) -> Real:
    return _power_sum(a, b, s, prec())


def sum_outward(
    first: Real, ratio: Callable[..., Real], k: Real, end: Real, step: int, eps: Real
) -> Real:
    """Sum of pmf(k), pmf(k+step), ... to `end`; ratio(j) = pmf(j+1)/pmf(j)."""
    term = total = first
    while k != end and term > total * eps:
        term = term * ratio(k) if step > 0 else term / ratio(k - 1)
        k += step
        total += term
    return total
