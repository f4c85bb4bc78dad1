"""NumPy's and MKL's samplers, with each of their generators and methods."""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from typing import Any

from sampler_race import Way, serve

CALLS: dict[str, tuple[str, tuple[float, ...]]] = {
    "uniform": ("uniform", (0.0, 1.0)),
    "normal": ("standard_normal", ()),
    "exponential": ("standard_exponential", ()),
    "lognormal": ("lognormal", (0.0, 1.0)),
    "gamma 2.5": ("standard_gamma", (2.5,)),
    "gamma 0.5": ("standard_gamma", (0.5,)),
    "beta 2 4": ("beta", (2.0, 4.0)),
    "t 5": ("standard_t", (5.0,)),
    "Cauchy": ("standard_cauchy", ()),
    "Weibull 1.5": ("weibull", (1.5,)),
    "Poisson 4": ("poisson", (4.0,)),
    "Poisson 1000": ("poisson", (1000.0,)),
    "binomial 10 0.25": ("binomial", (10, 0.25)),
    "binomial 1000 0.3": ("binomial", (1000, 0.3)),
}
NUMPY_GENERATORS = ("PCG64", "PCG64DXSM", "SFC64", "Philox", "MT19937")
# Wichmann-Hill is left out: mkl_random 1.5 crashes on long draws from it.
MKL_GENERATORS = (
    "MT19937",
    "SFMT19937",
    "MT2203",
    "R250",
    "MCG31",
    "MCG59",
    "MRG32K3A",
    "PHILOX4X32X10",
    "ARS5",
)
MKL_METHODS = {
    "standard_normal": ("ICDF", "BoxMuller", "BoxMuller2"),
    "lognormal": ("ICDF", "BoxMuller"),
    "poisson": ("POISNORM", "PTPE"),
}


def generators(library: str) -> dict[str, Any]:
    """Each of the library's generators, by name."""
    if library == "MKL":
        mkl = import_module("mkl_random")
        state = getattr(mkl, "MKLRandomState", mkl.RandomState)
        return {name: state(1, brng=name) for name in MKL_GENERATORS}
    random = import_module("numpy.random")
    return {name: random.Generator(getattr(random, name)(1)) for name in NUMPY_GENERATORS}


def ways(library: str, family: str) -> Iterator[Way]:
    """Every way in which the library draws from the family."""
    for label, generator in generators(library).items():
        if family == "categorical of 1000":
            weights = 1.0 + import_module("numpy").arange(1000) * 7919 % 1000
            yield label, partial(generator.choice, 1000, p=weights / weights.sum())
            continue
        name, parameters = CALLS[family]
        draw = partial(getattr(generator, name), *parameters)
        yield label, draw
        if family == "uniform":
            yield label, generator.random_sample if library == "MKL" else generator.random
        if library == "MKL":
            for method in MKL_METHODS.get(name, ()):
                yield f"{label}, {method}", partial(draw, method=method)


if __name__ == "__main__":
    serve(ways)
