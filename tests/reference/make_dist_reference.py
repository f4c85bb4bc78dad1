#!/usr/bin/env python3
"""Write high-precision reference tables for univariate distributions.

    make_dist_reference.py OUT_DIR SEED [FAMILY ...]      write OUT_DIR/<family>.csv
    make_dist_reference.py --verify DIR [FAMILY ...]      re-derive the rows another way

Needs gmpy2 (MPFR) and mpmath. Seed 1 uses the parameter sets below as they stand; any
other seed jitters parameters and points.

Writing: tails come from closed forms, series, continued fractions or Gauss rules, quantiles from a
bracketed Newton iteration. Every value is computed at 256 and at 352 bits and the two must
agree to 1e-40; every density must also equal the slope (or step) of its own tail function.
Verifying: tails are recomputed by quadrature of the density, or by summing the mass function
term by term (zipf: mpmath's Hurwitz zeta). Each row has a time limit in both modes.
"""

import os
import sys

from tables.family import FAMILIES
from tables.rows import write_family
from tables.second_method import verify_family


def main(args: list[str]) -> None:
    if len(args) < 2:
        sys.exit(__doc__)
    families = [FAMILIES[name] for name in args[2:] or FAMILIES]
    if args[0] == "--verify":
        results = [verify_family(fam, args[1]) for fam in families]
    else:
        os.makedirs(args[0], exist_ok=True)
        results = [write_family(fam, args[0], int(args[1])) for fam in families]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main(sys.argv[1:])
