"""Each family's density, tails and support, and the parameters of its table."""

from collections.abc import Callable, Sequence
from typing import Any

from .precision import (
    INF,
    Pair,
    Parameters,
    Real,
    atan2,
    exp,
    log,
    log1p,
    mpfr,
    pi,
    prec,
    sqrt,
)
from .special import (
    beta_tails,
    gamma_tails,
    hazard_tails,
    lbeta,
    lchoose,
    lgam,
    ln_phi,
    mirror,
    normal_mass,
    phi,
    power_sum,
    sum_outward,
    whole_mass,
)

FAMILIES: dict[str, "Family"] = {}


def absent(*_: object) -> Real:
    raise TypeError("this family has no such function")


class Family:
    """kinds, one letter a parameter: r real, p probability, i integer, e end of the support."""

    def __init__(
        self,
        name: str,
        kinds: str,
        sets: Sequence[Sequence[float]],
        ln_pdf: Callable[..., Real],
        tails: Callable[..., Pair],
        support: Callable[..., Pair],
        ratio: Callable[..., Any] | None = None,
        moments: Callable[..., Any] | None = None,
    ) -> None:
        self.name, self.kinds, self.sets = name, kinds, sets
        self.ln_pdf, self.tails, self.support = ln_pdf, tails, support
        self.ratio, self.moments = ratio or absent, moments or absent
        self.discrete = moments is not None
        FAMILIES[name] = self

    def exact(self, params: Sequence[float]) -> Parameters:
        return tuple(int(v) if k == "i" else mpfr(float(v)) for k, v in zip(self.kinds, params))

    def tail(self, x: Real, th: Parameters, side: int) -> Real:
        if self.discrete:
            lo, hi = self.support(*th)
            if x < lo or x >= hi:
                return mpfr((x >= hi) != bool(side))
        return self.tails(x, *th)[side]


def line(*_: object) -> Pair:
    return -INF, INF


def half(*_: object) -> Pair:
    return 0, INF


def one(*values: float) -> list[tuple[float]]:
    return [(v,) for v in values]


def triangular_tails(x: Real, a: Real, c: Real, b: Real) -> Pair:
    if x < c:
        return (x - a) ** 2 / ((b - a) * (c - a)), (
            (b - c) + (c - x) * ((c - a) + (x - a)) / (c - a)
        ) / (b - a)
    return ((c - a) + (x - c) * ((b - c) + (b - x)) / (b - c)) / (b - a), (b - x) ** 2 / (
        (b - a) * (b - c)
    )


def wald_tails(x: Real, m: Real, lam: Real) -> Pair:
    r = sqrt(lam / x)
    extra = exp(2 * lam / m) * phi(-r * (x / m + 1))
    return phi(r * (x / m - 1)) + extra, phi(-r * (x / m - 1)) - extra


def gamma_ln(x: Real, a: Real, r: Real) -> Real:
    return a * log(r) + (a - 1) * log(x) - r * x - lgam(a)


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


LOC_SCALE = [(0, 1), (2.5, 0.3), (-7, 12), (1e6, 1), (0, 1e-8), (1e-3, 1e9), (-300, 0.01)]
Family(
    "uniform",
    "ee",
    [(0, 1), (-1, 1), (2.5, 7.25), (-3, 0), (0, 1e-12), (1e9, 1e9 + 1), (-1e300, 1e300), (0, 1e6)],
    lambda x, a, b: -log(b - a),
    lambda x, a, b: ((x - a) / (b - a), (b - x) / (b - a)),
    lambda a, b: (a, b),
)
Family(
    "normal",
    "rr",
    LOC_SCALE,
    lambda x, m, s: ln_phi((x - m) / s) - log(s),
    lambda x, m, s: (phi((x - m) / s), phi((m - x) / s)),
    line,
)
Family(
    "lognormal",
    "rr",
    [(0, 1), (1.5, 0.25), (-3, 2), (0, 1e-4), (10, 10), (200, 0.5), (-20, 3)],
    lambda x, m, s: ln_phi((log(x) - m) / s) - log(s * x),
    lambda x, m, s: (phi((log(x) - m) / s), phi((m - log(x)) / s)),
    half,
)
Family(
    "exponential",
    "r",
    one(1, 0.37, 25, 1e-9, 1e9, 1e-150, 1e150),
    lambda x, r: log(r) - r * x,
    lambda x, r: hazard_tails(r * x),
    half,
)
Family(
    "laplace",
    "rr",
    LOC_SCALE,
    lambda x, m, s: -abs(x - m) / s - log(2 * s),
    lambda x, m, s: mirror(x - m, exp(-abs(x - m) / s) / 2),
    line,
)
Family(
    "cauchy",
    "rr",
    LOC_SCALE,
    lambda x, m, s: -log(pi() * s) - log1p(((x - m) / s) ** 2),
    lambda x, m, s: (atan2(s, m - x) / pi(), atan2(s, x - m) / pi()),
    line,
)
Family(
    "rayleigh",
    "r",
    one(1, 0.37, 25, 1e-9, 1e9, 1e-100, 1e100),
    lambda x, s: log(x / (s * s)) - (x / s) ** 2 / 2,
    lambda x, s: hazard_tails((x / s) ** 2 / 2),
    half,
)
Family(
    "pareto",
    "er",
    [(1, 1), (1, 1.16), (2.5, 3), (1e-6, 0.5), (1e6, 50), (1, 0.01), (3, 1e4)],
    lambda x, m, a: log(a / x) - a * log(x / m),
    lambda x, m, a: hazard_tails(a * log(x / m)),
    lambda m, a: (m, INF),
)
Family(
    "weibull",
    "rr",
    [(1, 1), (1.5, 2), (0.5, 10), (5, 1e4), (0.02, 1), (200, 3), (3.6, 1e-6)],
    lambda x, k, s: log(k / x) + k * log(x / s) - (x / s) ** k,
    lambda x, k, s: hazard_tails((x / s) ** k),
    half,
)
Family(
    "gumbel",
    "rr",
    LOC_SCALE,
    lambda x, m, s: (m - x) / s - exp((m - x) / s) - log(s),
    lambda x, m, s: hazard_tails(exp((m - x) / s))[::-1],
    line,
)
Family(
    "logistic",
    "rr",
    LOC_SCALE,
    lambda x, m, s: -abs(x - m) / s - 2 * log1p(exp(-abs(x - m) / s)) - log(s),
    lambda x, m, s: (1 / (1 + exp((m - x) / s)), 1 / (1 + exp((x - m) / s))),
    line,
)
Family(
    "triangular",
    "eee",
    [
        (0, 0.5, 1),
        (-2, 1, 7),
        (0, 0, 1),
        (-1, 0, 0),
        (0, 1e-9, 1),
        (1e6, 1e6 + 1, 1e6 + 3),
        (-5, -4, 0),
        (0, 3e-8, 1e-7),
    ],
    lambda x, a, c, b: log(2 / (b - a) * ((x - a) / (c - a) if x < c else (b - x) / (b - c))),
    triangular_tails,
    lambda a, c, b: (a, b),
)
Family(
    "gamma",
    "rr",
    [(1, 1), (2.5, 0.5), (0.5, 3), (30, 1e-3), (1e-3, 1e-3), (0.05, 1), (1e3, 1e3), (1e6, 2)],
    gamma_ln,
    lambda x, a, r: gamma_tails(a, r * x),
    half,
)
Family(
    "inverse_gamma",
    "rr",
    [(1, 1), (3, 2), (0.5, 0.1), (30, 1e3), (1e-3, 1e-3), (0.05, 1), (1e3, 1e3), (1e6, 2)],
    lambda x, a, s: gamma_ln(1 / x, a, s) - 2 * log(x),
    lambda x, a, s: gamma_tails(a, s / x)[::-1],
    half,
)
Family(
    "chi_squared",
    "r",
    one(1, 2, 5, 37, 0.01, 1000, 1e5, 1e7),
    lambda x, k: gamma_ln(x, k / 2, mpfr(0.5)),
    lambda x, k: gamma_tails(k / 2, x / 2),
    half,
)
Family(
    "beta",
    "rr",
    [(2, 5), (0.5, 0.5), (200, 2), (1e-3, 1e-3), (0.05, 40), (3, 1e6), (1e3, 3e3), (1e6, 1e6)],
    lambda x, a, b: (a - 1) * log(x) + (b - 1) * log1p(-x) - lbeta(a, b),
    lambda x, a, b: beta_tails(a, b, x, 1 - x),
    lambda a, b: (0, 1),
)
Family(
    "student_t",
    "r",
    one(1, 2, 4.5, 30, 0.5, 0.05, 1e3, 1e7),
    lambda x, v: -(v + 1) / 2 * log1p(x * x / v) - log(v) / 2 - lbeta(v / 2, mpfr(0.5)),
    lambda x, v: mirror(x, beta_tails(v / 2, 0.5, v / (v + x * x), x * x / (v + x * x))[0] / 2),
    line,
)
Family(
    "fisher_f",
    "rr",
    [(1, 1), (5, 12), (2, 100), (30, 3), (0.2, 0.5), (3, 1e6), (1e4, 10), (1e5, 1e5)],
    lambda x, a, b: (
        a / 2 * log(a * x / b) - (a + b) / 2 * log1p(a * x / b) - log(x) - lbeta(a / 2, b / 2)
    ),
    lambda x, a, b: beta_tails(a / 2, b / 2, a * x / (a * x + b), b / (a * x + b)),
    half,
)
Family(
    "inverse_gaussian",
    "rr",
    [(1, 1), (2, 7), (0.3, 0.05), (1, 1e3), (1, 1e6), (1, 1e-4), (1e6, 1), (1e-4, 2e-3)],
    lambda x, m, lam: log(lam / x**3) / 2 + ln_phi(sqrt(lam / x) * (x / m - 1)),
    wald_tails,
    half,
)
Family(
    "truncated_normal",
    "rree",
    [
        (0, 1, -1, 2),
        (1, 2, 0, INF),
        (0, 1, 10, INF),
        (0, 1, 40, INF),
        (0, 1, -INF, -25),
        (0, 1, 30, 30.001),
        (5, 0.1, 0, 1),
        (0, 1, -1e-6, 2e-6),
        (0, 1, -100.01, -100),
    ],
    lambda x, m, s, a, b: ln_phi((x - m) / s) - log(s * whole_mass(m, s, a, b, prec())),
    lambda x, m, s, a, b: (
        normal_mass(m, s, a, x) / whole_mass(m, s, a, b, prec()),
        normal_mass(m, s, x, b) / whole_mass(m, s, a, b, prec()),
    ),
    lambda m, s, a, b: (a, b),
)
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
