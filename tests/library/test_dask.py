"""The sample, on two worker processes that have no copy of the library."""

import os
import signal
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import ROOT, load
from dask.distributed import Client, LocalCluster

SAMPLE = ROOT / "samples/dask"
FILES = 12


def arm(dask_worker, marker):
    """Has the first worker that has finished three files killed as it writes its fourth."""
    write, written = pq.write_table, []

    def write_or_die(*arguments):
        write(*arguments)
        written.append(arguments[1])
        if len(written) == 4:
            try:
                os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)

    pq.write_table = write_or_die


def two_workers(folder):
    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder / "dask"}
    return LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **on_loopback)


def test_a_column_made_on_one_worker_is_used_on_the_other(rows, tmp_path):
    """Dask hands its buffers over wherever they lie in the message, aligned or not."""
    with two_workers(tmp_path) as cluster, Client(cluster) as client:
        maker, user = client.nthreads()
        for count in (1, 1000, 100_001):
            lists = [[], [1.5, count], [2.0]] * count
            column = client.submit(pa.array, lists, workers=[maker])
            sums = client.submit(rows.SUM, column, workers=[user]).result()
            assert sums.to_pylist() == [sum(row) for row in lists]


@pytest.mark.parametrize(("name", "kills"), [("CUT_SUM", False), ("LEADING", True), ("SUMMARY", False)])
def test_a_cluster_gives_what_one_process_does(build, tmp_path, name, kills):
    folder, rng = build(SAMPLE / "events.apl"), np.random.default_rng(1)
    (tmp_path / "data/run=9").mkdir(parents=True)
    for number in range(FILES):
        # The first partition has only empty files, and the last one has no file.
        (partition := tmp_path / f"data/run={number // 2}").mkdir(exist_ok=True)
        offsets = np.append(0, np.cumsum(rng.poisson(3, 1000 * number * (number not in (1, 6, FILES - 1)))))
        column = pa.ListArray.from_arrays(offsets.astype("int32"), rng.exponential(20, offsets[-1]))
        pq.write_table(pa.table({"pt": column}), partition / f"{number:02}.parquet", row_group_size=3000)

    with two_workers(tmp_path) as cluster:
        with Client(cluster) as client:
            if kills:
                client.run(arm, marker=tmp_path / "killed")
        arguments = [f"events.{name}", "pt", "data", "results", "--scheduler", cluster.scheduler_address]
        done = subprocess.run(
            [sys.executable, SAMPLE / "over_parquet.py", *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(folder)},
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )

    whole = pq.read_table(tmp_path / "data")["pt"].combine_chunks()
    expected = getattr(load(folder / "events.py"), name)(whole)
    assert done.stdout == f"{len(whole)} rows in {FILES} files\n"
    assert (tmp_path / "killed").exists() == kills
    results = pq.read_table(tmp_path / "results")
    assert results["run"] == pq.read_table(tmp_path / "data")["run"]
    if name == "SUMMARY":
        rows = whole.to_pylist()
        assert results["greatest"].to_pylist() == [max(row, default=None) for row in rows]
        assert results.select(["count", "cut_sum", "greatest"]).to_pylist() == expected.to_pylist()
    else:
        assert results[name].to_pylist() == expected.to_pylist()
