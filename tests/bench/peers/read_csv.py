"""Reads a CSV file in Polars, with all columns as text, and prints the harness' digest of its length."""

import sys
import time

import polars as pl


def main() -> None:
    best = float("inf")
    for _ in range(5):
        start = time.perf_counter()
        records = pl.read_csv(sys.argv[1], has_header=False, infer_schema=False).height
        best = min(best, time.perf_counter() - start)
    print(1, 2, 128 * records, best)


if __name__ == "__main__":
    main()
