"""Prints a figure beside its target."""
import json
import os
import pathlib
import re
import resource
import subprocess
import time

from harness import ROOT

RELEASED = pathlib.Path(os.environ.get("RELEASED_TREE", ROOT / "build/released-program"))  # release 0.1.0, built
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


def cpu_seconds(*command, status=0):
    """The user and system time of a command."""
    def used():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    before = used()
    done = subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    assert done.returncode == status, f"{command}: status {done.returncode}\n{done.stderr}"
    return used() - before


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
