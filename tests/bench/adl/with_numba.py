"""ADL queries 5 and 6 as loops, on the offsets and the flat columns."""

from typing import Any

import numba
import numpy as np


@numba.njit
def q5(offsets: Any, pt: Any, eta: Any, phi: Any, charge: Any) -> Any:
    keep = np.zeros(len(offsets) - 1, np.bool_)
    for e in range(len(keep)):
        for i in range(offsets[e], offsets[e + 1]):
            for j in range(i + 1, offsets[e + 1]):
                if charge[i] != charge[j]:
                    keep[e] |= (
                        60 < np.sqrt(2 * pt[i] * pt[j] * (np.cosh(eta[i] - eta[j]) - np.cos(phi[i] - phi[j]))) < 120
                    )
    return keep


@numba.njit
def q6(offsets: Any, pt: Any, eta: Any, phi: Any, mass: Any, btag: Any) -> Any:
    x, y, z = pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta)
    energy, out, n = np.sqrt(pt**2 + z**2 + mass**2), np.empty((len(offsets), 2)), 0
    for e in range(len(offsets) - 1):
        nearest, end = np.inf, offsets[e + 1]
        for i in range(offsets[e], end):
            for j in range(i + 1, end):
                for k in range(j + 1, end):
                    pt2 = (x[i] + x[j] + x[k]) ** 2 + (y[i] + y[j] + y[k]) ** 2
                    d = abs(np.sqrt((energy[i] + energy[j] + energy[k]) ** 2 - pt2 - (z[i] + z[j] + z[k]) ** 2) - 172.5)
                    if d < nearest:
                        nearest, out[n, 0], out[n, 1] = d, np.sqrt(pt2), max(btag[i], btag[j], btag[k])
        n += nearest < np.inf
    return out[:n]
