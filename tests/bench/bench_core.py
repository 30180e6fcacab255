import statistics

from figures import RELEASED, cpu_seconds, cpu_share, peak_resident_mb, program, report, timed
from harness import PROMOS, SCHOOL, Daemon, promos


def measure_simulation(folder):
    def simulate(days, *words):
        return timed(lambda: promos("simulate", SCHOOL, "--from", "2025-09-15", "--days", days, *words))

    def ten_days(binary, plant):
        return cpu_seconds(binary, "simulate", plant, "--from", "2026-01-12", "--days", 10)
    ratios = [ten_days(RELEASED / "build/promos", RELEASED / "examples/school.ini") / ten_days(PROMOS, SCHOOL)
              for _ in range(5)]
    report("Simulation of the school, against release 0.1.0", statistics.median(ratios), "times", at_least=2)
    alone = simulate(30)
    report("  30 days, against real time", 30 * 86400 / alone, "times", at_least=300_000)
    report("  240 days, recorded", 240 * 86400 / simulate(240, "--state", folder / "season"), "times", at_least=300_000)
    report("  the time of --compare, against one run", simulate(30, "--compare", SCHOOL) / alone, "times", at_most=1.5)


def measure(folder):
    measure_simulation(folder)
    daemon = Daemon(SCHOOL, folder / "state").ready()
    try:
        report("Daemon on the school, share of a core", cpu_share(daemon.process.pid, 60), "%", at_most=0.5)
        report("Daemon on the school, peak resident", peak_resident_mb(daemon.process.pid), "MB", at_most=12)
    finally:
        daemon.finish()
    report("Allocations in a day of scans", program("allocations")["allocations"], at_most=0)
