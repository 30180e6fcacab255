"""A plant of full size through so many days of faults."""
import json
import pathlib
import subprocess
import sys
import tempfile

sys.path[:0] = [str(pathlib.Path(__file__).resolve().parents[1] / folder) for folder in ("system", "bench")]
import figures  # noqa: E402
from harness import ROOT, SHARED, STATION  # noqa: E402


def plant():
    text = STATION + "[U1]\nperiods = mon-sun 22:00-05:00\nvalue = 4\n[history]\nmax_size = 100\n"
    for unit, (kind, count, area) in enumerate([("AD", 29, "input"), ("i", 20, "discrete"), ("o", 40, "coil"), ("DA", 8, "holding")], 1):
        text += f"[device {area}]\ndriver = modbus\nlink = tcp://127.0.0.1:1\nunit = {unit}\n"
        text += "".join(f"[{kind}{n}]\ndevice = {area}\naddress = {area} {n}\n" for n in range(1, count + 1))
    for n in range(1, 9):
        text += f"[ut{n}]\noutdoor = AD1\nflow = AD{1 + n}\nroom_sensor = AD{9 + n}\nvalve = o{2 * n - 1} o{2 * n}\npump = o{16 + n}\nsetback = U1\ninterlock = i{n}\n"
        text += f"[tuv{n}]\nsensor = AD{17 + n}\nvalve = {f'o{23 + 2 * n} o{24 + 2 * n}' if n < 5 else f'DA{n - 4}'}\npump = o{32 + n}\ninterlock = h{8 + n}\n"
    for n in range(1, 5):
        text += f"[red{n}]\nsensor = AD{25 + n}\nsetpoint = 3\nvalve = DA{4 + n}\ninterlock = L{n}\n[rs4b{n}]\noutdoor = AD1\nflow_points = 65 60 55 50\n"
    text += "".join(f"[h{n}]\ninput = i{n}\non_when_bad = yes\n" if n <= 20 else f"[h{n}]\ninput = AD{n - 19}\nabove = 95\nhysteresis = 5\n" for n in range(1, 49))
    forms = ["delay(AD{a} > 40, 10s, 1m)", "latch({last}, h{a})", "limit(AD{a} * 1.5 + {last}, 0, 100)", "pulse({last} > 50, 5s) or not i{i}", "if(bad(AD{a}), 0, {last})"]
    names = [f"{bank}{n}" for bank in "LY" for n in range(1, 251)]
    gates = [f"i{17 + n}" for n in range(4)] + [f"VEKV{n} -> TUP{n} when not bad(VEKV{n}) and VEKV{n} > 45" for n in range(1, 5)]
    gates += [forms[n % 5].format(a=n % 29 + 1, i=n % 20 + 1, last=names[n - 1]) for n in range(8, 500)]
    return text + "[gates]\n" + "".join(f"{name} = {gate}\n" for name, gate in zip(names, gates))


with tempfile.TemporaryDirectory(prefix="promos-soak-") as folder:
    (pathlib.Path(folder) / "full.ini").write_text(plant())
    weather = sorted(SHARED.glob("data/weather/CZE*.epw"))[:1]
    found = json.loads(subprocess.run([ROOT / "build/release/tests/soak/soak", f"{folder}/full.ini", folder, sys.argv[1], *weather], check=True, stdout=subprocess.PIPE).stdout)
print(f"{sys.argv[1]} days of {weather[0].name if weather else 'invented weather'}")
for name, count in zip(["Broken sensors", "Cut links", "Tripped interlocks", "Clock jumps", "Restarts"], found["faults"]):
    figures.report(name, count, at_least=1)
figures.report("Scans with a valve driven both ways", found["both_ways"], at_most=0)
figures.report(f"Scans with an interlock missed, of {found['checked']:,}", found["missed"], at_most=0)
figures.report("Coldest room", found["coldest"], "°C", at_least=5)
figures.report(f"Peak heap of the second half, against the first's {found['early_mb']:.1f} MB", found["late_mb"] / found["early_mb"], "×", at_most=1.05)
sys.exit(figures.missed > 0)
