"""Choosing the rows of a family's table, computing them, and writing them."""

import csv
import math
import os
import random
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from .family import (
    Family,
)
from .precision import (
    HIGH,
    HUGE,
    INF,
    LOW,
    MAX_COND,
    TINY,
    Pair,
    Parameters,
    Real,
    Skip,
    agree,
    bits,
    exp,
    gmpy2,
    log,
    mpfr,
    time_limit,
)
from .quantiles import chart, invert, small_side


def sensitivity(
    fam: Family,
    f: Callable[[Real, Parameters], Real],
    x: Real,
    th: Parameters,
    base: Real,
    with_x: bool,
) -> Real:
    """Sum of |arg * df/darg| over the real parameters and, if asked, x."""
    h = mpfr(2) ** -120
    total = abs(f(x * (1 + h), th) - base) if with_x else 0
    for i, v in enumerate(th):
        if fam.kinds[i] != "i" and gmpy2.is_finite(v) and v != 0:
            total += abs(f(x, th[:i] + (v * (1 + h),) + th[i + 1 :]) - base)
    return total / h


def ln_density_from_tail(fam: Family, x: Real, th: Parameters) -> Real:
    if fam.discrete and fam.ln_pdf(x, *th) < -1e8:  # too small even for MPFR: step from a neighbour
        if x == fam.support(*th)[0]:
            return fam.ln_pdf(x + 1, *th) - log(fam.ratio(x, *th))
        return fam.ln_pdf(x - 1, *th) + log(fam.ratio(x - 1, *th))
    side = int(fam.tail(x, th, 0) > 0.5)
    if fam.discrete:
        return log(abs(fam.tail(x, th, side) - fam.tail(x - 1, th, side)))
    h = abs(x) * mpfr(2) ** -150 if x else mpfr(2) ** -200
    return log(abs(fam.tail(x + h, th, side) - fam.tail(x, th, side)) / h)


def evaluate(fam: Family, th: Parameters, function: str, arg: Real) -> Pair:
    """(expected, cond) of one row."""
    side = int(function in ("sf", "isf"))
    if function in ("quantile", "isf"):
        x = invert(fam, th, arg, side)
        if fam.discrete:
            with bits(HIGH):
                before, after = (fam.tail(k, th, side) - arg for k in (x - 1, x))
            if min(abs(before), abs(after)) < 1e-9 * arg:
                raise Skip("near a jump")
            if (before > 0) == (after > 0):
                raise Skip("PRECISIONS DISAGREE")
            return x, 0
        p, side = small_side(arg, side)
        found = []
        for n in (LOW, HIGH):
            with bits(n):
                x -= (1 - 2 * side) * (fam.tail(x, th, side) - p) / exp(fam.ln_pdf(x, *th))
                found.append(x)
        agree(found[0], found[1], 1e-40, "PRECISIONS DISAGREE")
        x = +x
        tail = partial(fam.tail, side=side)
        cond = (arg + sensitivity(fam, tail, x, th, tail(x, th), False)) / (
            exp(fam.ln_pdf(x, *th)) * abs(x)
        )
        return found[1], cond
    x = int(arg) if fam.discrete else mpfr(arg)
    is_log = function.startswith("ln_")

    def f(x: Real, th: Parameters) -> Real:
        return fam.ln_pdf(x, *th) if is_log else fam.tail(x, th, side)

    low = f(x, th)
    if not is_log and low < TINY:
        raise Skip("out of range")
    with bits(HIGH):
        high = f(x, th)
        if is_log:
            agree(ln_density_from_tail(fam, x, th), high, 1e-22, "DENSITY DISAGREES", 1)
    agree(low, high, 1e-40, "PRECISIONS DISAGREE", int(is_log))
    return high, sensitivity(fam, f, x, th, low, not fam.discrete) / max(abs(low), int(is_log))


def jitter(fam: Family, params: Sequence[float], rng: random.Random) -> list[float]:
    def factor() -> float:
        return math.exp(rng.uniform(-0.25, 0.25))

    out, common = [], factor()
    for kind, v in zip(fam.kinds, params):
        if kind == "p":
            odds = v / (1 - v) * factor()
            out.append(odds / (1 + odds))
        elif kind == "s":
            out.append(1 + (v - 1) * factor())
        elif kind == "i":
            out.append(max(1, round(v * factor())))
        else:
            out.append(v * (common if kind == "e" else factor()))
    if fam.name == "hypergeometric":
        out[1:] = [min(v, out[0] - 2) for v in out[1:]]
    return out


def levels(i: int, rng: random.Random | None) -> list[float]:
    """Tail probabilities for parameter set i: five going inwards, then two past the median."""
    ps = [
        1e-300,
        (1e-100, 1e-30, 1e-60, 1e-17)[i % 4],
        (1e-9, 1e-12, 1e-6)[i % 3],
        (0.001, 0.025, 1e-4)[i % 3],
        (0.2, 0.45, 0.1, 0.499)[i % 4],
        (0.6, 0.75, 0.52)[i % 3],
        (0.975, 0.999)[i % 2],
    ]
    if rng:
        ps = [p ** rng.uniform(0.85, 1.0) for p in ps]
    return ps


def point(fam: Family, th: Parameters, p: Real, side: int, rank: int) -> tuple[float | None, float]:
    """(p, x) near the level asked for. Where that quantile is no f64, move p inwards; where
    none on this side is, take an x spaced out along the usable range and give no p."""
    while True:
        try:
            with time_limit():
                x = invert(fam, th, p, side)
            return p, float(x)
        except Skip as why:
            if str(why) != "out of range":
                raise
        if p > 1e-3 or rank > 1:
            break
        p = float(f"{p**0.6:.3g}")
    if fam.discrete:
        raise Skip("out of range")
    to_x, a, b = chart(fam, th)
    lower = fam.tail(to_x(a)[0], th, 0) > (1 - p if side else p)
    return None, float(to_x((a if lower else b) * 0.6 ** (rank + 0.3 + 0.1 * side))[0])


def write_family(fam: Family, out_dir: str, seed: int) -> bool:
    rng = None if seed == 1 else random.Random(f"{fam.name} {seed}")
    rows: list[list[object]] = []
    skipped: Counter[str] = Counter()
    for i, listed in enumerate(fam.sets):
        params = [float(v) for v in (jitter(fam, listed, rng) if rng else listed)]
        th = fam.exact(params)
        wanted: list[tuple[str, float]] = []
        lo, hi = fam.support(*th)
        for side in (0, 1):
            for rank, level in enumerate(levels(i + side, rng)):
                try:
                    p, x = point(fam, th, level, side, rank)
                except Skip as why:
                    skipped[str(why)] += 1
                    continue
                if p is not None:
                    wanted.append((("quantile", "isf")[side], p))
                if fam.discrete and side and x > lo and rank < 5:
                    x -= 1  # the last point whose upper tail is still above the level
                if fam.discrete or lo < x < hi:
                    wanted.append((("cdf", "sf")[side], x))
                    if rank in (0, 2, 4) or (rank == 1 and side):
                        wanted.append(("ln_pmf" if fam.discrete else "ln_pdf", x))
        if fam.discrete:
            wanted += [("ln_pmf", float(k)) for k in (lo, hi) if k < INF]
        for function, arg in sorted(set(wanted)):
            try:
                with time_limit():
                    value, cond = evaluate(fam, th, function, arg)
                whole = isinstance(value, int)
                if not (
                    whole or TINY <= abs(value) <= HUGE or (value == 0 and function[:3] == "ln_")
                ):
                    raise Skip("out of range")
                if not cond <= MAX_COND:
                    raise Skip("ill-conditioned")
            except Skip as why:
                skipped[str(why)] += 1
                continue
            rows.append(
                [
                    function,
                    " ".join(map(repr, params)),
                    repr(arg),
                    value if whole else twenty_digits(value),
                    f"{float(cond):.3g}",
                ]
            )
    with open(os.path.join(out_dir, fam.name + ".csv"), "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(
            [["function", "params", "x", "expected", "cond"], *rows]
        )
    print(fam.name, len(rows), "rows; left out:", dict(skipped), flush=True)
    return not any(reason.isupper() for reason in skipped)


def twenty_digits(value: Real) -> str:
    if value == 0:
        return "0.0"
    digits, power, _ = abs(value).digits(10, 20)
    return f"{'-' * (value < 0)}{digits[0]}.{digits[1:]}e{power - 1}"
