#!/usr/bin/env python3
"""Time whole programs, as first written, beside plain C and CBQN. See docs/performance.md.

A folder's sizes.txt has each program's name, its argument, and a tiny one for checking only the answer.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from measure import HERE, Command, geometric_mean

PATIENCE = 3.0  # seconds, after which a program is not run again


def best_times(name: str, commands: Mapping[str, Command], repeat: int, threads: int) -> dict[str, float]:
    """In seconds. The commands take turns, so that a slow spell of the machine hits all."""
    times: dict[str, list[float]] = {who: [] for who in commands}
    answers: dict[str, str] = {}
    env = os.environ | {"CARRIER_THREADS": str(threads)}
    for _ in range(repeat):
        for who in (who for who in commands if sum(times[who]) < PATIENCE):
            start = time.perf_counter()
            answers[who] = subprocess.check_output(commands[who], text=True, env=env).strip()
            times[who].append(time.perf_counter() - start)
    if len(set(answers.values())) > 1:
        sys.exit(f"{name}: results differ: {answers}")
    return {who: min(own) for who, own in times.items()}


def peak_memory(command: Command, threads: int) -> int:
    """In kilobytes. A child of this process would count this process's memory as its own."""
    env = os.environ | {"CARRIER_THREADS": str(threads)}
    return int(subprocess.run(["/usr/bin/time", "-f%M", *command], capture_output=True, env=env, check=True).stderr)


def built(carrier: str, source: Path, scratch: Path, with_bqn: bool) -> dict[str, Command]:
    c, ours, bqn = scratch / "c", scratch / "carrier", source.with_suffix(".bqn")
    subprocess.run(["cc", "-O3", "-march=native", source.with_suffix(".c"), "-lm", "-o", c], check=True)
    subprocess.run([carrier, "build", source.with_suffix(".apl"), "-o", ours], check=True)
    commands: dict[str, Command] = {"c": [c], "carrier": [ours]}
    return commands | {"bqn": ["bqn", bqn]} if with_bqn and bqn.exists() else commands


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--folder", type=Path, default=HERE / "programs")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--repeat", type=int, default=3, help="how many processes to take the best of")
    parser.add_argument("--tiny", action="store_true", help="check the answers on tiny arguments")
    parser.add_argument("--memory", action="store_true", help="compare peak memory with C's too, by GNU time")
    parser.add_argument("--no-bqn", action="store_true", help="leave CBQN out even if bqn is on the PATH")
    options = parser.parse_args()
    rows = map(str.split, (options.folder / "sizes.txt").read_text("utf-8").splitlines())
    sizes = {name: tiny if options.tiny else size for name, size, tiny in rows}
    with_bqn = bool(shutil.which("bqn")) and not options.no_bqn

    print(f"{'best time, ms':16}", *(f"{title:>9}" for title in ("c", "bqn", "carrier", "÷ c", "÷ bqn")))
    ratios: dict[str, list[float]] = {"c": [], "bqn": []}
    memories: list[float] = []
    for name in options.names or sizes:
        with tempfile.TemporaryDirectory() as scratch:
            programs = built(options.carrier, options.folder / name, Path(scratch), with_bqn)
            commands = {who: [*program, sizes[name]] for who, program in programs.items()}
            times = best_times(name, commands, options.repeat, options.threads)
            if options.memory:
                memories.append(peak_memory(commands["carrier"], options.threads) / peak_memory(commands["c"], 1))
        for peer in ratios.keys() & times.keys():
            ratios[peer].append(times["carrier"] / times[peer])
        cells = [f"{1000 * times[who]:.0f}" if who in times else "-" for who in ("c", "bqn", "carrier")]
        cells += [f"{ratios[peer][-1]:.2f}" if peer in times else "-" for peer in ratios]
        print(
            f"{name:16}",
            *(f"{cell:>9}" for cell in cells),
            *(f"{it:6.1f} of C's memory" for it in memories[-1:]),
            flush=True,
        )
    for peer, own in ratios.items():
        if own:
            print(f"against {peer}: geometric mean {geometric_mean(own):.2f}, worst {max(own):.2f}")
    if memories:
        print(f"memory against c: geometric mean {geometric_mean(memories):.2f}, worst {max(memories):.2f}")


if __name__ == "__main__":
    main()
