"""Three workloads on a column that Python holds: on_columns.py WAY WORKLOAD DATA_DIR.

WAY is `awkward` for Awkward Array's own functions, `numba`, or the folder of the library built from columns.apl.
"""

import importlib
import sys
from pathlib import Path
from typing import Any

import awkward as ak
import numpy as np
import pyarrow as pa
from timing import best_of_rounds
from with_numpy import Kernel, digest, ragged, read_numbers


def with_awkward(workload: str, values: np.ndarray, offsets: np.ndarray) -> Kernel:
    rows = ragged(values, offsets)

    def remdup_rows() -> ak.Array:
        order = ak.argsort(rows, stable=True)
        runs = ak.run_lengths(rows[order])
        ends = np.cumsum(ak.flatten(runs).to_numpy())
        firsts = ak.flatten(order).to_numpy()[ends - ak.flatten(runs).to_numpy()]
        return rows[ak.sort(ak.unflatten(firsts, ak.num(runs)))]

    def event_pairs() -> ak.Array:
        a, b = ak.unzip(ak.combinations(rows, 2))
        return ak.num(rows) + 2 * ak.sum(abs(a - b) < 1, axis=1)

    kernels = {"remdup_rows": remdup_rows, "event_pairs": event_pairs}
    return kernels.get(workload, lambda: ak.sum(rows * (rows > 20), axis=1))


def remdup_rows(values: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    kept, ends, count = np.empty_like(values), np.zeros_like(offsets), 0
    for row in range(len(offsets) - 1):
        for at in range(offsets[row], offsets[row + 1]):
            is_new = True
            for earlier in range(ends[row], count):
                is_new &= kept[earlier] != values[at]
            kept[count] = values[at]
            count += is_new
        ends[row + 1] = count
    return kept[:count], ends


def event_cut(values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    sums = np.empty(len(offsets) - 1)
    for row in range(len(sums)):
        total = 0.0
        for at in range(offsets[row], offsets[row + 1]):
            total += values[at] * (values[at] > 20)
        sums[row] = total
    return sums


def event_pairs(values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    counts = np.empty(len(offsets) - 1, np.int64)
    for row in range(len(counts)):
        near = 0
        for at in range(offsets[row], offsets[row + 1]):
            for earlier in range(offsets[row], at):
                near += abs(values[at] - values[earlier]) < 1
        counts[row] = 2 * near + offsets[row + 1] - offsets[row]
    return counts


def with_numba(workload: str, values: np.ndarray, offsets: np.ndarray) -> Kernel:
    compiled = importlib.import_module("numba").njit(globals()[workload])
    compiled(values, offsets[:2])
    return lambda: ragged(*compiled(values, offsets)) if workload == "remdup_rows" else compiled(values, offsets)


def with_library(folder: str, workload: str, values: np.ndarray, offsets: np.ndarray) -> Kernel:
    sys.path.insert(0, folder)
    function = getattr(importlib.import_module("columns"), workload)
    column = pa.LargeListArray.from_arrays(offsets, values)
    return lambda: function(column)


def main() -> None:
    way, workload, folder = sys.argv[1:]
    name, dtype = ("rows.txt", np.int64) if workload == "remdup_rows" else ("events.txt", np.float64)
    column = read_numbers(Path(folder, name), dtype)
    peer = {"awkward": with_awkward, "numba": with_numba}.get(way)
    result: Any
    result, seconds = best_of_rounds(peer(workload, *column) if peer else with_library(way, workload, *column))
    if isinstance(result, pa.LargeListArray):
        result = ragged(result.values.to_numpy(), result.offsets.to_numpy())
    print(*digest(result.to_numpy() if isinstance(result, pa.Array) else result), seconds)


if __name__ == "__main__":
    main()
