"""`⎕LOAD` of the Parquet files that PyArrow, Polars and DuckDB write, and of damaged ones; and `⎕WRITE` for them."""

import datetime
import functools
import json
import os
import random
import subprocess
import uuid
from decimal import Decimal

import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import CARRIER

# In one batch, and in batches of a record or a few on several threads.
CUTS = [{}, {"CARRIER_BATCH": "1", "CARRIER_THREADS": "3"}, {"CARRIER_BATCH": "3000", "CARRIER_THREADS": "2"}]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    @functools.cache
    def build(program):
        folder = tmp_path_factory.mktemp("program")
        (folder / "p.apl").write_text(program)
        subprocess.run([CARRIER, "build", folder / "p.apl", "-o", folder / "p"], check=True)
        return folder / "p"

    def run(program, *paths, stdin=b"", **environment):
        command = [build(program), *paths]
        done = subprocess.run(command, input=stdin, capture_output=True, env=os.environ | environment, check=False)
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    return run


def printing(fields):
    names = [f"F{number}" for number in range(len(fields))]
    target = names[0] if len(names) == 1 else f"({' '.join(names)})"
    items = " ".join(f"'{field}'" for field in fields)
    return f"{target}←{items} ⎕LOAD ⎕ARG\n" + "".join(f"⎕TOJSON {name}\n" for name in names)


@pytest.fixture(scope="module")
def load(run):
    def load(fields, *paths):
        (status, output, errors), *others = (run(printing(fields), *paths, **cut) for cut in CUTS)
        assert (status, errors) == (0, "")
        assert others == [(0, output, "")] * len(others)
        return dict(zip(fields, map(json.loads, output.split("\n")[:-1]), strict=True))

    return load


def maybe(value):
    return [] if value is None else [value]


def records(count):
    """Nulls and empty lists stand first, last and anywhere."""
    rng = random.Random(count)

    def some(make):
        return None if rng.random() < 0.2 else make()

    def muon():
        return {"pt": some(rng.random), "hits": some(lambda: [rng.randrange(9) for _ in range(rng.randrange(3))])}

    def record(number):
        return {
            "id": 1582218195625938945 + number * rng.randrange(-99, 99),
            "small": some(lambda: rng.randrange(-(2**31), 2**31)),
            "city": some(lambda: rng.choice(["", "Oslo", "Köln", "東京", "a name of more than sixteen bytes"])),
            "note": f"note é{rng.randrange(10**6)}",
            "ok": some(lambda: rng.random() < 0.5),
            "muons": some(lambda: [some(muon) for _ in range(rng.choice([0, 0, 1, 2, 40]))]),
            "at": some(lambda: {"x": some(rng.random)}),
        }

    blank = dict.fromkeys(["small", "city", "ok", "muons", "at"]) | {"id": 0, "note": ""}
    return [blank, *map(record, range(count)), blank | {"muons": []}]


RECORDS = records(700)
PARTS = {
    "id:number": lambda it: it["id"],
    "small?:number": lambda it: maybe(it["small"]),
    "CITY?:text": lambda it: maybe(it["city"]),
    "note:text": lambda it: it["note"],
    "ok?:number": lambda it: maybe(it["ok"]),
    "muons[].pt?:number": lambda it: [maybe(muon and muon["pt"]) for muon in it["muons"] or []],
    "muons[].hits[]:number": lambda it: [(muon and muon["hits"]) or [] for muon in it["muons"] or []],
    "muons[].absent?:number": lambda it: [[] for _ in it["muons"] or []],
    "at.x?:number": lambda it: maybe(it["at"] and it["at"]["x"]),
    "absent[]:number": lambda it: [],
}
EXPECTED = {field: list(map(part, RECORDS)) for field, part in PARTS.items()}


def by_pyarrow(**options):
    return lambda table, path: pq.write_table(table, path, **options)


def by_polars(**options):
    return lambda table, path: pl.from_arrow(table).write_parquet(path, **options)


def by_duckdb(options):
    return lambda table, path: duckdb.connect().register("t", table).sql(f"copy t to '{path}' ({options})")


SMALL_PAGES = {"data_page_size": 200, "write_batch_size": 7, "row_group_size": 300}
DELTAS = {"id": "DELTA_BINARY_PACKED", "small": "DELTA_BINARY_PACKED", "at.x": "BYTE_STREAM_SPLIT"}
DELTAS |= {"city": "DELTA_LENGTH_BYTE_ARRAY", "note": "DELTA_BYTE_ARRAY"}
WRITERS = {
    **{codec: by_pyarrow(compression=codec) for codec in ["none", "snappy", "gzip", "zstd", "lz4", "brotli"]},
    "small pages": by_pyarrow(**SMALL_PAGES, write_page_checksum=True),
    "second version": by_pyarrow(**SMALL_PAGES, data_page_version="2.0", compression="zstd"),
    "plain": by_pyarrow(use_dictionary=False, use_compliant_nested_type=False),
    "a dictionary that overflows": by_pyarrow(**SMALL_PAGES, dictionary_pagesize_limit=300),
    "deltas": by_pyarrow(use_dictionary=False, column_encoding=DELTAS),
    "polars": by_polars(),
    "polars, small pages": by_polars(compression="lz4", row_group_size=200, data_page_size=300),
    "duckdb": by_duckdb("format parquet"),
    "duckdb, second version": by_duckdb("format parquet, parquet_version v2, compression zstd"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_nulls_and_lists_of_structs_from_each_writer(load, tmp_path, writer):
    WRITERS[writer](pa.Table.from_pylist(RECORDS), tmp_path / "t.parquet")
    assert load(tuple(PARTS), tmp_path / "t.parquet") == EXPECTED


def one_column(tmp_path, array, **options):
    pq.write_table(pa.table({"x": array}), tmp_path / "t.parquet", **options)
    return tmp_path / "t.parquet"


WIDE = "-12345678901234567890123456789012345678901234567890.25"
TYPES = [
    (pa.array([-128, 127], pa.int8()), [-128, 127], ["-128", "127"]),
    (pa.array([2**32 - 1], pa.uint32()), [2**32 - 1], ["4294967295"]),
    (pa.array([2**63 - 1], pa.uint64()), [2**63 - 1], ["9223372036854775807"]),
    (pa.array([True, False]), [1, 0], ["true", "false"]),
    (pa.array([0.1, float("nan"), -0.0, 1e300, 2.0]), [0.1, None, 0, 1e300, 2], ["0.1", None, "0", "1e300", "2"]),
    (pa.array([0.1], pa.float32()), [0.10000000149011612], ["0.1"]),
    (pa.array([-1.5, 2**-24]).cast(pa.float16()), [-1.5, 2**-24], ["-1.5", "5.960464477539063e-8"]),
    (pa.array([Decimal("-0.05"), Decimal("12.30")], pa.decimal128(7, 2)), [-0.05, 12.3], ["-0.05", "12.30"]),
    (
        pa.array([Decimal("9007199254740993.00"), Decimal("0.10")], pa.decimal128(18, 2)),
        [9007199254740993, 0.1],
        ["9007199254740993.00", "0.10"],
    ),
    (pa.array([Decimal(-(2**63))], pa.decimal128(38, 0)), [-(2**63)], ["-9223372036854775808"]),
    (pa.array([Decimal(WIDE)], pa.decimal256(60, 2)), [float(WIDE)], [WIDE]),
    (pa.array([datetime.date(1969, 12, 31)]), [-86400], ["1969-12-31"]),
    (pa.array([61], pa.timestamp("s")), [61], ["1970-01-01T00:01:01Z"]),
    (pa.array([-1], pa.timestamp("ms", "Asia/Tokyo")), [-0.001], ["1969-12-31T23:59:59.999Z"]),
    (pa.array([1772357400000001], pa.timestamp("us")), [1772357400.000001], ["2026-03-01T09:30:00.000001Z"]),
    (pa.array([1772357400999999999], pa.timestamp("ns")), [1772357400.999999], ["2026-03-01T09:30:00.999999Z"]),
    (pa.array([datetime.time(1, 0, 0, 500000)]), [3600.5], ["01:00:00.5"]),
    (pa.array(["1.5", "NA", "7", "1.5"]).dictionary_encode(), [1.5, None, 7, 1.5], ["1.5", "NA", "7", "1.5"]),
]


@pytest.mark.parametrize(("array", "numbers", "texts"), TYPES, ids=[str(array.type) for array, *_ in TYPES])
@pytest.mark.parametrize("options", [{}, {"store_decimal_as_integer": True, "use_dictionary": False}])
def test_each_type_as_a_number_and_as_text(load, tmp_path, array, numbers, texts, options):
    path = one_column(tmp_path, pa.concat_arrays([pa.nulls(1, array.type), array]), **options)
    got = load(("x?:number", "x?:text"), path)
    assert list(got.values()) == [[[], *map(maybe, values)] for values in (numbers, texts)]


def test_dates_uuids_maps_and_keys_with_dots(load, tmp_path):
    table = {
        "old": pa.array([-1, 1772357400000001], pa.timestamp("us")),
        "iso": ["1970-01-02", "1970-01-01T00:01:00+00:00"],
        "day": [19700102, 19700103],
        "a.b": pa.array([[("k", 1)], []], pa.map_(pa.string(), pa.int8())),
        "none": pa.nulls(2),
        "id": pa.array([uuid.UUID(int=10).bytes] * 2, pa.uuid()),
    }
    pq.write_table(pa.table(table), tmp_path / "t", use_deprecated_int96_timestamps=True)
    expected = {
        "old:date": [-0.000001, 1772357400.000001],
        "iso:date": [86400, 60],
        "day:date %Y%m%d": [86400, 172800],
        "a.b[].key:text": [["k"], []],
        "a.b[].value:number": [[1], []],
        "none?:number": [[], []],
        "none[].x:number": [[], []],
        "id:text": [str(uuid.UUID(int=10))] * 2,
    }
    assert load(tuple(expected), tmp_path / "t") == expected


@pytest.mark.parametrize(
    ("array", "field", "words"),
    [
        ([1, 2, None], "x:number", "in record 3, in the field 'x': it is null; to allow missing values, write 'x?"),
        ([1.0, float("nan")], "x:number", "in record 2, in the field 'x': it is NaN"),
        ([None, float("inf")], "x?:number", "in record 2, in the field 'x': it is infinite"),
        ([[], ["1"], None, ["2", "b"]], "x[]:number", "in record 4, in the field 'x[]': 'b' is not a number"),
        ([[], [1], [2, None]], "x[]:number", "in record 3, in the field 'x[]': it is null"),
        (pa.array([2**64 - 1], pa.uint64()), "x:number", "write 'x:text'"),
        ([Decimal(10**30 + 1)], "x:number", "write 'x:text'"),
        ([b"\xc3", b"\xa9"], "x:text", "in record 1, in the field 'x': its bytes are not UTF-8"),
        ([5], "x:date", "'5' is no ISO 8601 date"),
        ([1], "y:number", "there is no column 'y'; those that are there are 'x'"),
        ([[1]], "x:number", "there is a list, so write [] after its key"),
        ([1], "x[]:number", "there is no list"),
        ([{"a": 1}], "x:number", "name one of 'a' after a dot"),
        ([[1]], "x[0]?:number", "has an index"),
    ],
)
def test_a_misfit_names_its_file_and_its_record(run, tmp_path, array, field, words):
    path = one_column(tmp_path, array, row_group_size=2)
    for cut in CUTS:
        status, _, errors = run(printing([field]), path, **cut)
        assert status == 1 and errors.startswith(f"DOMAIN ERROR: in '{path}', ") and words in errors, errors


def test_a_partitioned_folder_from_each_writer(load, tmp_path):
    table = pa.table({"city": ["a/b é", None, "Oslo", "Oslo"], "year": [2025, 2025, 2025, 2026], "n": [1, 2, 3, 4]})
    pq.write_to_dataset(table, tmp_path / "pyarrow", ["city", "year"])
    by_polars(partition_by=["city", "year"])(table, tmp_path / "polars")
    by_duckdb("format parquet, partition_by (city, year)")(table, tmp_path / "duckdb")
    for folder in tmp_path.iterdir():
        pq.write_table(table[:0], folder / "empty.parquet")
        pq.write_table(pa.table({}), folder / "bare.parquet")
        (folder / "_SUCCESS").write_text("done")
        got = sorted(zip(*load(("n:number", "city?:text", "year:number"), folder).values(), strict=True))
        assert got == [(1, ["a/b é"], 2025), (2, [], 2025), (3, ["Oslo"], 2025), (4, ["Oslo"], 2026)]
        assert sorted(load(("year:number",), folder)["year:number"]) == [2025, 2025, 2025, 2026]


@pytest.mark.parametrize("writer", ["snappy", "small pages", "a dictionary that overflows", "polars", "duckdb"])
def test_totals_by_the_keys_of_dictionaries(run, tmp_path, writer):
    parts = {"a": RECORDS[::-1], "b": RECORDS[1:]}
    for name, part in parts.items():
        (tmp_path / f"part={name}").mkdir()
        WRITERS[writer](pa.Table.from_pylist(part), tmp_path / f"part={name}/t.parquet")
    totals = {}
    for record in parts["a"] + parts["b"]:
        totals[record["city"]] = totals.get(record["city"], 0) + len(record["note"])
    program = """(P C N)←'part:text' 'city?:text' 'note:text' ⎕LOAD ⎕ARG
⎕TOJSON C{⍺}⌸N ⋄ ⎕TOJSON C{+/⍵}⌸⍴N ⋄ ⎕TOJSON P{≢⍵}⌸N"""
    for cut in [*CUTS, {"CARRIER_BATCH": "1000", "CARRIER_GC_STRESS": "1"}]:
        got = list(map(json.loads, run(program, tmp_path, **cut)[1].splitlines()))
        assert got == [list(map(maybe, totals)), list(totals.values()), list(map(len, parts.values()))]


def test_a_pipe_may_hold_parquet(run, tmp_path):
    assert run(printing(["x:number"]), "-", stdin=one_column(tmp_path, [4, 5]).read_bytes()) == (0, "[4,5]\n", "")


def test_a_long_file_is_read_in_little_memory(run, tmp_path):
    path = one_column(tmp_path, pa.array(range(6_000_000)), row_group_size=2_000_000)
    assert run("+/'x:number' ⎕LOAD ⎕ARG", path, CARRIER_HEAP_LIMIT="24M") == (0, "17999997000000\n", "")


@pytest.mark.parametrize("codec", ["snappy", "gzip", "zstd"])
def test_a_page_past_the_limit_is_ws_full(run, tmp_path, codec):
    path = one_column(tmp_path, ["a" * 40_000_000], compression=codec)
    status, _, errors = run(printing(["x:text"]), path, CARRIER_HEAP_LIMIT="24M")
    assert status == 1 and errors.startswith("WS FULL") and str(path) in errors, errors


@pytest.mark.parametrize("writer", ["none", "deltas", "second version", "snappy"])
def test_damage_is_an_error_that_names_the_file(run, tmp_path, writer):
    path, rng, failures = tmp_path / "t.parquet", random.Random(writer), 0
    WRITERS[writer](pa.Table.from_pylist(records(12)), path)
    sound = path.read_bytes()
    for length in [0, 3, 5, 12, len(sound) // 2, len(sound) - 1]:
        path.write_bytes(sound[:length])
        assert run(printing(PARTS), path)[2].startswith(f"FILE ERROR: cannot read '{path}': its Parquet data is cut")
    for _ in range(int(os.environ.get("CARRIER_DAMAGES", "250"))):
        damaged = bytearray(sound)
        at = rng.randrange(len(sound))
        damaged[at : at + 1] = rng.choice([rng.randbytes(1), rng.randbytes(1), b"\xff\xff\xff\xff\x07"])
        path.write_bytes(damaged)
        status, _, errors = run(printing(PARTS), path, CARRIER_HEAP_LIMIT="200M")
        is_clear = errors.startswith(("FILE ERROR", "DOMAIN ERROR", "WS FULL")) and str(path) in errors
        assert (status, errors) == (0, "") or (status == 1 and is_clear), (at, errors)
        failures += status
    assert failures > 20


def test_a_checksum_finds_a_changed_value(run, tmp_path):
    path = one_column(tmp_path, ["abcd"], compression="none", write_page_checksum=True)
    path.write_bytes(path.read_bytes().replace(b"abcd", b"abcD", 1))
    assert "checksum" in run(printing(["x:text"]), path)[2]


def test_a_very_deep_schema_is_refused(run, tmp_path):
    # In Thrift: version 1, and 100,002 elements, of which all but the last are a group of one.
    group, leaf = b"\x35\x00\x18\x01x\x15\x02\x00", b"\x15\x02\x25\x00\x18\x01x\x00"
    footer = b"\x15\x02\x19\xfc\xa2\x8d\x06" + group * 100_001 + leaf + b"\x16\x00\x19\x0c\x00"
    (tmp_path / "t.parquet").write_bytes(b"PAR1" + footer + len(footer).to_bytes(4, "little") + b"PAR1")
    assert "a schema of more than 250 levels" in run(printing(["x:text"]), tmp_path / "t.parquet")[2]


READERS = {
    "pyarrow": pq.read_table,
    "polars": lambda path: pl.read_parquet(path).to_arrow(),
    "duckdb": lambda path: pa.table(duckdb.sql(f"from '{path}'")),
}
COPY = """T←'id:number' 'city?:text' 'ok?:number' 'pt←muons[].pt?:number' 'hits←muons[].hits[]:number' ⎕LOAD ⎕ARG[1]
T.n←⍴{1}T.pt ⋄ T.many←1<T.n ⋄ T.most←⌈/,/T.pt
T ⎕WRITE ⎕ARG[2]"""


def copied(record):
    muons = [muon or {"pt": None, "hits": None} for muon in record["muons"] or []]
    return {name: record[name] for name in ("id", "city", "ok")} | {
        "pt": [muon["pt"] for muon in muons],
        "hits": [muon["hits"] or [] for muon in muons],
        "n": len(muons),
        "many": len(muons) > 1,
        "most": max((muon["pt"] for muon in muons if muon["pt"] is not None), default=None),
    }


@pytest.mark.parametrize("reader", READERS)
def test_each_reader_takes_what_is_written(run, tmp_path, reader):
    source, target, written = tmp_path / "in.parquet", tmp_path / "out.parquet", set()
    pq.write_table(pa.Table.from_pylist(RECORDS), source)
    for cut in CUTS:
        assert run(COPY, source, target, **cut) == (0, "", "")
        written.add(target.read_bytes())
    assert len(written) == 1
    assert READERS[reader](target).to_pylist() == list(map(copied, RECORDS))
    lists = [pa.list_(pa.float64()), pa.list_(pa.list_(pa.float64()))]
    types = [pa.int64(), pa.string(), pa.float64(), *lists, pa.int64(), pa.bool_(), pa.float64()]
    assert pq.read_schema(target).types == types
    pq.write_table(pa.Table.from_pylist(RECORDS)[:0], source)
    assert run(COPY, source, target) == (0, "", "")
    assert READERS[reader](target).shape == (0, 8) and pq.read_schema(target).types[1:] == types[1:]


@pytest.mark.parametrize("reader", READERS)
def test_dates_are_written_as_timestamps(run, tmp_path, reader):
    text = b"at,k\n2026-03-01T09:30:00.000001Z,a\n,b\n1969-12-31T23:59:59.999999Z,c"
    assert run("('at?:date' 'k:text' ⎕LOAD '-') ⎕WRITE ⎕ARG[1]", tmp_path / "t.parquet", stdin=text) == (0, "", "")
    times = READERS[reader](tmp_path / "t.parquet")["at"]
    assert (
        times.type.unit == "us" and times.type.tz and times.cast(pa.int64()).to_pylist() == [1772357400000001, None, -1]
    )


def test_a_long_table_is_written_in_little_memory_and_whole_or_not_at_all(run, tmp_path):
    program, target = "T←'x:number' 's←x:text' ⎕LOAD ⎕ARG[1] ⋄ T ⎕WRITE ⎕ARG[2]", tmp_path / "out.parquet"
    source = one_column(tmp_path, pa.array(range(2_000_000)))
    assert run(program, source, target, CARRIER_HEAP_LIMIT="24M") == (0, "", "")
    got, old = pq.read_table(target), target.read_bytes()
    assert got["x"].cast(pa.int64()) == got["s"].cast(pa.int64()) == pq.read_table(source)["x"]
    status, _, errors = run(program, one_column(tmp_path, [*range(200_000), 2**53 + 1]), target)
    assert status == 1 and "the field x is a column of floats, which would round 9007199254740993" in errors
    assert target.read_bytes() == old and len(list(tmp_path.iterdir())) == 2
