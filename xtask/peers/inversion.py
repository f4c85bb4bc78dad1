"""SciPy's NumericalInversePolynomial (UNU.RAN), at an error of 1e-10."""

import math
from collections.abc import Callable, Iterator
from importlib import import_module
from types import SimpleNamespace

from families import generators
from sampler_race import Way, serve

LINE = (-math.inf, math.inf)
DENSITIES: dict[str, tuple[Callable[[float], float], tuple[float, float]]] = {
    "normal": (lambda x: math.exp(-0.5 * x * x), LINE),
    "Cauchy": (lambda x: 1 / (1 + x * x), LINE),
    "beta 2 4": (lambda x: x * (1 - x) ** 3, (0.0, 1.0)),
}


def ways(density: str) -> Iterator[Way]:
    """The sampler with each generator, and with two orders of polynomial."""
    pdf, domain = DENSITIES[density]
    for label, generator in generators().items():
        for order in (3, 5):
            sampler = import_module("scipy.stats.sampling").NumericalInversePolynomial(
                SimpleNamespace(pdf=pdf),
                center=0.25,
                domain=domain,
                order=order,
                u_resolution=1e-10,
                random_state=generator,
            )
            yield f"SciPy, {label}, order {order}", sampler.rvs


if __name__ == "__main__":
    serve("scipy", ways)
