"""Building the benchmark's programs and timing them. Each prints a digest of its result, then its best time."""

import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from generate import Data

HERE = Path(__file__).parent
WORKLOADS = sorted(path.stem for path in HERE.glob("workloads/*.apl"))
ABSENT = 3  # exit status of a peer that has no version of a workload
THREAD_VARIABLES = ("CARRIER_THREADS", "POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS")
BUILT: set[Path] = set()  # the executables that Carrier has made, which must print their statistics

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Timing:
    seconds: float
    digest: tuple[int, ...]
    memory: int  # the peak resident set, in KB


def measure(command: Command, threads: int = 1) -> Timing | None:
    env = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    env |= dict.fromkeys(THREAD_VARIABLES, str(threads)) | {"CARRIER_STATS": "1"}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        # Only wait4 gives one child's peak memory. The Popen must outlive it: dropped, it may reap the child first.
        child = subprocess.Popen(command, stdout=output, stderr=errors, env=env)
        _, status, usage = os.wait4(child.pid, 0)
        code = child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0), errors.seek(0)
        printed, complaints = output.read(), errors.read()
    if code == ABSENT:
        return None
    must_count = command[0] in BUILT or "give-ups: " in complaints
    if code or (must_count and "give-ups: 0\n" not in complaints):
        sys.exit(f"{command[0]} failed, gave up or did not count its give-ups: {complaints.strip()[-300:]}")
    if usage.ru_maxrss <= 0:
        sys.exit(f"the system gave no peak memory for {command[0]}")
    *digest, seconds = printed.replace("¯", "-").split()
    return Timing(float(seconds), tuple(map(int, digest)), usage.ru_maxrss)


def compare(name: str, commands: Mapping[str, Command], repeat: int, threads: int = 1) -> dict[str, Timing]:
    """The best timing of each command. They take turns, so that a slow spell of the machine hits all."""
    best: dict[str, Timing] = {}
    for _ in range(repeat):
        for who, command in commands.items():
            timing = measure(command, threads)
            if timing and (who not in best or timing.seconds < best[who].seconds):
                best[who] = timing
    if len({timing.digest for timing in best.values()}) > 1:
        sys.exit(f"{name}: results differ: {best}")
    return best


def build_apl(carrier: str, text: str, program: Path, rounds: int = 5) -> Path:
    """Builds a program that defines KERNEL, with the harness."""
    source = program.with_suffix(".apl")
    source.write_text(f"{text}ROUNDS←{rounds}\n{(HERE / 'harness.apl').read_text('utf-8')}", "utf-8")
    subprocess.run([carrier, "build", source, "-o", program], check=True)
    BUILT.add(program)
    return program


def build_c(source: str, program: Path, *flags: str) -> Path:
    subprocess.run(
        ["cc", "-O3", "-march=native", "-ffast-math", *flags, HERE / source, "-o", program, "-lm"], check=True
    )
    return program


def ours(carrier: str, workload: str, data: Data, programs: Path = HERE / "workloads") -> Command:
    folder = data.folder()
    text = (programs / f"{workload}.apl").read_text("utf-8")
    return [build_apl(carrier, text, folder / f"{programs.name}-{workload}"), folder]


def baseline(data: Data) -> Path:
    return build_c("peers/baseline.c", data.folder() / "c", *["-DFLOAT_ROWS"] * data.floats)


def geometric_mean(ratios: Iterable[float]) -> float:
    logarithms = list(map(math.log, ratios))
    return math.exp(sum(logarithms) / len(logarithms))
