"""Re-deriving a table by quadrature of the density, or by summing the masses."""

import csv
import itertools
import os
from collections import Counter

from .family import (
    FAMILIES,
    Family,
)
from .integrals import gauss_nodes
from .precision import (
    HIGH,
    INF,
    Parameters,
    Real,
    Skip,
    agree,
    bits,
    exp,
    gmpy2,
    log,
    mpfr,
    mpmath,
    time_limit,
)
from .quantiles import chart, small_side
from .rows import (
    ln_density_from_tail,
)
from .special import (
    sum_outward,
)


def integrate_tail(fam: Family, x: Real, th: Parameters, side: int) -> Real:
    if (
        fam.name == "triangular"
    ):  # Gauss rules can miss the kink; midpoints of the straight pieces are exact
        a, b = (x, th[2]) if side else (th[0], x)
        cuts = [a, th[1], b] if a < th[1] < b else [a, b]
        return sum((v - u) * exp(fam.ln_pdf((u + v) / 2, *th)) for u, v in itertools.pairwise(cuts))
    if fam.name == "beta" and side:
        with bits(1400):
            x, th, side = 1 - x, th[::-1], 0
    to_x = chart(fam, th)[0]
    lo, hi = map(mpfr, fam.support(*th))
    if lo == -INF and hi == INF:
        t = gmpy2.asinh((x - to_x(mpfr(0))[0]) / to_x(mpfr(0))[1])
    else:
        t = (log(x - lo) if lo > -INF else 0) - (log(hi - x) if hi < INF else 0)

    def g(t: Real) -> Real:
        x, dx = to_x(t)
        return exp(fam.ln_pdf(x, *th)) * dx if lo < x < hi else mpfr(0)

    def panel(a: Real, b: Real) -> Real:
        mid, radius = (a + b) / 2, (b - a) / 2
        return abs(radius) * sum(w * g(mid + radius * u) for u, w in gauss_nodes(3))

    def refine(a: Real, b: Real, whole: Real, eps: Real) -> Real:
        mid = (a + b) / 2
        left, right = panel(a, mid), panel(mid, b)
        if abs(left + right - whole) <= eps:
            return left + right
        return refine(a, mid, left, eps) + refine(mid, b, right, eps)

    width = mpfr(4 if side else -4)
    while not abs(log(g(t + width) / g(t))) < 16:
        width /= 2
    total = mpfr(0)
    while True:
        rough = panel(t, t + width)
        # The nodes of a wide panel can all lie past a steep fall, so look at its start too.
        if max(rough, g(t) * abs(width)) < total * 1e-24:
            return total
        total += refine(t, t + width, rough, (total + rough) * 1e-23)
        t, width = t + width, width * 2


def second_tail(fam: Family, x: Real, th: Parameters, side: int) -> Real:
    if not fam.discrete:
        small = int(fam.tail(x, th, 0) > 0.5)
        value = integrate_tail(fam, x, th, small)
        return value if small == side else 1 - value
    lo, hi = fam.support(*th)
    if x < lo or x >= hi:
        return mpfr((x >= hi) != bool(side))
    is_power_law = fam.name in ("zipf", "zeta")
    if fam.name == "log_series" and th[0] > 0.999:
        with mpmath.workdps(40):
            p = mpmath.mpf(float(th[0]))
            upper = p ** (x + 1) * mpmath.lerchphi(p, 1, x + 1).real / -mpmath.log1p(-p)
            return mpfr(str(upper if side else 1 - upper))
    if (
        is_power_law
        or fam.name == "geometric"
        or (fam.name == "negative_binomial" and th[1] < 1e-4)
    ):
        with mpmath.workdps(90 if not is_power_law else 360 if th[-1] > 5 else 50):
            v = mpmath.mpf(float(th[-1]))
            if is_power_law:

                def rest(k: int) -> Real:
                    if k == INF:
                        return 0
                    return -mpmath.digamma(k) if v == 1 else mpmath.zeta(v, k)

                a, b = (x + 1, hi + 1) if side else (1, x + 1)
                value = (rest(a) - rest(b)) / (rest(1) - rest(hi + 1))
            elif fam.name == "geometric":
                value = (1 - v) ** (x + 1) if side else 1 - (1 - v) ** (x + 1)
            else:  # too many terms to add up: integrate the matching beta density
                return second_tail(FAMILIES["beta"], th[1], (th[0], mpfr(x + 1)), side)
            return mpfr(str(value))
    if (
        fam.name == "hypergeometric"
    ):  # the tables add up the short side; this adds up the side asked for
        small = side
    else:
        small = int(fam.tail(x, th, 0) > 0.5)
    start, end, step = (x + 1, hi, 1) if small else (x, lo, -1)
    value = sum_outward(
        exp(fam.ln_pdf(start, *th)), lambda j: fam.ratio(j, *th), start, end, step, mpfr(1e-27)
    )
    return value if small == side else 1 - value


def verify_family(fam: Family, directory: str) -> bool:
    tally: Counter[str] = Counter()
    with open(os.path.join(directory, fam.name + ".csv")) as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        function, th = row["function"], fam.exact([float(v) for v in row["params"].split()])
        arg, want, side = float(row["x"]), mpfr(row["expected"]), int(function in ("sf", "isf"))
        x = int(arg) if fam.discrete else mpfr(arg)
        try:
            with time_limit():
                if function.startswith("ln_"):
                    with bits(HIGH):
                        agree(ln_density_from_tail(fam, x, th), want, 1e-18, "WRONG", 1)
                elif function in ("cdf", "sf"):
                    agree(second_tail(fam, x, th, side), want, 1e-18, "WRONG")
                elif fam.discrete:
                    k = int(want)
                    after = second_tail(fam, k, th, side)
                    mass = exp(fam.ln_pdf(k, *th))
                    before = (
                        (0 if side == 0 else 1)
                        if k == fam.support(*th)[0]
                        else after + (mass if side else -mass)
                    )
                    if not (after < arg < before if side else before < arg < after):
                        raise Skip("WRONG")
                else:
                    p, side = small_side(arg, side)
                    shift = (second_tail(fam, want, th, side) - p) / exp(fam.ln_pdf(want, *th))
                    agree(want + shift, want, 1e-18, "WRONG")
            tally["confirmed"] += 1
        except Skip as why:
            tally[str(why)] += 1
            print("  ", why, *row.values())
    print(fam.name, dict(tally), flush=True)
    return set(tally) == {"confirmed"}
