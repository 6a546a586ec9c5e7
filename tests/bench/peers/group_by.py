"""What group_by.apl does, in Polars: group_by.py FOLDER."""

import sys
from pathlib import Path

import polars as pl
from timing import best_of_rounds


def main() -> None:
    words = (Path(sys.argv[1]) / "text.txt").read_text("utf-8").split()[:5_000_000]
    table = pl.DataFrame({"word": words}).with_columns(value=pl.int_range(1, pl.len() + 1) % 1009)
    grouped, best = best_of_rounds(lambda: table.group_by("word", maintain_order=True).sum())
    sums = grouped["value"].to_list()
    print(len(sums), 2 * len(sums), sum(64 * total * (1 + at % 97) for at, total in enumerate(sums, 1)), best)


if __name__ == "__main__":
    main()
