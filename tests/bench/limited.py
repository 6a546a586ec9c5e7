"""Running a command on one thread under a time limit, and reading tables of jobs."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from measure import Command

TIMED_OUT = 124  # exit status of timeout(1)


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float
    memory: int  # the peak resident set, in KB


def run(command: Command, limit: float, settings: Mapping[str, str] | None = None) -> Run | None:
    """None if the command is not done in `limit` seconds."""
    env = {**os.environ, "CARRIER_THREADS": "1", **(settings or {})}
    # GNU time measures the memory, because the peak of a child of this process starts at Python's own.
    wrapped: Command = ["time", "-f", "%M", "timeout", f"{limit:.3f}", *command]
    start = time.perf_counter()
    done = subprocess.run(wrapped, stdin=subprocess.DEVNULL, capture_output=True, text=True, env=env, check=False)
    seconds = time.perf_counter() - start
    if done.returncode == TIMED_OUT:
        return None
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed: {done.stderr.strip()[:500]}")
    return Run(done.stdout, seconds, int(done.stderr.split()[-1]))


def jobs(table: Path, words: Sequence[str]) -> dict[str, str]:
    """The text under each line `=== name`. Given words, only of the names that contain one."""
    parts = re.split(r"^=== (.*)\n", table.read_text("utf-8"), flags=re.MULTILINE)
    texts = dict(zip(parts[1::2], parts[2::2], strict=True))
    if unknown := [word for word in words if not any(word in name for name in texts)]:
        sys.exit(f"no job of {table.name} has this in its name: {', '.join(unknown)}")
    return {name: text for name, text in texts.items() if not words or any(word in name for word in words)}
