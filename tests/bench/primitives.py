#!/usr/bin/env python3
"""Time one primitive at a time on a million items, beside CBQN, on one thread. See docs/performance.md.

B, C: random booleans. S, U: integers below 100. L: integers below a million. P: a permutation.
F, G: floats. T: letters. M, MS, MB: 1000 by 1000 of F, S and B. NARROW: rows of four.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import HERE, geometric_mean

APL = """⎕IO←0 ⋄ N←⎕NUM ⎕ARG[0] ⋄ I←⍳N
L←1000003|I×I+12345 ⋄ K←1000003|L×L+777 ⋄ P←⍋K
B←2|⌊L÷7 ⋄ C←2|⌊K÷7 ⋄ B←B=1 ⋄ C←C=1 ⋄ S←100|L ⋄ U←100|K ⋄ F←L÷8 ⋄ G←K÷8
ALPHABET←⎕UCS 97+⍳26 ⋄ T←ALPHABET[26|K] ⋄ TABLE←100|37×⍳100 ⋄ EDGES←1000×⍳1000
M←(1000⍴1000)⍴F ⋄ MS←(1000⍴1000)⍴S ⋄ MB←(1000⍴1000)⍴B ⋄ ROW←1000↑U÷4 ⋄ NARROW←((N÷4)⍴4)⍴S
∇R←DIGEST V
:If 0≢⊃0↑V←,V ⋄ V←⎕UCS V ⋄ :EndIf
R←+/(1+97|⍳⍴V)×1000003|⌊V+0.3
∇
"""
APL_ROW = """∇R←KERNEL{0}
R←{1}
∇
BEST←1E9
:For ROUND :In ⍳15 ⋄ START←⎕CLOCK ⋄ RESULT{0}←KERNEL{0} ⋄ BEST←BEST⌊⎕CLOCK-START ⋄ :EndFor
(DIGEST RESULT{0}),BEST ⋄ RESULT{0}←0
"""
BQN = """n←•ParseFloat ⊑•args ⋄ i←↕n ⋄ Q←•internal.Squeeze
l←Q 1000003|i×i+12345 ⋄ k←Q 1000003|l×l+777 ⋄ p←⍋k
b←Q 2|⌊l÷7 ⋄ c←Q 2|⌊k÷7 ⋄ s←Q 100|l ⋄ u←Q 100|k ⋄ f←l÷8 ⋄ g←k÷8
alphabet←'a'+↕26 ⋄ t←(26|k)⊏alphabet ⋄ table←Q 100|37×↕100 ⋄ edges←1000×↕1000
m←1000‿1000⥊f ⋄ ms←1000‿1000⥊s ⋄ mb←1000‿1000⥊b ⋄ row←1000↑u÷4 ⋄ narrow←∘‿4⥊s
Digest←{v←-⟜@⍟(2=•Type∘⊑)⥊𝕩 ⋄ +´(1+97|↕≠v)×1000003|⌊v+0.3}
_report←{•Out (•Repr Digest 𝔽𝕩)∾" "∾•Repr ⌊´𝔽•_timed¨↕15}
"""


def results(*command: object) -> list[tuple[int, float]]:
    env = os.environ | {"CARRIER_THREADS": "1"}
    printed = subprocess.check_output([*map(str, command), "1000000"], text=True, env=env)
    lines = (line.split() for line in printed.replace("¯", "-").splitlines())
    return [(int(float(digest)), float(seconds)) for digest, seconds in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the rows whose name has one of these")
    parser.add_argument("--carrier", required=True)
    parser.add_argument("--table", type=Path, default=HERE / "primitives.txt")
    options = parser.parse_args()
    rows = [line.split(" ¦ ") for line in options.table.read_text("utf-8").splitlines() if not line.startswith("#")]
    rows = [row for row in rows if any(word in row[0] for word in options.words or [""])]

    with tempfile.TemporaryDirectory() as folder:
        apl, bqn, program = (Path(folder, name) for name in ("all.apl", "all.bqn", "all"))
        apl.write_text(APL + "".join(APL_ROW.format(number, row[1]) for number, row in enumerate(rows)), "utf-8")
        bqn.write_text(BQN + "".join(f"{{𝕊: {row[2]}}} _report 0\n" for row in rows), "utf-8")
        subprocess.run([options.carrier, "build", apl, "-o", program], check=True)
        ours, theirs = results(program), results("bqn", bqn)

    print(f"{'best of 15, µs':26}{'CBQN':>9}{'Carrier':>9}{'ratio':>8}")
    ratios = []
    for (name, code, _), (digest, seconds), (wanted, peer) in zip(rows, ours, theirs, strict=True):
        if digest != wanted:
            sys.exit(f"{name}: results differ")
        ratios.append(seconds / peer)
        print(f"{name:26}{peer * 1e6:9.0f}{seconds * 1e6:9.0f}{ratios[-1]:8.2f}  {code}")
    mean = geometric_mean(ratios)
    print(f"geometric mean: {mean:.2f} of CBQN; worst {max(ratios):.2f}")


if __name__ == "__main__":
    main()
