"""Each family of counts: its masses, tails and support, and the parameters of its table."""

from functools import lru_cache
from itertools import accumulate

from .family import Family, half, one
from .integrals import march
from .precision import (
    INF,
    Pair,
    Real,
    exp,
    expm1,
    log,
    log1p,
    mpfr,
    prec,
)
from .special import (
    beta_tails,
    gamma_tails,
    hazard_tails,
    lbeta,
    lchoose,
    lgam,
    mirror,
    power_sum,
    sum_outward,
)


def hyper_ln(k: Real, big: Real, good: Real, n: int) -> Real:
    return lchoose(good, k) + lchoose(big - good, n - k) - lchoose(big, n)


def hyper_ratio(k: Real, big: Real, good: Real, n: int) -> Real:
    return mpfr((good - k) * (n - k)) / ((k + 1) * (big - good - n + k + 1))


def hyper_support(big: Real, good: Real, n: int) -> Pair:
    return max(0, n + good - big), min(n, good)


def hyper_tails(k: Real, *th: Real) -> Pair:
    lo, hi = hyper_support(*th)
    start, end, step = (k, lo, -1) if k * th[0] < th[1] * th[2] else (k + 1, hi, 1)
    small = sum_outward(
        exp(hyper_ln(start, *th)),
        lambda j: hyper_ratio(j, *th),
        start,
        end,
        step,
        mpfr(2) ** -prec(),
    )
    return mirror(step, small)


def beta_binomial_ratio(k: int, n: int, a: Real, b: Real) -> Real:
    return (n - k) * (k + a) / ((k + 1) * (n - k - 1 + b))


@lru_cache(maxsize=8)
def beta_binomial_sums(n: int, a: Real, b: Real, _bits: int) -> Pair:
    masses = [exp(lbeta(a, n + b) - lbeta(a, b))]
    for k in range(n):
        masses.append(masses[k] * beta_binomial_ratio(k, n, a, b))
    return list(accumulate(masses)), list(accumulate(reversed(masses)))


def beta_binomial_tails(k: int, n: int, a: Real, b: Real) -> Pair:
    below, above = beta_binomial_sums(n, a, b, prec())
    return below[k], above[n - k - 1]


def log_series_tails(k: int, p: Real) -> Pair:
    """The sum of p^j / j from k + 1 is the integral of t^k / (1 - t) up to p."""
    rate = -log(p)
    rest = march(lambda u: exp(-(k + 1) * u) / -expm1(-rate - u), min(rate, 1 / mpfr(k + 1), 1))
    upper = p ** (k + 1) * rest / -log1p(-p)
    return 1 - upper, upper


Family(
    "bernoulli",
    "p",
    one(0.5, 0.3, 0.9, 1e-3, 1e-9, 1e-20, 1e-200, 1 - 1e-6),
    lambda k, p: log(p) if k else log1p(-p),
    lambda k, p: (1 - p, p),
    lambda p: (0, 1),
    lambda k, p: p / (1 - p),
    lambda p: (p, p * (1 - p)),
)
Family(
    "binomial",
    "ip",
    [
        (10, 0.5),
        (100, 0.03),
        (1000, 0.7),
        (5000, 0.999),
        (1e6, 0.25),
        (1e9, 1e-9),
        (1e9, 0.4),
        (1e12, 1e-10),
    ],
    lambda k, n, p: lchoose(n, k) + k * log(p) + (n - k) * log1p(-p),
    lambda k, n, p: beta_tails(n - k, k + 1, 1 - p, p),
    lambda n, p: (0, n),
    lambda k, n, p: p * (n - k) / ((1 - p) * (k + 1)),
    lambda n, p: (n * p, n * p * (1 - p)),
)
Family(
    "geometric",
    "p",
    one(0.5, 0.2, 0.9, 0.01, 1e-4, 1e-7, 1e-12, 1 - 1e-6),
    lambda k, p: log(p) + k * log1p(-p),
    lambda k, p: hazard_tails(-(k + 1) * log1p(-p)),
    half,
    lambda k, p: 1 - p,
    lambda p: ((1 - p) / p, (1 - p) / p**2),
)
Family(
    "negative_binomial",
    "rp",
    [
        (5, 0.5),
        (2.5, 0.1),
        (0.3, 0.02),
        (1e-3, 0.01),
        (100, 0.9),
        (10, 1e-6),
        (1e6, 0.3),
        (1e6, 0.99999),
    ],
    lambda k, r, p: lgam(k + r) - lgam(r) - lgam(k + 1) + r * log(p) + k * log1p(-p),
    lambda k, r, p: beta_tails(r, k + 1, p, 1 - p),
    half,
    lambda k, r, p: (1 - p) * (k + r) / (k + 1),
    lambda r, p: (r * (1 - p) / p, r * (1 - p) / p**2),
)
Family(
    "poisson",
    "r",
    one(1, 4.5, 30, 1e-3, 1e-10, 800, 1e6, 1e9),
    lambda k, m: k * log(m) - m - lgam(k + 1),
    lambda k, m: gamma_tails(k + 1, m)[::-1],
    half,
    lambda k, m: m / (k + 1),
    lambda m: (m, m),
)
Family(
    "hypergeometric",
    "iii",
    [
        (52, 13, 5),
        (500, 50, 100),
        (100, 90, 60),
        (2e4, 300, 1500),
        (1e4, 5e3, 4e3),
        (1e6, 10, 1e5),
        (1e9, 4e8, 1e5),
        (1e12, 1e9, 1e4),
    ],
    hyper_ln,
    hyper_tails,
    hyper_support,
    hyper_ratio,
    lambda big, good, n: (n * good / big, n * good / big * (1 - good / big) * (1 - n / big)),
)
Family(
    "zipf",
    "ir",
    [
        (10, 1),
        (1000, 1.07),
        (100, 0.5),
        (5e4, 2),
        (1e6, 0.99),
        (1e9, 1.000001),
        (1e12, 1.5),
        (1e4, 20),
    ],
    lambda k, n, s: -s * log(k) - log(power_sum(1, n, s)),
    lambda k, n, s: (
        power_sum(1, k, s) / power_sum(1, n, s),
        power_sum(k + 1, n, s) / power_sum(1, n, s),
    ),
    lambda n, s: (1, n),
    None,
    lambda n, s: (1, 0),
)
Family(
    "beta_binomial",
    "irr",
    [
        (10, 2, 3),
        (100, 0.5, 0.5),
        (50, 1e-3, 2),
        (1000, 600, 400),
        (30, 1e8, 3e8),
        (2e4, 3, 0.2),
        (1e5, 40, 7),
        (3e4, 1.5, 900),
    ],
    lambda k, n, a, b: lchoose(n, k) + lbeta(k + a, n - k + b) - lbeta(a, b),
    beta_binomial_tails,
    lambda n, a, b: (0, n),
    beta_binomial_ratio,
    lambda n, a, b: (n * a / (a + b), 0),
)
Family(
    "zeta",
    "s",
    one(2, 1.5, 3.3, 1.05, 1.0001, 6, 25, 200),
    lambda k, s: -s * log(k) - log(power_sum(1, INF, s)),
    lambda k, s: (
        power_sum(1, k, s) / power_sum(1, INF, s),
        power_sum(k + 1, INF, s) / power_sum(1, INF, s),
    ),
    lambda s: (1, INF),
    None,
    lambda s: (1, 0),
)
Family(
    "log_series",
    "p",
    one(0.5, 0.2, 0.9, 1e-3, 1e-12, 0.99, 0.9999, 1 - 1e-9),
    lambda k, p: k * log(p) - log(-k * log1p(-p)),
    log_series_tails,
    lambda p: (1, INF),
    lambda k, p: p * k / (k + 1),
    lambda p: (1, 0),
)
