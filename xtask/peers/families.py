"""NumPy's samplers, with each of its generators."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

from sampler_race import LENGTHS, Way, serve

CALLS: dict[str, tuple[str, tuple[float, ...]]] = {
    "uniform": ("random", ()),
    "normal": ("standard_normal", ()),
    "exponential": ("standard_exponential", ()),
    "lognormal": ("lognormal", (0.0, 1.0)),
    "gamma 2.5": ("standard_gamma", (2.5,)),
    "gamma 0.5": ("standard_gamma", (0.5,)),
    "beta 2 4": ("beta", (2.0, 4.0)),
    "t 5": ("standard_t", (5.0,)),
    "Cauchy": ("standard_cauchy", ()),
    "Weibull 1.5": ("weibull", (1.5,)),
    "zeta 2.5": ("zipf", (2.5,)),
    "Poisson 4": ("poisson", (4.0,)),
    "Poisson 1000": ("poisson", (1000.0,)),
    "binomial 10 0.25": ("binomial", (10, 0.25)),
    "binomial 1000 0.3": ("binomial", (1000, 0.3)),
}
GENERATORS = ("PCG64", "PCG64DXSM", "SFC64", "Philox", "MT19937")
# These can write into an array that exists, as `fill` does.
IN_PLACE = ("random", "standard_normal", "standard_exponential", "standard_gamma")


def generators() -> dict[str, Any]:
    random = import_module("numpy.random")
    return {name: random.Generator(getattr(random, name)(1)) for name in GENERATORS}


def in_place(draw: Callable[..., object]) -> Callable[[int], object]:
    arrays = {length: import_module("numpy").empty(length) for length in LENGTHS}
    return lambda length: draw(out=arrays[length])


def ways(family: str) -> Iterator[Way]:
    """Every way in which NumPy draws from the family."""
    for label, generator in generators().items():
        if family == "categorical of 1000":
            weights = 1.0 + import_module("numpy").arange(1000) * 7919 % 1000
            yield label, partial(generator.choice, 1000, p=weights / weights.sum())
            continue
        name, parameters = CALLS[family]
        draw = partial(getattr(generator, name), *parameters)
        yield label, in_place(draw) if name in IN_PLACE else draw


if __name__ == "__main__":
    serve("numpy", ways)
