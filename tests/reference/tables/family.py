"""What the tables need to know of a family."""

from collections.abc import Callable, Sequence
from typing import Any

from .precision import (
    INF,
    Pair,
    Parameters,
    Real,
    mpfr,
)

FAMILIES: dict[str, "Family"] = {}


def absent(*_: object) -> Real:
    raise TypeError("this family has no such function")


class Family:
    """kinds, one letter a parameter: r real, p probability, s above 1, i integer, and e for
    those that must keep their order, as the ends of a support do."""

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
