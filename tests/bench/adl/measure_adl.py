"""measure_adl.py: ADL queries 3 to 8, from Awkward's records to the result, beside Awkward and Numba.

It needs the `carrier` package. Times are in milliseconds, the best of nine.
"""

import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import awkward as ak
import carrier
import numpy as np
import with_awkward
import with_numba

EVENTS, ROUNDS = 250_000, 9
QUERIES = Path(__file__).with_name("queries.apl")

Query = Callable[[], list[Any]]


def events() -> Any:
    rng = np.random.default_rng(1)

    def particles(mean: float, scale: float, *more: str) -> Any:
        counts = rng.poisson(mean, EVENTS)
        n = counts.sum()
        fields = {
            "pt": 5 + rng.exponential(scale, n),
            "eta": rng.normal(0, 1.3, n),
            "phi": rng.uniform(-np.pi, np.pi, n),
        }
        others = {"charge": rng.choice([-1, 1], n), "mass": rng.uniform(2, 20, n), "btag": rng.uniform(0, 1, n)}
        return ak.unflatten(ak.zip(fields | {name: others[name] for name in more}), counts)

    met = ak.zip({"pt": rng.exponential(30, EVENTS), "phi": rng.uniform(-np.pi, np.pi, EVENTS)})
    muons, electrons, jets = (
        particles(1.4, 25, "charge"),
        particles(0.7, 25, "charge"),
        particles(3.5, 35, "mass", "btag"),
    )
    return ak.zip({"met": met, "muons": muons, "electrons": electrons, "jets": jets}, depth_limit=1)


def timed(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def trijets(pairs: Any) -> list[Any]:
    pairs = np.asarray(pairs).reshape(-1, 2)
    return [pairs[:, 0], 0.01 + 200 * pairs[:, 1]]


def leptons(e: Any) -> dict[str, Any]:
    """The columns as they lie: `mpt` is the muons' pt, and `ept` the electrons'."""
    return {kind[0] + name: e[kind][name] for kind in ("muons", "electrons") for name in e[kind].fields}


def flat(particles: Any) -> list[Any]:
    return [
        np.asarray(particles.layout.offsets),
        *(ak.flatten(particles[name]).to_numpy() for name in particles.fields),
    ]


def check(found: list[Any], expected: list[Any]) -> None:
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_allclose(np.asarray(ours), np.asarray(theirs), rtol=1e-6, atol=1e-9)


def ours(e: Any, threads: int) -> dict[str, Query]:
    """A library settles its number of threads in its first large call. The comment makes it one of its own."""
    os.environ["CARRIER_THREADS"] = str(threads)
    texts = [path.read_text("utf-8") for path in (QUERIES, QUERIES.with_name("spellings.apl"))]
    adl, met = carrier.compile("\n".join([*texts, f"⍝ {threads}"])), e.met.pt.to_numpy()
    adl.Q4(e.jets.pt)
    return {
        "3": lambda: [adl.Q3(e.jets.pt, e.jets.eta).flatten()],
        "4": lambda: [met[np.asarray(adl.Q4(e.jets.pt))]],
        "4, with its selection": lambda: [adl.Q4_MET(met, e.jets.pt).flatten()],
        "5": lambda: [met[np.asarray(adl.Q5(e.muons))]],
        "5, by indices": lambda: [met[np.asarray(adl.Q5_INDICES(e.muons))]],
        "5, in loops": lambda: [met[np.asarray(adl.Q5_LOOPS(e.muons))]],
        "6": lambda: trijets(adl.Q6(e.jets[ak.num(e.jets) >= 3]).flatten()),
        "6, by indices": lambda: trijets(adl.Q6_INDICES(e.jets).flatten()),
        "6, in loops": lambda: trijets(adl.Q6_LOOPS(e.jets).flatten()),
        "7": lambda: [adl.Q7(e.jets, leptons(e))],
        "8": lambda: [adl.Q8(np.stack([met, e.met.phi.to_numpy()], 1), leptons(e)).flatten()],
    }


def best_times(queries: list[Query]) -> list[float]:
    """They must agree. They take turns, so that a slow spell of the machine hits all."""
    expected = queries[0]()
    for query in queries[1:]:
        check(query(), expected)
    rounds = [[timed(query) for query in queries] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main() -> None:
    e = events()
    met, muons, jets = e.met.pt.to_numpy(), flat(e.muons), flat(e.jets)
    numba: dict[str, Query] = {
        "5": lambda: [met[with_numba.q5(*muons)]],
        "6": lambda: trijets(with_numba.q6(*jets)),
    }
    with tempfile.TemporaryDirectory() as os.environ["XDG_CACHE_HOME"]:
        first, cached = (timed(lambda: carrier.load(QUERIES).Q4(e.jets.pt[:1])) for _ in range(2))
        on_one, on_two = ours(e, 1), ours(e, 2)
    jitted = timed(lambda: [query() for query in numba.values()])
    print(f"To the first result: {first:.0f}; from the cache: {cached:.1f}; Numba's first calls: {jitted:.0f}\n")

    print("| Query | Carrier | Awkward | ÷ Awkward | Numba | ÷ Numba | Speed-up on two |\n|---|" + "--:|" * 6)
    for name, query in on_one.items():
        peers: list[Query] = [partial(getattr(with_awkward, f"q{name[0]}"), e)]
        peers += [numba[name[0]]] if name[0] in numba else []
        own, on_both, *others = best_times([query, on_two[name], *peers])
        cells = "".join(f" {other:.1f} | {own / other:.2f} |" for other in others) + " | |" * (2 - len(others))
        print(f"| {name} | {own:.1f} |{cells} {own / on_both:.2f} |", flush=True)


if __name__ == "__main__":
    main()
