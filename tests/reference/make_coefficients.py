#!/usr/bin/env python3
"""Print buffon-dist's `special/coefficients.rs`. Needs gmpy2 and mpmath."""

from collections.abc import Callable

from tables.precision import Real, mpmath

mp = mpmath.mp
mp.dps = 60
NODES, ROUNDS = 120, 14


def value(coefficients: list[Real], x: Real) -> Real:
    return sum(c * x**power for power, c in enumerate(coefficients))


def fit(f: Callable[[Real], Real], first: Real, end: Real, top: int, bottom: int) -> list[Real]:
    """A rational function on [0, end] that is `first` at 0, and its largest relative error.

    Each round is a linear least-squares problem, weighted by the last denominator (Sanathanan and
    Koerner 1963) and by the last errors (Lawson 1961).
    """
    xs = [end * mp.sin(mp.pi * (i + 0.5) / (2 * NODES)) ** 2 for i in range(NODES)]
    ys = [f(x) for x in xs]
    weights, q = [mp.one] * NODES, [mp.one]
    for done in range(ROUNDS):
        scales = [mp.sqrt(w) / (y * value(q, x)) for w, x, y in zip(weights, xs, ys)]
        rows = [
            [s * x**k for k in range(1, top + 1)] + [-s * y * x**k for k in range(1, bottom + 1)]
            for s, x, y in zip(scales, xs, ys)
        ]
        sides = [s * (y - first) for s, y in zip(scales, ys)]
        solved = list(mp.qr_solve(mp.matrix(rows), mp.matrix(sides))[0])
        p, q = [first, *solved[:top]], [mp.one, *solved[top:]]
        errors = [abs(value(p, x) / value(q, x) / y - 1) for x, y in zip(xs, ys)]
        if done > 3:
            weights = [w * e / max(errors) for w, e in zip(weights, errors)]
    return [p, q, max(errors)]


def listed(numbers: list[Real]) -> str:
    return "[" + ", ".join(repr(float(number)) for number in numbers) + "]"


def rational(name: str, what: str, fitted: list[Real]) -> None:
    p, q, error = fitted
    print(f"\n/// {what}, to {float(error):.0e}.")
    print(f"pub(super) const {name}: Rational<{len(p)}, {len(q)}> =")
    print(f"Rational({listed(p)}, {listed(q)});")


def normal_quantile(t: Real) -> Real:
    ln_p = -((t + mp.sqrt(mp.ln2)) ** 2)
    return mp.sqrt(2) * mp.erfinv(1 - 2 * mp.exp(ln_p)) / (-ln_p - mp.ln2)


def stirling(t: Real) -> Real:
    x = 1 / t
    return x * (mp.loggamma(x) - (x - 0.5) * mp.log(x) + x - mp.log(2 * mp.pi) / 2)


def temme(count: int) -> list[Real]:
    """With m = λ - 1, m m' = η (1 + m) gives the series of m, and a division that of η / m."""
    m = [mp.zero, mp.one]
    for n in range(2, count + 2):
        m.append(m[n - 1] / (n + 1) - sum(m[k] * m[n + 1 - k] for k in range(2, n)) / 2)
    d = [mp.one]
    for n in range(1, count + 1):
        d.append(-sum(m[k + 1] * d[n - k] for k in range(1, n + 1)))
    return d[1:]


def main() -> None:
    print("//! Written by `tests/reference/make_coefficients.py`, lowest power first. The errors")
    print("//! are relative, before rounding.\n\nuse super::polynomial::Rational;")
    rational(
        "NORMAL_TAIL",
        "P(Z > z) exp(z² / 2) for z from 0 to 9",
        fit(lambda z: mp.ncdf(-z) * mp.exp(z * z / 2), mp.one / 2, 9, 8, 9),
    )
    rational(
        "NORMAL_QUANTILE",
        "z / -ln 2p in √(-ln p) - √(ln 2), where p = P(Z > z) is from 1e-18 to 1/2",
        fit(normal_quantile, mp.sqrt(mp.pi / 2), 5.61, 9, 9),
    )
    rational(
        "ARCTANGENT",
        "atan(x) / x in x², for x up to 1",
        fit(lambda y: mp.atan(mp.sqrt(y)) / mp.sqrt(y), mp.one, 1, 6, 6),
    )
    rational(
        "STIRLING_ERROR",
        "x times the error of Stirling's formula, in 1 / x, for x from 1",
        fit(stirling, mp.one / 12, 1, 8, 8),
    )
    rational(
        "BESSEL_K1",
        "K₁(x) eˣ √x in 1 / x, for x from 1",
        fit(
            lambda t: mp.besselk(1, 1 / t) * mp.exp(1 / t) / mp.sqrt(t), mp.sqrt(mp.pi / 2), 1, 8, 8
        ),
    )
    print("\n/// The series of 1 / (λ - 1) - 1 / η in η, where η² / 2 = λ - 1 - ln λ.")
    print(f"pub(super) const TEMME: [f64; 28] = {listed(temme(28))};")


if __name__ == "__main__":
    main()
