"""The noncentral families, as Poisson mixtures summed from their first term."""

from collections.abc import Callable

from .integrals import FAR
from .precision import Pair, Real, bits, exp, log, log1p, mpfr, prec, sqrt
from .special import beta_tails, gamma_tails, lbeta, lgam, phi

Ratio = Callable[[int], Real]


def series(ratio: Ratio) -> Real:
    """1 + ratio(0) + ratio(0) ratio(1) + ..."""
    term, total, j, eps = mpfr(1), mpfr(1), 0, mpfr(2) ** -prec()
    while term > total * eps:
        term *= ratio(j)
        total, j = total + term, j + 1
    return total


def mixed(mean: Real, first: float, tail: Real, step: Real, ratio: Ratio) -> Real:
    """The sum of upper tails that rise by `step`, weighted as Poisson masses at first + j."""
    weight = exp(first * log(mean) - mean - lgam(mpfr(first + 1)))
    total, j, eps = mpfr(0), 0, mpfr(2) ** -prec()
    while j <= mean or weight * tail > total * eps:
        total += weight * tail
        tail, step = tail + step, step * ratio(j)
        j += 1
        weight *= mean / (j + first)
    return total


def both_tails(upper_tail: Callable[[], Real]) -> Pair:
    """Works with as many more bits as cancellation may take from either tail."""
    for extra in (150, 1250):
        with bits(prec() + extra):
            upper = upper_tail()
            lower = 1 - upper
        if min(lower, upper) > mpfr(2) ** (30 - extra):
            return +lower, +upper
    return (mpfr(0), mpfr(1)) if lower < upper else (mpfr(1), mpfr(0))


def mixed_betas(mean: Real, first: float, a: Real, b: Real, odds: Real) -> Real:
    x, y = odds / (1 + odds), 1 / (1 + odds)
    step = exp(a * log(x) + b * log(y) - lbeta(a, b)) / a
    tail = beta_tails(a, b, x, y)[1]
    return mixed(mean, first, tail, step, lambda j: x * (a + b + j) / (a + j + 1))


def chi_squared_ln(x: Real, k: Real, lam: Real) -> Real:
    if sqrt(x) - sqrt(k + lam) > sqrt(2 * FAR):
        return -x / 2
    a, y = k / 2, x / 2
    rest = series(lambda j: lam * y / (2 * (j + 1) * (a + j)))
    return a * log(y) - y - lgam(a) - log(x) - lam / 2 + log(rest)


def chi_squared_tails(x: Real, k: Real, lam: Real) -> Pair:
    if sqrt(x) - sqrt(k + lam) > sqrt(2 * FAR):
        return mpfr(1), mpfr(0)

    def upper() -> Real:
        a, y = k / 2, x / 2
        step = exp(a * log(y) - y - lgam(a + 1))
        return mixed(lam / 2, 0, gamma_tails(a, y)[1], step, lambda j: y / (a + j + 1))

    return both_tails(upper)


def f_ln(x: Real, d1: Real, d2: Real, lam: Real) -> Real:
    a, b, odds = d1 / 2, d2 / 2, d1 * x / d2
    rest = series(lambda j: lam / 2 * odds / (1 + odds) * (a + b + j) / ((j + 1) * (a + j)))
    return a * log(odds) - (a + b) * log1p(odds) - lbeta(a, b) - log(x) - lam / 2 + log(rest)


def f_tails(x: Real, d1: Real, d2: Real, lam: Real) -> Pair:
    return both_tails(lambda: mixed_betas(lam / 2, 0, d1 / 2, d2 / 2, d1 * x / d2))


def t_ln(t: Real, v: Real, d: Real) -> Real:
    with bits(prec() + (1250 if t * d < 0 else 0)):
        w = sqrt(mpfr(2)) * t * d / sqrt(v + t * t)
        even = series(lambda j: w * w * ((v + 1) / 2 + j) / ((2 * j + 1) * (2 * j + 2)))
        odd = series(lambda j: w * w * (v / 2 + 1 + j) / ((2 * j + 2) * (2 * j + 3)))
        rest = even + w * exp(lgam(v / 2 + 1) - lgam((v + 1) / 2)) * odd
    central = -(v + 1) / 2 * log1p(t * t / v) - log(v) / 2 - lbeta(v / 2, mpfr(0.5))
    return central - d * d / 2 + log(abs(rest))


def t_tails(t: Real, v: Real, d: Real) -> Pair:
    if t < 0:
        return t_tails(-t, v, -d)[::-1]
    if t == 0:
        return phi(-d), phi(d)

    def upper() -> Real:
        even, odd = (mixed_betas(d * d / 2, k, mpfr(k + 0.5), v / 2, t * t / v) for k in (0, 0.5))
        return (even + odd if d > 0 else even - odd) / 2

    return both_tails(upper)
