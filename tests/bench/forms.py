#!/usr/bin/env python3
"""forms.py CARRIER [WORD]: the forms in forms.txt, or those with a word in their names, beside their expansions."""

import sys
import tempfile
from pathlib import Path

from measure import HERE, build_apl, compare

# The edge of G is dead and has dead neighbours, so that a torus and a plane give the same.
DATA = """
V←?(1E6+≢⎕ARG)⍴1000 ⋄ M←((⌊20÷⍨≢V)⍴20)⍴V ⋄ I←?200000⍴≢V
INSIDE←(2<⍳1000)∧999>⍳1000 ⋄ G←(INSIDE∘.∧INSIDE)∧(1000⍴1000)⍴V<333
"""
ROUNDS, REPEAT = 20, 3


def main() -> None:
    carrier, word = [*sys.argv[1:], ""][:2]
    forms = [paragraph.splitlines() for paragraph in (HERE / "forms.txt").read_text("utf-8").split("\n\n")[1:]]
    print("| Form | Time, ms | By hand | Ratio |\n|---|--:|--:|--:|")
    for name, *bodies in (form for form in forms if word in form[0]):
        with tempfile.TemporaryDirectory() as folder:
            texts = [f"⎕RL←1{DATA}∇R←KERNEL;J;S;W;X;Y\n{body}\n∇\n" for body in bodies]
            built = {str(n): [build_apl(carrier, text, Path(folder, str(n)), ROUNDS)] for n, text in enumerate(texts)}
            own, by_hand = (1000 * timing.seconds for timing in compare(name, built, REPEAT).values())
        print(f"| {name} | {own:.2f} | {by_hand:.2f} | {own / by_hand:.2f} |", flush=True)


if __name__ == "__main__":
    main()
