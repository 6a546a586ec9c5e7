#!/usr/bin/env python3
"""Time the workloads beside their peers, in one run. See README.md."""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from generate import generate

HERE = Path(__file__).parent
ABSENT = 3  # exit status of a peer that has no version of a workload


def measure(command: list, threads: int) -> tuple[list[int], float] | None:
    """The digest and the best time that a program prints."""
    names = ("CARRIER_THREADS", "POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
    env = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")} | dict.fromkeys(names, str(threads))
    done = subprocess.run(command, capture_output=True, text=True, env=env)
    if done.returncode == ABSENT:
        return None
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr.strip()[-300:]}")
    *digest, seconds = done.stdout.replace("¯", "-").split()
    return [int(n) for n in digest], float(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", default=sorted(p.stem for p in HERE.glob("workloads/*.apl")))
    parser.add_argument("--carrier", help="the compiler; without it, only the peers run")
    parser.add_argument("--peers", default="c,numpy,polars,bqn", help="C always runs")
    parser.add_argument("--folder", type=Path, default=HERE / "workloads", help="where the APL programs are")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    data = Path(tempfile.gettempdir(), f"carrier-bench-{options.scale}-{options.seed}")
    if not (data / "sizes.txt").exists():
        generate(data, options.scale, options.seed)
    subprocess.run(
        ["cc", "-O3", "-march=native", "-ffast-math", HERE / "peers/baseline.c", "-o", data / "c", "-lm"], check=True
    )
    known = {
        "c": [data / "c"],
        "numpy": [sys.executable, HERE / "peers/with_numpy.py"],
        "polars": [sys.executable, HERE / "peers/with_polars.py"],
        "bqn": ["bqn", HERE / "peers/with_bqn.bqn"],
    }
    peers = {name: known[name] for name in ["c", *options.peers.split(",")]}
    if "bqn" in peers and not shutil.which("bqn"):
        print("bqn is not on the PATH: CBQN is left out", file=sys.stderr)
        del peers["bqn"]

    print(
        f"{'best of 5, ms':16}",
        *(f"{name:>9}" for name in [*peers, *(["carrier", "÷ c", "÷ others"] if options.carrier else [])]),
    )
    ratios = []
    for workload in options.workloads:
        results = {name: measure([*command, workload, data], options.threads) for name, command in peers.items()}
        if options.carrier:
            source, program = data / f"{workload}.apl", data / workload
            source.write_bytes((options.folder / f"{workload}.apl").read_bytes() + (HERE / "harness.apl").read_bytes())
            subprocess.run([options.carrier, "build", source, "-o", program], check=True)
            results["carrier"] = measure([program, data], options.threads)
        if len({tuple(r[0]) for r in results.values() if r}) > 1:
            sys.exit(f"{workload}: results differ: {results}")
        row = [f"{r[1] * 1000:9.1f}" if r else f"{'-':>9}" for r in results.values()]
        if options.carrier:
            ours, others = results.pop("carrier")[1], [r[1] for name, r in results.items() if r and name != "c"]
            ratios.append((ours / results["c"][1], ours / min(others, default=math.nan)))
            row += [f"{ratio:9.2f}" for ratio in ratios[-1]]
        print(f"{workload:16}", *row, flush=True)
    if ratios:
        to_c, to_others = (math.prod(column) ** (1 / len(column)) for column in zip(*ratios))
        print(
            f"geometric mean: {to_c:.2f} of C, {to_others:.2f} of the fastest other peer; worst {max(r[0] for r in ratios):.2f} of C"
        )


if __name__ == "__main__":
    main()
