"""Five of the ADL queries in Awkward Array. Each gives a list of arrays to histogram."""

from typing import Any

import awkward as ak
import numpy as np
import polars as pl
import pyarrow.parquet as pq

KINEMATICS = ["pt", "eta", "phi"]
LEPTON = KINEMATICS + ["charge"]
NEEDS = {
    3: {"jets": ["pt", "eta"]},
    5: {"met": ["pt"], "muons": LEPTON},
    6: {"jets": KINEMATICS + ["mass", "btag"]},
    7: {"jets": KINEMATICS, "muons": KINEMATICS, "electrons": KINEMATICS},
    8: {"met": ["pt", "phi"], "muons": LEPTON, "electrons": LEPTON},
}


def pair_mass(a: ak.Array, b: ak.Array) -> ak.Array:
    return np.sqrt(2 * a.pt * b.pt * (np.cosh(a.eta - b.eta) - np.cos(a.phi - b.phi)))


def q3(e: ak.Array) -> list[ak.Array]:
    return [ak.flatten(e.jets.pt[abs(e.jets.eta) < 1])]


def q5(e: ak.Array) -> list[ak.Array]:
    a, b = ak.unzip(ak.combinations(e.muons, 2))
    mass = pair_mass(a, b)
    return [e.met.pt[ak.any((a.charge != b.charge) & (mass > 60) & (mass < 120), axis=1)]]


def q6(e: ak.Array) -> list[ak.Array]:
    j = e.jets[ak.num(e.jets) >= 3]
    z = j.pt * np.sinh(j.eta)
    a, b, c = ak.unzip(
        ak.combinations(
            ak.zip(
                {
                    "x": j.pt * np.cos(j.phi),
                    "y": j.pt * np.sin(j.phi),
                    "z": z,
                    "e": np.sqrt(j.pt**2 + z**2 + j.mass**2),
                    "btag": j.btag,
                }
            ),
            3,
        )
    )
    x, y, z, energy = (a[k] + b[k] + c[k] for k in "xyze")
    pt2 = x**2 + y**2
    best = ak.argmin(abs(np.sqrt(energy**2 - pt2 - z**2) - 172.5), axis=1, keepdims=True)
    return [
        ak.flatten(np.sqrt(pt2[best])),
        0.01 + 200 * ak.flatten(np.maximum(a.btag, np.maximum(b.btag, c.btag))[best]),
    ]


def q7(e: ak.Array) -> list[ak.Array]:
    leptons = ak.concatenate([e.muons[KINEMATICS], e.electrons[KINEMATICS]], axis=1)
    jets = e.jets[e.jets.pt > 30]
    j, lepton = ak.unzip(ak.cartesian([jets, leptons[leptons.pt > 10]], nested=True))
    near = (j.eta - lepton.eta) ** 2 + ((j.phi - lepton.phi + np.pi) % (2 * np.pi) - np.pi) ** 2 < 0.16
    return [ak.sum(jets.pt[~ak.any(near, axis=2)], axis=1)]


def q8(e: ak.Array) -> list[ak.Array]:
    lepton = ak.concatenate([e.muons, ak.with_field(e.electrons, 2 * e.electrons.charge, "charge")], axis=1)
    lepton, met = lepton[ak.num(lepton) >= 3], e.met[ak.num(lepton) >= 3]
    pairs = ak.argcombinations(lepton, 2)
    pairs = pairs[lepton.charge[pairs["0"]] == -lepton.charge[pairs["1"]]]
    lepton, met, pairs = (x[ak.num(pairs) > 0] for x in (lepton, met, pairs))
    best = pairs[ak.argmin(abs(pair_mass(lepton[pairs["0"]], lepton[pairs["1"]]) - 91.2), axis=1, keepdims=True)][:, 0]
    rest = lepton[(ak.local_index(lepton) != best["0"]) & (ak.local_index(lepton) != best["1"])]
    top = rest[ak.argmax(rest.pt, axis=1, keepdims=True)][:, 0]
    return [np.sqrt(2 * met.pt * top.pt * (1 - np.cos(met.phi - top.phi)))]


def histogram(values: ak.Array) -> np.ndarray:
    """100 bins from 0 to 200; the last takes the overflow."""
    return np.bincount(np.minimum(99, np.asarray(values) // 2).astype(int), minlength=100)


def from_arrow(table: Any) -> ak.Array:
    """Without the option types that Arrow's nullable fields would bring."""

    def plain(layout: Any, continuation: Any, **_: Any) -> Any:
        layout = continuation()
        return layout.content if layout.is_option else layout

    return ak.transform(plain, ak.from_arrow(table))


def record(fields: list[str]) -> pl.Struct:
    return pl.Struct(dict.fromkeys(fields, pl.Float64))


def run(number: int, path: str) -> None:
    """Polars' reader is the quickest way from JSON Lines to Awkward."""
    schema = {k: record(f) if k == "met" else pl.List(record(f)) for k, f in NEEDS[number].items()}
    if path.endswith(".parquet"):
        places = [
            f"{k}{'' if k == 'met' else '.list.element'}.{name}" for k, names in NEEDS[number].items() for name in names
        ]
        table = pq.ParquetFile(path).read(places, use_threads=pl.thread_pool_size() > 1).combine_chunks()
    else:
        table = pl.read_ndjson(path, schema=schema).rechunk().to_arrow()
    for values in globals()[f"q{number}"](from_arrow(table)):
        print(*histogram(values))
