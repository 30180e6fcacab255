"""Runs the soak for so many days, in two halves side by side with a seed each, and prints its figures."""
import argparse
import json
import pathlib
import subprocess
import sys
import tempfile

sys.path[:0] = [str(pathlib.Path(__file__).resolve().parents[1] / folder) for folder in ("system", "bench")]
import figures  # noqa: E402
from harness import SHARED  # noqa: E402

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("program")
parser.add_argument("days", type=int)
parser.add_argument("--seed", type=int, default=1)
parser.add_argument("--gap", type=int, default=1200, help="seconds between bursts of faults")
arguments = parser.parse_args()
weather = sorted(SHARED.glob("data/weather/CZE*.epw"))[:1]

with tempfile.TemporaryDirectory(prefix="promos-soak-") as folder:
    runs = []
    for half in range(2):
        command = [arguments.program, f"{folder}/{half}", arguments.seed + half, half * arguments.days // 2,
                   arguments.days * 12, arguments.gap, *weather]
        pathlib.Path(command[1]).mkdir()
        print(*command, flush=True)
        runs.append(subprocess.Popen(map(str, command), stdout=subprocess.PIPE))
    outputs = [run.communicate()[0] for run in runs]
if not all(outputs):
    sys.exit(f"The soak ended with no report, status {[run.returncode for run in runs]}")
halves = [json.loads(output) for output in outputs]

print(f"{arguments.days} days of {weather[0].name if weather else 'invented weather'}")
for name in halves[0]["faults"]:
    figures.report(name, sum(half["faults"][name] for half in halves), at_least=1)
for name in halves[0]["invariants"]:
    cases, violations = (sum(half["invariants"][name][key] for half in halves) for key in ("cases", "violations"))
    figures.report(f"{name}, of {cases:,}", violations, at_most=0)
figures.report("Removed outputs that a restart left on", sum(half["left_by_restart"] for half in halves))
figures.report("Time with a position shown as unknown", 50 * sum(half["unknown_share"] for half in halves), "%")
figures.report("Coldest room", min(half["coldest"] for half in halves), "°C", at_least=5)
for early, late in (half["heap_mb"] for half in halves):
    figures.report(f"Peak heap of a run's second half, against the first's {early:.1f} MB", late / early, "×",
                   at_most=1.05)
for half in halves:
    if half["history_error"]:
        print("The history was not written:", half["history_error"])
sys.exit(figures.missed > 0 or any(run.returncode for run in runs))
