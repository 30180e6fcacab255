from figures import cpu_share, peak_resident_mb, program, report, timed
from harness import SCHOOL, Daemon, promos


def measure(folder):
    for days, words, label in [(30, [], "30 days"), (7, ["--state", folder / "week"], "7 days, all recorded at 10 s"),
                               (240, ["--state", folder / "season"], "240 days, recorded")]:
        seconds = timed(lambda: promos("simulate", SCHOOL, "--from", "2025-09-15", "--days", days, *words))
        report(f"Simulation of the school, {label}", days * 86400 / seconds, "times", at_least=300_000)
    daemon = Daemon(SCHOOL, folder / "state").ready()
    try:
        report("Daemon on the school, share of a core", cpu_share(daemon.process.pid, 60), "%", at_most=0.5)
        report("Daemon on the school, peak resident", peak_resident_mb(daemon.process.pid), "MB", at_most=12)
    finally:
        daemon.finish()
    report("Allocations in a day of scans", program("allocations")["allocations"], at_most=0)
