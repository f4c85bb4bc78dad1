"""Each continuous family's density, tails and support, and the parameters of its table."""

from .family import Family, half, line, one
from .integrals import bessel_k1, circle_tail, nig_tails, skew_tails
from .noncentral import chi_squared_ln, chi_squared_tails, f_ln, f_tails, t_ln, t_tails
from .precision import (
    INF,
    Pair,
    Real,
    atan2,
    erf,
    erfc,
    exp,
    gmpy2,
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
    lgam,
    ln_phi,
    mirror,
    normal_mass,
    phi,
    whole_mass,
)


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


def reduced(x: Real, m: Real, s: Real, xi: Real) -> Real:
    """The Gumbel or exponential variate behind an extreme-value one."""
    return log1p(max(xi * (x - m) / s, mpfr(-1))) / xi if xi else (x - m) / s


def pert_shapes(a: Real, c: Real, b: Real) -> Pair:
    return 1 + 4 * (c - a) / (b - a), 1 + 4 * (b - c) / (b - a)


def pert_ln(x: Real, a: Real, c: Real, b: Real) -> Real:
    p, q = pert_shapes(a, c, b)
    return (p - 1) * log(x - a) + (q - 1) * log(b - x) - 5 * log(b - a) - lbeta(p, q)


def nig_ln(x: Real, a: Real, b: Real) -> Real:
    q = sqrt(1 + x * x)
    return log(a / (pi() * q) * bessel_k1(a * q)) + sqrt(a * a - b * b) + b * x - a * q


LOC_SCALE = [(0, 1), (2.5, 0.3), (-7, 12), (1e6, 1), (0, 1e-8), (1e-3, 1e9), (-300, 0.01)]
SHAPE_SCALE = [(1, 1), (1.5, 2), (0.5, 10), (5, 1e4), (0.02, 1), (200, 3), (3.6, 1e-6)]
PEAKED = [
    (0, 0.5, 1),
    (-2, 1, 7),
    (0, 0, 1),
    (-1, 0, 0),
    (0, 1e-9, 1),
    (1e6, 1e6 + 1, 1e6 + 3),
    (-5, -4, 0),
    (0, 3e-8, 1e-7),
]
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
    SHAPE_SCALE,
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
    PEAKED,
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
    "chi",
    "r",
    one(1, 2, 3, 7.5, 0.3, 0.01, 1000, 1e7),
    lambda x, k: gamma_ln(x * x / 2, k / 2, mpfr(1)) + log(x),
    lambda x, k: gamma_tails(k / 2, x * x / 2),
    half,
)
Family(
    "levy",
    "er",
    LOC_SCALE,
    lambda x, m, s: ln_phi(sqrt(s / (x - m))) + log(s / (x - m) ** 3) / 2,
    lambda x, m, s: (erfc(sqrt(s / (x - m) / 2)), erf(sqrt(s / (x - m) / 2))),
    lambda m, s: (m, INF),
)
Family(
    "frechet",
    "rr",
    SHAPE_SCALE,
    lambda x, k, s: log(k / x) + k * log(s / x) - (s / x) ** k,
    lambda x, k, s: hazard_tails((s / x) ** k)[::-1],
    half,
)
Family(
    "log_logistic",
    "rr",
    SHAPE_SCALE,
    lambda x, k, s: log(k / x) + k * log(x / s) - 2 * log1p((x / s) ** k),
    lambda x, k, s: (1 / (1 + (s / x) ** k), 1 / (1 + (x / s) ** k)),
    half,
)
EXTREME = [
    (0, 1, 0),
    (0, 1, 0.2),
    (2.5, 0.3, -0.3),
    (-7, 12, 1.5),
    (0, 1, 1e-9),
    (0, 1e-8, -1e-12),
    (1e6, 1, 0.05),
    (0, 2, -2),
    (0, 1e9, 20),
]
Family(
    "gev",
    "rrr",
    EXTREME,
    lambda x, m, s, xi: -(1 + xi) * reduced(x, m, s, xi) - exp(-reduced(x, m, s, xi)) - log(s),
    lambda x, m, s, xi: hazard_tails(exp(-reduced(x, m, s, xi)))[::-1],
    lambda m, s, xi: (m - s / xi if xi > 0 else -INF, m - s / xi if xi < 0 else INF),
)
Family(
    "generalized_pareto",
    "err",
    EXTREME,
    lambda x, m, s, xi: -(1 + xi) * reduced(x, m, s, xi) - log(s),
    lambda x, m, s, xi: hazard_tails(reduced(x, m, s, xi)),
    lambda m, s, xi: (m, m - s / xi if xi < 0 else INF),
)
Family(
    "pert",
    "eee",
    PEAKED,
    pert_ln,
    lambda x, a, c, b: beta_tails(*pert_shapes(a, c, b), (x - a) / (b - a), (b - x) / (b - a)),
    lambda a, c, b: (a, b),
)
Family(
    "skew_normal",
    "rrr",
    [
        (0, 1, 1.5),
        (2.5, 0.3, -4),
        (-7, 12, 0.2),
        (0, 1, 30),
        (0, 1e-8, 1e-6),
        (1e6, 1, -2),
        (0, 1, 1e5),
        (0, 1, -300),
    ],
    lambda x, m, s, a: ln_phi((x - m) / s) + log(2 * phi(a * (x - m) / s) / s),
    lambda x, m, s, a: skew_tails((x - m) / s, a),
    line,
)
Family(
    "von_mises",
    "rr",
    [(0, 1), (1, 4), (-2, 0.3), (0, 1e-6), (0.5, 19), (0, 60), (3, 700), (0, 1e8)],
    lambda x, m, k: -2 * k * gmpy2.sin((x - m) / 2) ** 2 - log(2 * circle_tail(mpfr(0), k)),
    lambda x, m, k: mirror(x - m, circle_tail(abs(x - m), k) / (2 * circle_tail(mpfr(0), k))),
    lambda m, k: (m - pi(), m + pi()),
)
Family(
    "normal_inverse_gaussian",
    "ee",
    [(1, 0), (2, 1), (0.3, -0.2), (50, 10), (1e-4, 5e-5), (5, -4.999), (1e6, 2e5), (300, 299)],
    nig_ln,
    nig_tails,
    line,
)
Family(
    "noncentral_chi_squared",
    "rr",
    [(3, 2), (1, 10), (0.5, 0.3), (2, 1e-6), (40, 100), (0.02, 5), (1e4, 30), (5, 3e3)],
    chi_squared_ln,
    chi_squared_tails,
    half,
)
Family(
    "noncentral_t",
    "rr",
    [(5, 1), (1, -2), (30, 3.5), (0.3, 0.5), (2.5, 1e-6), (10, 25), (1e4, -6), (200, 40)],
    t_ln,
    t_tails,
    line,
)
Family(
    "noncentral_f",
    "rrr",
    [
        (5, 12, 3),
        (1, 1, 0.5),
        (2, 100, 20),
        (30, 3, 1e-6),
        (0.2, 0.5, 4),
        (3, 1e5, 10),
        (1e3, 10, 200),
        (4, 50, 2e3),
    ],
    f_ln,
    f_tails,
    half,
)
