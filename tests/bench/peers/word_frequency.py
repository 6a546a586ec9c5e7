"""What samples/word_frequency.apl prints, in Python: word_frequency.py counter|polars FILE."""

import re
import sys
from collections import Counter
from pathlib import Path


def with_counter(path: Path) -> None:
    counts = Counter(re.findall("[a-z]+", path.read_text().lower()))
    ranked = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    sys.stdout.write("".join(f"{count} {word}\n" for word, count in ranked))


def with_polars(path: Path) -> None:
    import polars as pl

    lines = pl.scan_csv(path, has_header=False, separator="\t", quote_char=None, new_columns=["word"])
    words = lines.select(pl.col("word").str.to_lowercase().str.extract_all("[a-z]+").explode(empty_as_null=False))
    counts = words.drop_nulls().group_by("word").len().sort(["len", "word"], descending=[True, False])
    counts.select("len", "word").collect().write_csv(sys.stdout, separator=" ", include_header=False)


if __name__ == "__main__":
    {"counter": with_counter, "polars": with_polars}[sys.argv[1]](Path(sys.argv[2]))
