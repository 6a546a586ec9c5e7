"""Seeded inputs for the data jobs. At scale 1 the files have 50 to 400 MB.

NumPy draws every value; Polars only turns the columns into text.
"""

import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.random import Generator


def size(n: float, least: int = 20) -> int:
    return max(least, int(n))


def date(days: np.ndarray) -> pl.Series:
    return pl.Series(days.astype("int32")).cast(pl.Date)


def pick(rng: Generator, choices: list[str], n: int, p: Any = None) -> pl.Series:
    return pl.Series(choices).gather(rng.choice(len(choices), n, p=p))


def zipf(n: int, s: float = 1.0) -> np.ndarray:
    weights = 1 / np.arange(1, n + 1) ** s
    return weights / weights.sum()


def words(rng: Generator, n: int, low: int, high: int) -> list[str]:
    letters = np.array(list("abcdefghijklmnopqrstuvwxyz"))
    found: dict[str, None] = {}
    while len(found) < n:
        found["".join(rng.choice(letters, rng.integers(low, high + 1)))] = None
    return list(found)


def write_lines(frame: pl.DataFrame, expression: pl.Expr, path: Path) -> None:
    frame.select(expression).write_csv(path, include_header=False, quote_style="never")


def brc(rng: Generator, out: Path, scale: float) -> None:
    names = [w.title() for w in words(rng, 413, 3, 13)]
    names[:5] = ["Zürich", "São Paulo", "İzmir", "Ürümqi", "St. John's"]  # the real list is not ASCII either
    n = size(20e6 * scale)
    which = rng.integers(0, len(names), n)
    temperature = np.round(rng.uniform(-10, 30, len(names))[which] + rng.normal(0, 10, n), 1) + 0.0
    pl.DataFrame({"s": pl.Series(names).gather(which), "t": temperature}).write_csv(
        out / "measurements.txt", separator=";", include_header=False, float_precision=1
    )


def tpch(rng: Generator, out: Path, scale: float) -> None:
    orders = size(250e3 * scale, 300)
    vocabulary = words(rng, 300, 3, 9)
    comments = [" ".join(rng.choice(vocabulary, 4)) + rng.choice(["", "", ", then"]) for _ in range(5000)]
    key, ordered = np.arange(orders) * 4 + 1, rng.integers(8035, 10440, orders)  # 1992 to 1998
    order = np.repeat(np.arange(orders), rng.integers(1, 8, orders))
    n = len(order)
    ship = ordered[order] + rng.integers(1, 122, n)
    receipt, quantity = ship + rng.integers(1, 31, n), rng.integers(1, 51, n)
    pl.DataFrame(
        {
            "l_orderkey": key[order],
            "l_partkey": rng.integers(1, 200001, n),
            "l_suppkey": rng.integers(1, 10001, n),
            "l_linenumber": rng.integers(1, 8, n),
            "l_quantity": quantity,
            "l_extendedprice": quantity * rng.integers(90000, 200000, n) / 100,
            "l_discount": rng.integers(0, 11, n) / 100,
            "l_tax": rng.integers(0, 9, n) / 100,
            "l_returnflag": pl.Series(["R", "A", "N"]).gather(np.where(receipt <= 9298, rng.integers(0, 2, n), 2)),
            "l_linestatus": pl.Series(["F", "O"]).gather((ship > 9298).astype(int)),
            "l_shipdate": date(ship),
            "l_commitdate": date(ordered[order] + rng.integers(30, 91, n)),
            "l_receiptdate": date(receipt),
            "l_shipinstruct": pick(rng, ["DELIVER IN PERSON", "COLLECT COD", "NONE", "TAKE BACK RETURN"], n),
            "l_shipmode": pick(rng, ["REG AIR", "AIR", "RAIL", "SHIP", "TRUCK", "MAIL", "FOB"], n),
            "l_comment": pick(rng, comments, n),
        }
    ).write_csv(out / "lineitem.csv", float_precision=2)


def h2o(rng: Generator, out: Path, scale: float) -> None:
    n = size(2e6 * scale, 1000)
    many = n // 10
    small, large = [f"id{i:03}" for i in range(1, 101)], [f"id{i:010}" for i in range(1, many + 1)]
    pl.DataFrame(
        {
            "id1": pick(rng, small, n),
            "id2": pick(rng, small, n),
            "id3": pick(rng, large, n),
            "id4": rng.integers(1, 101, n),
            "id5": rng.integers(1, 101, n),
            "id6": rng.integers(1, many + 1, n),
            "v1": rng.integers(1, 6, n),
            "v2": rng.integers(1, 16, n),
            "v3": rng.uniform(0, 100, n),
        }
    ).write_csv(out / "h2o.csv", float_precision=6)
    kept = rng.permutation(many)[: many * 9 // 10]
    pl.DataFrame({"id3": pl.Series(large).gather(kept), "w": rng.uniform(0, 100, len(kept))}).write_csv(
        out / "h2o_right.csv", float_precision=6
    )


def events(rng: Generator, out: Path, scale: float) -> None:
    n = size(250e3 * scale, 500)

    def particles(mean: float, spread: float, **extra: Callable[[int], np.ndarray]) -> pa.Array:
        offsets = np.concatenate([[0], np.cumsum(rng.poisson(mean, n))])
        m = offsets[-1]
        fields = {
            "pt": np.round(5 + rng.exponential(spread, m), 3),
            "eta": np.round(rng.normal(0, 1.3, m), 4),
            "phi": np.round(rng.uniform(-np.pi, np.pi, m), 4),
        } | {k: f(m) for k, f in extra.items()}
        return pa.LargeListArray.from_arrays(offsets, pa.StructArray.from_arrays(list(fields.values()), list(fields)))

    def charge(m: int) -> np.ndarray:
        return rng.choice([-1, 1], m)

    met = [np.round(rng.exponential(30, n), 3), np.round(rng.uniform(-np.pi, np.pi, n), 4)]
    table = pl.DataFrame(
        pa.table(
            {
                "met": pa.StructArray.from_arrays(met, ["pt", "phi"]),
                "muons": particles(1.4, 25, charge=charge),
                "electrons": particles(0.7, 25, charge=charge),
                "jets": particles(
                    3.5,
                    35,
                    mass=lambda m: np.round(rng.uniform(2, 20, m), 3),
                    btag=lambda m: np.round(rng.uniform(0, 1, m), 3),
                ),
            }
        )
    )
    table.write_ndjson(out / "events.jsonl")


def log(rng: Generator, out: Path, scale: float) -> None:
    n = size(1e6 * scale, 500)
    addresses = [".".join(map(str, a)) for a in rng.integers(1, 255, (max(10, n // 50), 4))]
    paths = ["/" + "/".join(p) for p in rng.choice(words(rng, 400, 3, 9), (max(10, n // 50), 2))]
    seconds = 1772150400 + np.sort(rng.integers(0, 4 * 86400, n))  # over the end of February 2026
    frame = pl.DataFrame(
        {
            "address": pick(rng, addresses, n, zipf(len(addresses), 0.7)),
            "time": pl.from_epoch(pl.Series(seconds)).dt.strftime("%d/%b/%Y:%H:%M:%S"),
            "method": pick(rng, ["GET", "POST"], n, [0.9, 0.1]),
            "path": pick(rng, paths, n, zipf(len(paths))),
            "status": rng.choice([200, 304, 404, 500, 503], n, p=[0.85, 0.07, 0.05, 0.02, 0.01]),
            "bytes": rng.integers(100, 90000, n),
            "agent": pick(rng, ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64)", "Googlebot/2.1"], n),
        }
    )
    write_lines(
        frame, pl.format('{} - - [{} +0000] "{} {} HTTP/1.1" {} {} "-" "{}"', *frame.columns), out / "access.log"
    )
    (out / "big.log").write_bytes((out / "access.log").read_bytes() * 3)


def dna(rng: Generator, out: Path, scale: float) -> None:
    bases = np.frombuffer(b"ACGT", np.uint8)
    with open(out / "genome.fasta", "wb") as file:  # records of many lines of 60
        for i in range(size(1000 * scale, 3)):
            lines = np.full((rng.integers(400, 1300), 61), 10, np.uint8)
            lines[:, :60] = bases[rng.integers(0, 4, (len(lines), 60), np.uint8)]
            file.write(b">contig%d\n" % i + lines.tobytes()[: -rng.integers(1, 60)] + b"\n")


def messy(rng: Generator, out: Path, scale: float) -> None:
    n = size(1.2e6 * scale)

    def holes(values: Any, share: float) -> pl.Series:
        return pl.Series(values).scatter(np.flatnonzero(rng.random(n) < share), None)

    frame = pl.DataFrame(
        {
            "Datum": pl.Series(rng.integers(19723, 20454, n).astype("int32")).cast(pl.Date),
            "Stadt": pick(rng, ["Köln", "München", "Berlin", "Halle; Saale", 'Bad "Ems"'], n),
            "Artikel": pick(rng, words(rng, 1000, 8, 20), n),
            "Menge": holes(rng.integers(1, 20, n), 0.05),
            "Preis": holes(rng.integers(-500, 99999, n) / 100, 0.05),
        }
    )
    with open(out / "messy.csv", "wb") as file:
        file.write("Umsätze 2024, 2025\r\n\r\n".encode())
        frame.write_csv(
            file, separator=";", decimal_comma=True, float_precision=2, date_format="%d.%m.%Y", line_terminator="\r\n"
        )
    frame = pl.DataFrame(
        {
            "id": np.arange(n),
            "country": holes(pick(rng, ["DE", "FR", "US", "JP", "BR"], n), 0.05),
            "amount": holes(rng.integers(1, 99999, n) / 100, 0.1),
            "user": pick(rng, words(rng, 1000, 4, 9), n),
            "drop": rng.random(n) < 0.5,
        }
    )
    line = pl.struct("id", "country", "amount", "user").struct.json_encode()
    write_lines(
        frame, pl.when("drop").then(line.str.replace_all(r',"\w+":null', "")).otherwise(line), out / "messy.jsonl"
    )


def graph(rng: Generator, out: Path, scale: float) -> None:
    n, m = size(1e6 * scale, 50), size(5e6 * scale, 150)
    u = (n * rng.random(m) ** 1.5).astype(int)
    v = np.where(rng.random(m) < 0.5, (u + rng.integers(1, 30, m)) % n, (n * rng.random(m) ** 1.5).astype(int))
    pl.DataFrame({"u": u, "v": v}).write_csv(out / "edges.txt", separator=" ", include_header=False)


def h2o_long(_: Generator, out: Path, scale: float) -> None:
    titles, line_end, records = provide("h2o.csv", out, scale).read_bytes().partition(b"\n")
    with open(out / "h2o_long.csv", "wb") as file:
        file.writelines([titles, line_end, *[records] * 4])


def flights(rng: Generator, out: Path, scale: float) -> None:
    """Flights, and the airlines, planes and airports of nine tenths of their keys."""
    n = size(3.6e6 * scale, 1000)
    carriers, ports = (
        [w.upper() for w in words(rng, count, letters, letters)] for count, letters in ((20, 2), (300, 3))
    )
    planes = [f"N{i}{w.upper()}" for i, w in zip(rng.integers(100, 1000, 4000), words(rng, 4000, 3, 3), strict=True)]
    pl.DataFrame(
        {
            "date": date(np.sort(rng.integers(19723, 20454, n))),
            "flight": rng.integers(1, 6000, n),
            "carrier": pick(rng, carriers, n),
            "tailnum": pick(rng, planes, n),
            "origin": pick(rng, ports[:3], n),
            "dest": pick(rng, ports, n, zipf(len(ports), 0.5)),
            "delay": pl.Series(rng.integers(-20, 200, n)).scatter(np.flatnonzero(rng.random(n) < 0.03), None),
            "distance": rng.integers(80, 5000, n),
        }
    ).write_csv(out / "flights.csv")

    def names(count: int, ending: str) -> list[str]:
        return [w.title() + ending for w in words(rng, count, 5, 12)]

    known: dict[str, dict[str, Any]] = {
        "airlines": {"carrier": carriers, "airline": names(20, " Air, Inc.")},
        "planes": {"tailnum": planes, "maker": pick(rng, names(30, ""), 4000), "seats": rng.integers(2, 450, 4000)},
        "airports": {
            "dest": ports,
            "airport": names(300, " Intl"),
            "lat": (rng.integers(2000, 7000, 300) * 10 + 5) / 1000,
        },
    }
    for name, columns in known.items():
        frame = pl.DataFrame(columns)
        frame[rng.permutation(len(frame))[: len(frame) * 9 // 10]].write_csv(out / f"{name}.csv")


def steps(_: Generator, out: Path, scale: float) -> None:
    (out / "steps.txt").write_text(f"{size(2e7 * scale)}\n")


def bible(_: Generator, out: Path, scale: float) -> None:
    """From Debian's bible-kjv, at any scale."""
    text = subprocess.run(["bible", "-f", "Gen1:1-Rev22:21"], input=b"", capture_output=True, check=True).stdout
    (out / "kjv.txt").write_bytes(text)


MAKERS = {
    "measurements.txt": brc,
    "lineitem.csv": tpch,
    "h2o.csv": h2o,
    "events.jsonl": events,
    "access.log": log,
    "genome.fasta": dna,
    "messy.csv": messy,
    "edges.txt": graph,
    "kjv.txt": bible,
    "h2o_long.csv": h2o_long,
    "flights.csv": flights,
    "steps.txt": steps,
}
MADE_WITH = {"h2o_right.csv": "h2o.csv", "big.log": "access.log", "messy.jsonl": "messy.csv"}
MADE_WITH |= dict.fromkeys(["airlines.csv", "planes.csv", "airports.csv"], "flights.csv")


def provide(name: str, out: Path, scale: float) -> Path:
    """The file, after writing it if it is not there yet."""
    if not (out / name).exists():
        first = MADE_WITH.get(name, name)
        MAKERS[first](np.random.default_rng(list(MAKERS).index(first)), out, scale)
    return out / name
