#!/usr/bin/env python3
"""Time and memory on long files, and with one wide character. See docs/performance.md."""

import argparse
import gzip
import subprocess
import tempfile
from pathlib import Path

from job_data import provide
from measure import HERE, Command
from run_jobs import Run, inputs_of, run

TABLE = "(KEY V1 V3)←'id1:text' 'v1:number' 'v3:number' ⎕TABLE ⎕READ ⎕ARG[1]\n"
PROGRAMS = {
    "filter": "L←⎕LINES ⎕ARG[1] ⋄ (',5,15,99' ⎕MATCH L)⌿L",
    "count": TABLE + "+/(V1=5)∧V3>50",
    "sum by key": TABLE + "KEY{⍺,' ',2⍕+/⍵}⌸V3",
}
# How often the records of h2o.csv stand in the shorter file and in the longer.
COPIES = (4, 40)
# For each job, the bytes after which a letter does no harm.
WIDENED = {
    "awk": b" /", "grep": b" /", "log_top": b" /", "fasta_revcomp": b">", "h2o_key": b"\nid", "h2o_join": b",id0000",
    "h2o_many_keys": b",id0000", "messy_csv": b";Berlin", "messy_json": b'"country":"', "tfidf": b" the",
    "tpch_q1": b",AIR",
}  # fmt: skip


def repeated(source: Path, copies: int, is_packed: bool) -> Path:
    path = source.with_name(f"{copies}-{source.name}{'.gz' * is_packed}")
    if not path.exists():
        titles, _, records = source.read_bytes().partition(b"\n")
        first, rest = (gzip.compress(part, 6) if is_packed else part for part in (titles + b"\n", records))
        with path.open("wb") as file:
            file.writelines([first, *[rest] * copies])
    return path


def best(commands: list[Command], options: argparse.Namespace) -> list[Run]:
    turns = [[run(command, options.threads) for command in commands] for _ in range(options.repeat)]
    return [min(runs) for runs in zip(*turns, strict=True)]


def show(title: str, first: Run, second: Run) -> None:
    figures = "".join(f"{one.seconds * 1000:9.0f}{one.megabytes:7.1f}" for one in (first, second))
    print(
        f"{title:20}{figures}{second.seconds / first.seconds:7.2f}{second.megabytes / first.megabytes:7.2f}", flush=True
    )


def long_files(data: Path, options: argparse.Namespace) -> None:
    source, executable = provide("h2o.csv", data, options.scale), data / "stream"
    for name, program in PROGRAMS.items():
        (data / "stream.apl").write_text(program)
        subprocess.run([options.carrier, "build", data / "stream.apl", "-o", executable], check=True)
        for way in ("file", "pipe", "gzip"):
            start: Command = ["sh", "-c", 'cat "$1" | "$0" -', executable] if way == "pipe" else [executable]
            commands: list[Command] = [[*start, repeated(source, copies, way == "gzip")] for copies in COPIES]
            show(f"{name}, {way}", *best(commands, options))


def wide_character(data: Path, options: argparse.Namespace) -> None:
    for job, marker in WIDENED.items():
        first, *others = inputs_of(job, data, options.scale)
        text = first.read_bytes()
        place = text.index(marker, len(text) // 2) + len(marker)
        (data / "narrow").write_bytes(text[:place] + b"I" + text[place:])
        (data / "wide").write_bytes(text[:place] + "İ".encode() + text[place:])
        subprocess.run([options.carrier, "build", HERE / f"jobs/{job}.apl", "-o", data / job], check=True)
        show(job, *best([[data / job, data / name, *others] for name in ("narrow", "wide")], options))


def main() -> None:
    tables = {"long": long_files, "wide": wide_character}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--carrier", required=True, help="the compiler")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeat", type=int, default=3, help="how many processes to take the best of")
    parser.add_argument("--scale", type=float, default=1.0)
    options = parser.parse_args()
    data = Path(tempfile.gettempdir(), f"carrier-jobs-{options.scale}")
    data.mkdir(exist_ok=True)
    print(f"{'':20}{'ms':>9}{'MB':>7}{'then, ms':>9}{'MB':>7}{'ratios':>14}")
    tables[options.table](data, options)


if __name__ == "__main__":
    main()
