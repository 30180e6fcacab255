import subprocess

from figures import RELEASED, cpu_seconds, report
from harness import PROMOS


def measure(folder):
    """Each program reports on the 100 days that it has simulated itself, of the released school."""
    programs = {folder / "released": RELEASED / "build/promos", folder / "present": PROMOS}
    for state, program in programs.items():
        subprocess.run([program, "simulate", RELEASED / "examples/school.ini", "--from", "2025-10-01", "--days", "100",
                        "--state", state], check=True, stdout=subprocess.DEVNULL)
    rounds = [[cpu_seconds(program, "report", "-", "--state", state) for state, program in programs.items()]
              for _ in range(5)]
    released, present = map(min, zip(*rounds))
    report("Report of 100 days, CPU", present, "s")
    report("Report of 100 days, speed against release 0.1.0", released / present, "times", at_least=5)
