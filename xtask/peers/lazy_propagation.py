"""Times pyAgrum's LazyPropagation for `cargo xtask bench`.

A line of JSON gives a network and the evidence of its queries. The line `time` answers them all,
with every unobserved marginal, and prints the milliseconds that a query took.
"""

import importlib
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def load(gum: Any, xmlbif: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network.bifxml"
        path.write_text(xmlbif, encoding="utf-8")
        return gum.loadBN(str(path))


def milliseconds(gum: Any, network: Any, queries: list[dict[str, str]], reuse: bool) -> float:
    """With `reuse`, one engine answers every query, which saves its set-up."""
    engine = gum.LazyPropagation(network)
    started = time.perf_counter()
    for evidence in queries:
        inference = engine if reuse else gum.LazyPropagation(network)
        inference.setEvidence(evidence)
        inference.makeInference()
        for name in network.names() - evidence.keys():
            inference.posterior(name)
    return (time.perf_counter() - started) * 1e3 / len(queries)


def main() -> None:
    try:
        gum = importlib.import_module("pyagrum")
    except ImportError:
        print("pyagrum is not installed")
        return
    gum.setNumberOfThreads(1)
    print("ready")
    network: Any = None
    queries: list[dict[str, str]] = []
    for line in sys.stdin:
        if line.strip() == "time":
            print(min(milliseconds(gum, network, queries, reuse) for reuse in (False, True)))
        else:
            request = json.loads(line)
            network, queries = load(gum, request["xmlbif"]), request["evidence"]
            print("loaded")


if __name__ == "__main__":
    main()
