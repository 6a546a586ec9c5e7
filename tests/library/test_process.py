"""A library in its process: loading, threads, pickles and memory."""

import doctest
import os
import pickle
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pytest
from conftest import CARRIER, ROOT, load


def python(code, folder, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done


def test_the_top_level_runs_once_on_import_and_needs_only_pyarrow(folder):
    hidden = "import sys; sys.modules.update(numpy=None, pandas=None, polars=None, awkward=None)\n"
    done = python(hidden + "import rows; print('after', file=sys.stderr); print(rows.COUNTED([0, 0, 0])[2])", folder)
    assert (done.stderr, done.stdout) == ("loaded\nafter\n", "3.0\n")


def test_an_error_in_the_top_level_fails_the_import(build, tmp_path):
    (tmp_path / "broken.apl").write_text("T←⎕READ 'missing'\n∇R:0:0←F X:0:0\nR←X+⍴T\n∇\n", "utf-8")
    with pytest.raises(Exception, match="FILE ERROR"):
        load(build(tmp_path / "broken.apl") / "broken.py")


def test_two_builds_of_one_name_keep_apart(build, tmp_path):
    modules = []
    for origin in (0, 1):
        (tmp_path / "same.apl").write_text(f"⎕IO←{origin}\n∇R:1:0←UPTO N:0:0\nR←⍳N\n∇\n", "utf-8")
        modules.append(load(build(tmp_path / "same.apl") / "same.py"))
    assert [module.UPTO(2).to_pylist() for module in modules] == [[0, 1], [1, 2]]


def test_ordinary_calls_never_give_up(folder):
    calls = """
import rows
for column in [[1, 1], []], [[0.5]], [[True]], ["aa"], ["ж"], [[[1], []], []], [1, 2], "aa":
    rows.REMDUP(column), rows.JOIN(column, column), rows.LENGTH(column, 1)
"""
    assert "give-ups: 0\n" in python(calls, folder, CARRIER_STATS="1").stderr
    overflow = "import rows, pyarrow; rows.SUM([[2**62] * 2], type=pyarrow.float64())"
    statistics = python(overflow, folder, CARRIER_STATS="1").stderr
    assert "give-ups: " in statistics
    assert "give-ups: 0\n" not in statistics


def test_threads_get_their_own_results_and_errors(rows):
    def work(number):
        column = pa.array(np.full(100_000, number))
        with pytest.raises(rows.CarrierError, match=rf"at \[{number}\]"):
            rows.INVERSE([1] * number + [0])
        return rows.SCALED(column)

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(work, range(200)))
    assert all((result.to_numpy() == 10 * number).all() for number, result in enumerate(results))


def test_a_call_releases_the_gil(build, tmp_path):
    """The call waits for a pipe that only this thread can write to."""
    (tmp_path / "reading.apl").write_text("∇R:1:0←READ P:1:0\nR←⎕READ P\n∇\n", "utf-8")
    os.mkfifo(tmp_path / "pipe")
    reading, results = load(build(tmp_path / "reading.apl") / "reading.py"), []
    caller = threading.Thread(target=lambda: results.append(reading.READ(str(tmp_path / "pipe"))))
    caller.start()
    (tmp_path / "pipe").write_text("through")
    caller.join()
    assert results[0].to_pylist() == ["through"]


def test_a_pickle_carries_its_library(rows, tmp_path):
    assert pickle.loads(pickle.dumps(rows.SUM)) is rows.SUM
    (tmp_path / "in").write_bytes(pickle.dumps([rows.SUM, rows.INVERSE]))
    elsewhere = """
import pickle
(total, inverse), (again, _) = (pickle.load(open("in", "rb")) for _ in range(2))
try:
    inverse(0)
except Exception as error:
    pickle.dump((total([[1, 2]]), again, error), open("out", "wb"))
"""
    assert python(elsewhere, tmp_path).stderr == "loaded\n"
    result, function, error = pickle.loads((tmp_path / "out").read_bytes())
    assert result.to_pylist() == [3] and function is rows.SUM
    assert isinstance(error, rows.CarrierError) and str(error).startswith("DOMAIN ERROR")


def test_a_pickle_joins_the_import_of_its_file(folder, tmp_path):
    place = repr(str(tmp_path / "in"))
    python(f"import pickle, rows; pickle.dump(rows.SUM, open({place}, 'wb'))", folder)
    done = python(f"import pickle, rows; print(pickle.load(open({place}, 'rb')) is rows.SUM)", folder)
    assert (done.stderr, done.stdout) == ("loaded\n", "True\n")


def test_100000_calls_leak_nothing(folder):
    calls = """
import gc, sys, pyarrow as pa, rows
def use(count):
    for n in range(count):
        rows.REMDUP([[n, n, 1]], type=pa.int32()) if n % 2 else rows.UPPER(pa.chunked_array([["é"], ["b"]]))
        try:
            n % 10 or rows.ABOVE([1], [[None]])
        except rows.CarrierError:
            pass
    gc.collect()
    return pa.total_allocated_bytes(), sys.getallocatedblocks(), int(open("/proc/self/statm").read().split()[1])
print(*(after - before for before, after in zip(use(20_000), use(100_000))))
"""
    arrow_bytes, objects, pages = map(int, python(calls, folder).stdout.split())
    assert arrow_bytes == 0 and objects < 1000 and pages * os.sysconf("SC_PAGE_SIZE") < 100_000 * 16


def test_the_manual_is_true(tmp_path):
    """Runs the Python session of the page on its library."""
    page = (ROOT / "docs/library.md").read_text("utf-8")
    (tmp_path / "rows.apl").write_text(re.search(r"```apl\n(.*?)```", page, re.DOTALL).group(1), "utf-8")
    subprocess.run([CARRIER, "build", "--lib", "rows.apl", "-o", "out"], cwd=tmp_path, check=True)
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    assert len(doctest.DocTestParser().get_examples(session)) > 5
    (tmp_path / "session").write_text(session, "utf-8")
    python(
        "import doctest; assert not doctest.testfile('../session', False, encoding='utf-8').failed", tmp_path / "out"
    )
