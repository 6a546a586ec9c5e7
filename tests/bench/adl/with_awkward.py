"""ADL queries 3 to 8 in Awkward Array. Each gives a list of arrays to histogram."""

from typing import Any

import awkward as ak
import numpy as np

KINEMATICS = ["pt", "eta", "phi"]


def leptons(e: Any) -> Any:
    """An electron's charge is doubled, so that opposite charges also mean one flavour."""
    return ak.concatenate([e.muons, ak.with_field(e.electrons, 2 * e.electrons.charge, "charge")], axis=1)


def pair_mass(a: Any, b: Any) -> Any:
    return np.sqrt(2 * a.pt * b.pt * (np.cosh(a.eta - b.eta) - np.cos(a.phi - b.phi)))


def q3(e: Any) -> list[Any]:
    return [ak.flatten(e.jets.pt[abs(e.jets.eta) < 1])]


def q4(e: Any) -> list[Any]:
    return [e.met.pt[ak.sum(e.jets.pt > 40, axis=1) >= 2]]


def q5(e: Any) -> list[Any]:
    a, b = ak.unzip(ak.combinations(e.muons, 2))
    mass = pair_mass(a, b)
    return [e.met.pt[ak.any((a.charge != b.charge) & (mass > 60) & (mass < 120), axis=1)]]


def q6(e: Any) -> list[Any]:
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


def q7(e: Any) -> list[Any]:
    both = ak.concatenate([e.muons[KINEMATICS], e.electrons[KINEMATICS]], axis=1)
    jets = e.jets[e.jets.pt > 30]
    j, lepton = ak.unzip(ak.cartesian([jets, both[both.pt > 10]], nested=True))
    near = (j.eta - lepton.eta) ** 2 + ((j.phi - lepton.phi + np.pi) % (2 * np.pi) - np.pi) ** 2 < 0.16
    return [ak.sum(jets.pt[~ak.any(near, axis=2)], axis=1)]


def q8(e: Any) -> list[Any]:
    lepton = leptons(e)
    lepton, met = lepton[ak.num(lepton) >= 3], e.met[ak.num(lepton) >= 3]
    pairs = ak.argcombinations(lepton, 2)
    pairs = pairs[lepton.charge[pairs["0"]] == -lepton.charge[pairs["1"]]]
    lepton, met, pairs = (x[ak.num(pairs) > 0] for x in (lepton, met, pairs))
    best = pairs[ak.argmin(abs(pair_mass(lepton[pairs["0"]], lepton[pairs["1"]]) - 91.2), axis=1, keepdims=True)][:, 0]
    rest = lepton[(ak.local_index(lepton) != best["0"]) & (ak.local_index(lepton) != best["1"])]
    top = rest[ak.argmax(rest.pt, axis=1, keepdims=True)][:, 0]
    return [np.sqrt(2 * met.pt * top.pt * (1 - np.cos(met.phi - top.phi)))]
