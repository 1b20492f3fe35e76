"""Times clingo with its defaults, and prints the line that `compare` reads from a child.

Arguments: first|all|optimum, the milliseconds to keep running, the rules' file and the facts' file.
A run covers a fresh Control, parsing, grounding and solving, but not Python's start.
"""
import re
import sys
import time
from pathlib import Path

import clingo

goal, repeat, *files = sys.argv[1:]
program = "\n".join(Path(file).read_text(encoding="utf-8") for file in files)
arguments = ["--warn=none"] + (["0"] if goal == "all" else [])


def peak_bytes():
    status = Path("/proc/self/status")
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) if status.exists() else 0


times, peak = [], 0
total = 0
while not times or total < int(repeat) * 10**6:
    start = time.perf_counter_ns()
    control = clingo.Control(arguments)
    control.add(program)
    control.ground()
    result = control.solve()
    times.append(time.perf_counter_ns() - start)
    total += times[-1]
    peak = peak or peak_bytes()
    summary = control.statistics["summary"]
    del control

models = int(summary["models"]["enumerated"]) if goal == "all" else int(result.satisfiable)
cost = int(summary["costs"][0]) if goal == "optimum" and models else 0
print(min(times), peak, "models", models, cost)
