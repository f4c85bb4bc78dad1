"""SciPy's fits to a million points, with every parameter held that buffon's family lacks.

Each line of standard input names a family, and is answered with the milliseconds of a fit.
"""

import sys
import time
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

AT_ZERO = {"floc": 0}
# A family of scipy.stats, its arguments, and what is held.
FAMILIES: dict[str, tuple[str, tuple[float, ...], dict[str, int]]] = {
    "uniform": ("uniform", (0, 1), {}),
    "normal": ("norm", (0, 1), {}),
    "lognormal": ("lognorm", (1,), AT_ZERO),
    "exponential": ("expon", (), AT_ZERO),
    "laplace": ("laplace", (0, 1), {}),
    "cauchy": ("cauchy", (0, 1), {}),
    "logistic": ("logistic", (0, 1), {}),
    "gumbel": ("gumbel_r", (0, 1), {}),
    "rayleigh": ("rayleigh", (), AT_ZERO),
    "pareto": ("pareto", (3, 0, 2.5), AT_ZERO),
    "weibull": ("weibull_min", (1.5, 0, 2), AT_ZERO),
    "gamma": ("gamma", (2.5,), AT_ZERO),
    "beta": ("beta", (2, 4), {"floc": 0, "fscale": 1}),
    "inverse_gaussian": ("invgauss", (2 / 7, 0, 7), AT_ZERO),
    "von_mises": ("vonmises", (4, 1), {"fscale": 1}),
    "gev": ("genextreme", (-0.1, 1, 2), {}),
}


@cache
def sample(name: str, arguments: tuple[float, ...]) -> Any:
    return getattr(import_module("scipy.stats"), name).rvs(*arguments, size=10**6, random_state=1)


def main() -> None:
    if find_spec("scipy") is None:
        print("scipy is not installed")
        return
    print("ready")
    for line in sys.stdin:
        name, arguments, held = FAMILIES[line.strip()]
        data, family = sample(name, arguments), getattr(import_module("scipy.stats"), name)
        started = time.perf_counter()
        family.fit(data, **held)
        print((time.perf_counter() - started) * 1e3)


if __name__ == "__main__":
    main()
