import contextlib
import os
import random
import shutil
import subprocess
import time

from figures import peak_resident_mb, report
from harness import PROMOS, STATION

POINTS = ["AD1", "AD2", "AD3", "AD4"]


def write_log(path, years, shuffled):
    moments = range(1262304000, 1262304000 + years * 365 * 86400, 600)
    with open(path, "w") as file:
        print("time", *POINTS, sep=",", file=file)
        for moment in random.Random(1).sample(moments, len(moments)) if shuffled else reversed(moments):
            print(time.strftime("%Y-%m-%dT%H:%MZ", time.gmtime(moment)),
                  *[20 + moment // 600 % (300 + i) / 10 for i in range(len(POINTS))], sep=",", file=file)
    return len(moments) * len(POINTS)


def run(folder, years, shuffled=False):
    """Gives the seconds of CPU for a million readings, and the peak resident MB."""
    readings = write_log(folder / "log.csv", years, shuffled)
    words = [PROMOS, "import", folder / "plant.ini", folder / "log.csv", "--state", folder / "state"]
    before, peak_mb = os.times(), 0
    with subprocess.Popen(words, stdout=subprocess.DEVNULL) as process:
        # The peak that wait() gives would include this process's own.
        while process.poll() is None:
            time.sleep(0.02)
            with contextlib.suppress(AttributeError):  # it has just ended
                peak_mb = peak_resident_mb(process.pid)
    assert process.returncode == 0
    shutil.rmtree(folder / "state")
    return (sum(os.times()[2:4]) - sum(before[2:4])) * 1e6 / readings, peak_mb


def measure(folder):
    (folder / "plant.ini").write_text(STATION)
    two, ten = [min(run(folder, years) for _ in range(2)) for years in (2, 10)]
    mixed = run(folder, 10, shuffled=True)
    report("Import of ten years: CPU for a million readings", ten[0], "s")
    report("The same, against two years", ten[0] / two[0], "times", at_most=1.3)
    report("The same, shuffled against newest first", mixed[0] / ten[0], "times", at_most=3)
    report("Import of ten years: peak resident size", max(ten[1], mixed[1]), "MB")
    report("The same, against two years", max(ten[1], mixed[1]) / two[1], "times", at_most=1.1)
