"""What the programs of tests/bench/jobs print, by the quickest common tools: jobs.py PEER FILE...

A peer's name is its job's, and perhaps a tool's after two underscores. The time that it took, without
its imports, goes to standard error.
"""

import importlib
import os
import sys
import time
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

import numpy as np
import polars as pl
from queries import QUERIES, TITLES

c = pl.col
# What only some peers need.
MODULES = {"adl": ["adl"], "duckdb": ["duckdb"], "components": ["scipy.sparse.csgraph"]}


def show(frame: pl.LazyFrame) -> None:
    for row in frame.collect(engine="streaming").iter_rows():
        print(*(f"{x:.2f}" if isinstance(x, float) else x for x in row))


def scan(path: str, **of_csv: Any) -> pl.LazyFrame:
    return pl.scan_parquet(path) if path.endswith(".parquet") else pl.scan_csv(path, **of_csv)


def show_stations(rows: Iterable[tuple[Any, ...]]) -> None:
    for station, low, mean, high in rows:
        print(f"{station}={low:.1f}/{mean:.1f}/{high:.1f}")


def query(text: str, *paths: str) -> list[tuple[Any, ...]]:
    connection = sys.modules["duckdb"].connect(config={"threads": os.environ["POLARS_MAX_THREADS"]})
    return connection.execute(text, paths).fetchall()


def brc(path: str) -> None:
    rows = pl.scan_csv(path, separator=";", has_header=False, schema={"s": pl.String, "t": pl.Float64}, quote_char=None)
    stations = rows.group_by("s").agg(low=c.t.min(), mean=c.t.mean(), high=c.t.max()).sort("s")
    show_stations(stations.collect(engine="streaming").iter_rows())


def brc__duckdb(path: str) -> None:
    rows = "read_csv(?, delim=';', quote='', header=false, columns={s: varchar, t: double})"
    show_stations(query(f"select s, min(t), avg(t), max(t) from {rows} group by s order by s", path))


def components(path: str) -> None:
    sparse = sys.modules["scipy.sparse"]
    u, v = pl.read_csv(path, separator=" ", has_header=False, schema={"u": pl.Int32, "v": pl.Int32}).to_numpy().T
    n = int(max(u.max(), v.max())) + 1
    graph = sparse.csr_array((np.ones(len(u), bool), (u, v)), (n, n))
    count, label = sparse.csgraph.connected_components(graph, directed=False)
    print(count, np.bincount(label).max())


def fasta_records(path: str) -> list[bytes]:
    with open(path, "rb") as file:
        return file.read().split(b">")[1:]


def fasta_kmers(path: str) -> None:
    k, digits, found = 11, bytes.maketrans(b"ACGT", bytes(range(4))), []
    for record in fasta_records(path):
        bases = np.frombuffer(record.partition(b"\n")[2].translate(digits, b"\n"), np.uint8).astype(np.int32)
        codes = bases[: len(bases) - k + 1].copy()
        for i in range(1, k):
            codes <<= 2
            codes |= bases[i : i + len(codes)]
        found.append(codes)
    counts = np.bincount(np.concatenate(found), minlength=4**k)
    print(np.count_nonzero(counts))
    for code in np.argsort(-counts, kind="stable")[:10]:
        print("".join("ACGT"[code >> 2 * i & 3] for i in reversed(range(k))), counts[code])


def fasta_revcomp(path: str) -> None:
    complement = bytes.maketrans(b"ACGT", b"TGCA")
    for record in fasta_records(path):
        title, _, body = record.partition(b"\n")
        bases = body.translate(complement, b"\n")[::-1]
        lines = b"\n".join([bases[i : i + 60] for i in range(0, len(bases), 60)])
        sys.stdout.buffer.write(b">" + title + b"\n" + lines + b"\n")


def flights(path: str, airlines: str, planes: str, airports: str) -> None:
    rows = scan(path)
    for other, key in ((airlines, "carrier"), (planes, "tailnum"), (airports, "dest")):
        rows = rows.join(scan(other), on=key, how="left", maintain_order="left")
    rows.sink_csv(sys.stdout.buffer)


def h2o_join(left: str, right: str) -> None:
    show(scan(left).join(scan(right), on="id3").select(pl.len(), c.v3.sum(), c.w.sum()))


def h2o_key(path: str) -> None:
    show(scan(path).group_by("id1").agg(c.v1.sum()).sort("id1"))


def h2o_many_keys(path: str) -> None:
    show(scan(path).group_by("id3").agg(c.v1.sum(), c.v3.mean()).select(pl.len(), c.v1.max(), c.v3.sum()))


def h2o_two_keys(path: str) -> None:
    show(scan(path).group_by("id1", "id2").agg(c.v1.sum()).sort("id1", "id2"))


def log_top(path: str) -> None:
    schema = dict.fromkeys(["address", "b", "c", "time", "zone", "method", "path", "http", "status"], pl.String)
    ragged: dict[str, Any] = {"truncate_ragged_lines": True, "extra_columns": "ignore"}
    log = pl.scan_csv(path, separator=" ", has_header=False, quote_char=None, schema=schema, **ragged)
    show(log.group_by("path").len().sort("len", "path", descending=[True, False]).head(10).select("len", "path"))


def long_two_keys(path: str) -> None:
    scan(path).group_by("id1", "id2").agg(c.v1.sum()).sort("id1", "id2").sink_csv(sys.stdout.buffer)


def messy_csv(path: str) -> None:
    types = {"Preis": pl.Float64, "Menge": pl.Int64}
    show(
        pl.scan_csv(path, separator=";", skip_lines=2, decimal_comma=True, schema_overrides=types)
        .group_by(c.Datum.str.to_date("%d.%m.%Y").dt.truncate("1mo"), "Stadt")
        .agg(c.Preis.null_count(), mean=c.Preis.mean().fill_null(0), total=(c.Menge * c.Preis).sum())
        .sort("Datum", "Stadt")
        .with_columns(c.Datum.dt.strftime("%Y-%m"))
    )


def messy_json(path: str) -> None:
    schema = {"country": pl.String, "amount": pl.Float64}
    rows = scan(path) if path.endswith(".parquet") else pl.scan_ndjson(path, schema=schema)
    show(rows.group_by(c.country.fill_null("?")).agg(c.amount.count(), mean=c.amount.mean()).sort("country"))


def tfidf(path: str) -> None:
    verses = pl.read_csv(path, separator="\x01", has_header=False, quote_char=None, new_columns=["line"])
    word = c.line.str.replace(r"^\S*", "").str.to_lowercase().str.extract_all("[a-z]+")
    words = verses.with_row_index("verse").select("verse", chapter=c.line.str.extract(r"^([^:]*)"), word=word)
    words = words.explode("word")
    rarity = (words["chapter"].n_unique() / pl.len().over("word")).log()
    show(
        words.lazy()
        .group_by("chapter", "word", maintain_order=True)
        .len()
        .with_columns(score=c("len") / c("len").sum().over("chapter") * rarity)
        .group_by("chapter", maintain_order=True)
        .agg(c.word.sort_by("score", descending=True, maintain_order=True).head(3).str.join(" "))
    )
    index = dict(words.group_by("word").agg(c.verse.unique(maintain_order=True)).iter_rows())
    print(*(verses["line"][verse].split()[0] for verse in sorted(set(index["faith"]) & set(index["hope"]))))


def line_items(path: str) -> pl.LazyFrame:
    return scan(path, schema_overrides={"l_shipdate": pl.Date})


def tpch_q1(path: str) -> None:
    q, p, d, t = (c("l_" + name) for name in ("quantity", "extendedprice", "discount", "tax"))
    sums = {"a": q.sum(), "b": p.sum(), "c": (p * (1 - d)).sum(), "d": (p * (1 - d) * (1 + t)).sum()}
    show(
        line_items(path)
        .filter(c.l_shipdate <= date(1998, 12, 1) - timedelta(90))
        .group_by("l_returnflag", "l_linestatus")
        .agg(**sums, e=q.mean(), f=p.mean(), g=d.mean(), n=pl.len())
        .sort("l_returnflag", "l_linestatus")
    )


def tpch_q6(path: str) -> None:
    in_year = c.l_shipdate.is_between(date(1994, 1, 1), date(1995, 1, 1), "left")
    rows = line_items(path).filter(in_year, c.l_discount.is_between(0.05, 0.07), c.l_quantity < 24)
    show(rows.select((c.l_extendedprice * c.l_discount).sum()))


def main() -> None:
    peer, *files = sys.argv[1:]
    for module in MODULES.get("adl" if peer.startswith("adl") else peer.rpartition("__")[2], []):
        importlib.import_module(module)
    start = time.perf_counter()
    if peer.startswith("adl"):
        sys.modules["adl"].run(int(peer[3:]), *files)
    elif (job := peer.removesuffix("__duckdb")) != peer and job in QUERIES:
        print(end=TITLES.get(job, ""))
        for row in query(QUERIES[job].format(*files)):
            print(*(f"{x:.2f}" if isinstance(x, float) else x for x in row), sep="," if job in TITLES else " ")
    else:
        globals()[peer](*files)
    sys.stdout.flush()
    print(time.perf_counter() - start, file=sys.stderr)


if __name__ == "__main__":
    main()
