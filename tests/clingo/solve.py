"""Answers each line of input, a program as a JSON string, with its answer sets and their costs.

The answer is null if there are too many. Weak constraints select nothing here.
"""
import json
import os
import sys
import tempfile

import clingo

MOST = 400


def solve(program, folder):
    path = os.path.join(folder, "program")
    with open(path, "w", encoding="utf-8") as file:
        file.write(program)
    # Equivalence preprocessing loses answer sets of some disjunctive programs.
    control = clingo.Control([str(MOST + 1), "--opt-mode=enum,1000000", "--eq=0", "--warn=none"])
    control.load(path)
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        found = [[sorted({str(s) for s in m.symbols(shown=True)}), m.cost] for m in models]
    return found if len(found) <= MOST else None


with tempfile.TemporaryDirectory() as scratch:
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line), scratch)), flush=True)
