"""Prints a figure beside its target."""
import json
import pathlib
import re
import subprocess
import time

from harness import ROOT

missed = 0


def report(name, value, unit="", at_most=None, at_least=None):
    global missed
    miss = (at_most is not None and value > at_most) or (at_least is not None and value < at_least)
    missed += miss
    target = f"at most {at_most:,}" if at_most is not None else f"at least {at_least:,}" if at_least is not None else ""
    print(f"{name:<66}{value:>12,.{0 if abs(value) >= 1000 else 3 if abs(value) < 2 else 1}f} {unit:<8}{target}{'  MISSED' * miss}", flush=True)


def timed(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def program(name, *words):
    """Runs one of the C benchmarks, which print JSON."""
    return json.loads(subprocess.run([ROOT / "build/release/tests/bench" / name, *map(str, words)], cwd=ROOT, check=True,
                                     stdout=subprocess.PIPE).stdout)


def peak_resident_mb(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", pathlib.Path(f"/proc/{pid}/status").read_text()).group(1)) * 1024 / 1e6


def cpu_share(pid, seconds):
    """Per cent of one core, over all threads."""
    def used():
        return sum(int(path.read_text().split()[0]) for path in pathlib.Path(f"/proc/{pid}/task").glob("*/schedstat"))
    before = used()
    time.sleep(seconds)
    return (used() - before) / 1e7 / seconds
