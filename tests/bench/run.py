#!/usr/bin/env python3
"""Time the workloads beside their peers, in one run. See docs/performance.md."""

import argparse
import math
import shutil
import sys
from pathlib import Path

from generate import Data
from measure import HERE, WORKLOADS, Command, baseline, compare, geometric_mean, ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=WORKLOADS)
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--peers", default="c,numpy,polars,bqn", help="C always runs")
    parser.add_argument("--folder", type=Path, default=HERE / "workloads", help="where the APL programs are")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeat", type=int, default=1, help="how many processes to take the best of")
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    data = Data(options.scale, options.seed)
    known: dict[str, Command] = {
        "c": [baseline(data)],
        "numpy": [sys.executable, HERE / "peers/with_numpy.py"],
        "polars": [sys.executable, HERE / "peers/with_polars.py"],
        "bqn": ["bqn", HERE / "peers/with_bqn.bqn"],
    }
    peers = {name: known[name] for name in ["c", *options.peers.split(",")]}
    if "bqn" in peers and not shutil.which("bqn"):
        print("bqn is not on the PATH: CBQN is left out", file=sys.stderr)
        del peers["bqn"]

    print(f"{'best time, ms':16}", *(f"{name:>9}" for name in [*peers, "carrier", "÷ c", "÷ others"]))
    ratios = []
    for workload in options.workloads:
        commands: dict[str, Command] = {name: [*peer, workload, data.folder()] for name, peer in peers.items()}
        commands["carrier"] = ours(options.carrier, workload, data, options.folder)
        timings = compare(workload, commands, options.repeat, options.threads)
        row = [f"{timings[name].seconds * 1000:9.1f}" if name in timings else f"{'-':>9}" for name in commands]
        seconds, c = timings.pop("carrier").seconds, timings.pop("c").seconds
        ratios.append((seconds / c, seconds / min((other.seconds for other in timings.values()), default=math.nan)))
        print(f"{workload:16}", *row, *(f"{ratio:9.2f}" for ratio in ratios[-1]), flush=True)
    to_c, to_others = (geometric_mean(column) for column in zip(*ratios, strict=True))
    print(
        f"geometric mean: {to_c:.2f} of C, {to_others:.2f} of the fastest other peer; worst {max(ratios)[0]:.2f} of C"
    )


if __name__ == "__main__":
    main()
