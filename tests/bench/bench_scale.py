"""Plants and histories at the limits, against smaller ones; and how soon ten times a limit is refused."""
import subprocess
import sys
import time

import limits
from figures import cpu_seconds, cpu_share, peak_resident_mb, report
from harness import PROMOS, ROOT, Daemon
from largest_plant import LargestPlant
from long_history import add_years
from receivers import Webhook
from wires import free_port

SLACK = 1.3  # for caches and the depth of a tree
PEAK = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")


def least_cpu(*words, **options):
    return min(cpu_seconds(PROMOS, *words, **options) for _ in range(3))


def peak_mb(*words):
    """Through a fresh interpreter, since a child's peak is never under its parent's size."""
    done = subprocess.run([sys.executable, "-S", "-c", PEAK, PROMOS, *map(str, words)], check=True, capture_output=True)
    return int(done.stdout) * 1024 / 1e6


def measure_plants(folder):
    (folder / "day").write_text("wait 1d\n")
    half_plant, plant = folder / "half.ini", folder / "whole.ini"
    half_plant.write_text(LargestPlant(0.5).text())
    plant.write_text(LargestPlant().text())
    for name, command, rest in ("read and checked", "check", []), ("a day of scans", "test", [folder / "day"]):
        # In turns, since a shared computer's speed drifts.
        rounds = [[cpu_seconds(PROMOS, command, path, *rest) for path in (half_plant, plant)] for _ in range(7)]
        half, whole = map(min, zip(*rounds))
        report(f"A plant at every limit: {name}", whole, "s")
        report("  against half of each", whole / half, "times", at_most=2 * SLACK)

    with Webhook() as hook:
        plant.write_text(LargestPlant(ports=iter(free_port, None), url=hook.url).text())
        daemon = Daemon(plant, folder / "largest").ready()
        try:
            report("  running, with its devices dead: share of a core", cpu_share(daemon.process.pid, 20), "%")
            report("  the latest scan", daemon.status()["worst_lateness_ms"], "ms", at_most=50)
            report("  peak resident", peak_resident_mb(daemon.process.pid), "MB")
        finally:
            daemon.finish()


def measure_history(folder):
    """The hourly bank alone grows tenfold; the others are kept for as long as by default."""
    plant, figures = ROOT / "examples/boilers.ini", {}
    for years in 1, 10:
        state = folder / f"{years}-years"
        daemon = Daemon(plant, state).ready()
        time.sleep(11)
        daemon.finish()
        analog, _ = add_years(state, int(time.time()) // 3600 * 3600, years)
        span = ["--from", f"-{years * 365}d"]
        for name, words in [("a point's last day", ["history", analog[0], "--csv", "--from", "-1d"]),
                            ("a point's daily means", ["history", analog[0], "--csv", "--every", "1d", *span]),
                            ("the report", ["report", "-", *span]),
                            ("the diagnosis", ["diagnose", *span])]:
            words += ["--state", state]
            figures.setdefault(name, []).append((least_cpu(*words), peak_mb(*words)))
    report("Ten years of the example boiler room: the file", (state / "promos.db").stat().st_size / 1e6, "MB")
    for name, (one, ten) in figures.items():
        work = 1 if "last day" in name else 10
        report(f"  {name}", ten[0], "s")
        report("    against one year", ten[0] / one[0], "times", at_most=work * SLACK)
        report(f"    peak resident, {ten[1]:.0f} MB, against one year", ten[1] / one[1], "times", at_most=work * SLACK)


def measure_refusals(folder):
    slowest = max((least_cpu(*limits.command(limit, 10 * limit.size, folder), status=1), limit.name)
                  for limit in limits.ALL)
    report(f"Slowest refusal of ten times a limit, of {len(limits.ALL)} ({slowest[1]})", slowest[0], "s", at_most=1)


def measure(folder):
    measure_plants(folder)
    measure_refusals(folder)
    measure_history(folder)
