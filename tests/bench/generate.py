"""The benchmark's input files.

Floats are multiples of 1/8, so every sum is exact in any order and all implementations agree.
"""

import tempfile
from dataclasses import astuple, dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Data:
    scale: float = 1.0
    seed: int = 1
    row_length: int = 0  # the mean for every file, at the same number of leaves; 0 for each file's own
    floats: bool = False  # fractions in rows.txt
    wide: bool = False  # Cyrillic letters in text.txt

    def folder(self) -> Path:
        """Where the files are, after writing them if they are not there yet."""
        folder = Path(tempfile.gettempdir(), "carrier-bench-" + "-".join(map(str, astuple(self))))
        if not (folder / "sizes.txt").exists():
            folder.mkdir(parents=True, exist_ok=True)
            self.write(folder)
        return folder

    def size(self, count: float, root: int = 1) -> int:
        return max(4, round(count * self.scale ** (1 / root)))

    def write(self, folder: Path) -> None:
        rng = np.random.default_rng(self.seed)

        mean = self.row_length or 16
        lengths = rng.integers(0, 2 * mean + 1, self.size(8_000_000 / mean))
        values = rng.integers(0, 320, lengths.sum()) / 8 if self.floats else rng.integers(0, 40, lengths.sum())
        write_rows(folder / "rows.txt", lengths, values)
        write_rows(folder / "columns.txt", lengths, rng.integers(1, len(lengths) + 1, lengths.sum()))

        mean = self.row_length or 4
        lengths = rng.poisson(mean, self.size(8_000_000 / mean))
        write_rows(folder / "events.txt", lengths, np.round(rng.exponential(20, lengths.sum()) * 8) / 8)

        first = ord("а" if self.wide else "a")
        letters = np.array([chr(first + n) for n in range(26)])
        vocabulary = ["".join(rng.choice(letters, n)) for n in 1 + rng.poisson(5, self.size(100_000))]
        vocabulary[3::40] = ["(" + w for w in vocabulary[3::40]]
        vocabulary[4::40] = [w + ")" for w in vocabulary[4::40]]
        weights = 1 / (np.arange(len(vocabulary)) + 2.7)
        low, high = (1, 2 * self.row_length) if self.row_length else (3, 15)
        lengths = rng.integers(low, high, self.size(4_250_000 / (self.row_length or 8.5)))
        picks = rng.choice(len(vocabulary), lengths.sum(), p=weights / weights.sum())
        write_rows(folder / "text.txt", lengths, np.array(vocabulary, dtype=object)[picks])

        sizes = [self.size(10_000, 2), self.size(200_000), 2 * self.size(100, 3), self.size(500, 3)]
        (folder / "sizes.txt").write_text(" ".join(map(str, sizes)) + "\n")


def write_rows(path: Path, lengths: np.ndarray, items: np.ndarray) -> None:
    ends, batch = np.append(0, np.cumsum(lengths)), 100_000
    with path.open("w", encoding="utf-8") as file:
        for first in range(0, len(lengths), batch):
            edges = ends[first : first + batch + 1]
            words = list(map(str, items[edges[0] : edges[-1]].tolist()))
            file.write("".join(" ".join(words[a:b]) + "\n" for a, b in pairwise((edges - edges[0]).tolist())))
