#!/usr/bin/env python3
"""Write the benchmark's input files: generate.py FOLDER [SCALE] [SEED].

Floats are multiples of 1/8, so every sum is exact in any order and all implementations agree.
"""

import sys
from pathlib import Path

import numpy as np


def write_rows(path: Path, lengths: np.ndarray, words: list[str]) -> None:
    ends = np.cumsum(lengths).tolist()
    path.write_text("".join(" ".join(words[a:b]) + "\n" for a, b in zip([0, *ends], ends)))


def generate(folder: Path, scale: float = 1.0, seed: int = 1) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(seed)
    size = lambda n, root=1: max(4, round(n * scale ** (1 / root)))
    spelled = lambda numbers: list(map(str, numbers.tolist()))

    lengths = rng.integers(0, 33, size(500_000))
    write_rows(folder / "rows.txt", lengths, spelled(rng.integers(0, 40, lengths.sum())))
    write_rows(folder / "columns.txt", lengths, spelled(rng.integers(1, len(lengths) + 1, lengths.sum())))

    lengths = rng.poisson(4, size(2_000_000))
    write_rows(folder / "events.txt", lengths, spelled(np.round(rng.exponential(20, lengths.sum()) * 8) / 8))

    letters = np.array(list("abcdefghijklmnopqrstuvwxyz"))
    vocabulary = ["".join(rng.choice(letters, n)) for n in 1 + rng.poisson(5, size(100_000))]
    vocabulary[3::40] = ["(" + w for w in vocabulary[3::40]]
    vocabulary[4::40] = [w + ")" for w in vocabulary[4::40]]
    weights = 1 / (np.arange(len(vocabulary)) + 2.7)
    lengths = rng.integers(3, 15, size(500_000))
    picks = rng.choice(len(vocabulary), lengths.sum(), p=weights / weights.sum())
    write_rows(folder / "text.txt", lengths, [vocabulary[i] for i in picks.tolist()])

    sizes = [size(10_000, 2), size(200_000), 2 * size(100, 3), size(500, 3)]
    (folder / "sizes.txt").write_text(" ".join(map(str, sizes)) + "\n")


if __name__ == "__main__":
    generate(Path(sys.argv[1]), *map(float, sys.argv[2:3]), *map(int, sys.argv[3:4]))
