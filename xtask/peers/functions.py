"""SciPy's distribution and quantile functions on arrays, and its bare ufuncs where it has them."""

from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from sampler_race import LENGTHS, Way, serve

# A family of scipy.stats and its arguments.
FAMILIES: dict[str, tuple[str, tuple[float, ...]]] = {
    "uniform": ("uniform", (-3, 10.5)),
    "normal": ("norm", (1, 2)),
    "lognormal": ("lognorm", (0.5, 0, 2.718)),
    "exponential": ("expon", (0, 1 / 3)),
    "Laplace": ("laplace", (1, 2)),
    "Cauchy": ("cauchy", (1, 2)),
    "Gumbel": ("gumbel_r", (1, 2)),
    "Pareto": ("pareto", (2.5, 0, 2)),
    "Weibull": ("weibull_min", (1.5, 0, 2)),
    "triangular": ("triang", (1 / 3, -2, 9)),
    "Levy": ("levy", (1, 2)),
    "gamma 0.5": ("gamma", (0.5,)),
    "gamma 2.5": ("gamma", (2.5,)),
    "gamma 300": ("gamma", (300,)),
    "inverse gamma": ("invgamma", (3.5, 0, 2)),
    "chi-squared": ("chi2", (5,)),
    "chi": ("chi", (3,)),
    "beta 2.5 4.5": ("beta", (2.5, 4.5)),
    "beta 300 200": ("beta", (300, 200)),
    "t 5": ("t", (5,)),
    "F 5 12": ("f", (5, 12)),
    "Bernoulli": ("bernoulli", (0.3,)),
    "binomial 20": ("binom", (20, 0.3)),
    "binomial 1000": ("binom", (1000, 0.3)),
    "geometric": ("geom", (0.2,)),
    "negative binomial": ("nbinom", (4.5, 0.3)),
    "Poisson 4": ("poisson", (4,)),
    "Poisson 1000": ("poisson", (1000,)),
    "hypergeometric": ("hypergeom", (100, 40, 20)),
    "discrete uniform": ("randint", (1, 101)),
}
# The ufuncs for cdf and ppf, and how many of the family's arguments come before the point.
UFUNCS = {
    "norm": ("ndtr", "ndtri", 0),
    "gamma": ("gammainc", "gammaincinv", 1),
    "chi2": ("chdtr", "chdtri", 1),
    "beta": ("betainc", "betaincinv", 2),
    "t": ("stdtr", "stdtrit", 1),
    "f": ("fdtr", "fdtri", 2),
}


def ways(request: str) -> Iterator[Way]:
    """Every way in which SciPy gives the function, such as `cdf normal`."""
    numpy, stats, special = map(import_module, ("numpy", "scipy.stats", "scipy.special"))
    function, _, family = request.partition(" ")
    name, arguments = FAMILIES.get(family, ("", ()))
    if name:
        frozen = getattr(stats, name)(*arguments)
    else:
        frozen = stats.rv_discrete(values=(numpy.arange(50), numpy.arange(1, 51) / 1275))
    rng = numpy.random.default_rng(1)
    size = max(LENGTHS)
    inputs = frozen.rvs(size=size, random_state=rng) if function == "cdf" else rng.random(size)

    def on_inputs(call: Callable[[Any], object]) -> Callable[[int], object]:
        return lambda length: call(inputs[:length])

    yield "scipy.stats", on_inputs(getattr(frozen, function))
    if name in UFUNCS:
        cdf, ppf, count = UFUNCS[name]
        label = cdf if function == "cdf" else ppf
        ufunc = getattr(special, label)
        if label == "ndtr":
            inputs = (inputs - arguments[0]) / arguments[1]
        yield f"scipy.special.{label}", on_inputs(lambda x: ufunc(*arguments[:count], x))
    elif name == "poisson" and function == "cdf":
        yield "scipy.special.pdtr", on_inputs(lambda k: special.pdtr(k, arguments[0]))


if __name__ == "__main__":
    serve("scipy", ways)
