"""Reads a CSV file in Polars, with all columns as text, and prints the harness' digest of its length."""

import sys

import polars as pl
from timing import best_of_rounds


def main() -> None:
    records, best = best_of_rounds(lambda: pl.read_csv(sys.argv[1], has_header=False, infer_schema=False).height)
    print(1, 2, 128 * records, best)


if __name__ == "__main__":
    main()
