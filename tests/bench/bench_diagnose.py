"""Scores promos diagnose on random plants, healthy and with one fault each.

SEED chooses them, EACH says how many plants get each fault, HEALTHY how many get none, and KINDS limits the faults.
A run is judged as promos recorded it. Where the fault can show there, it is also judged as another controller's log:
a few columns, a reading every 1 to 15 minutes, in steps of 0.1 K.
"""
import collections
import datetime
import os
import random
import re
import time

from bench_random import draw, section
from buildings import WEATHER, in_parallel
from figures import report
from harness import STATION, promos, promos_json, sql

DAYS, HEALTHY_DAYS, WINTER_DAYS = 6, 14, 182
ONSET = "after 30h"
Run = collections.namedtuple("Run", "kind log days found others name")


def value(text, title, key):
    return re.search(rf"^\[{title}\]\n(?:[^[].*\n)*?{key} = (.*)", text, re.M)[1]


def changed(text, title, **keys):
    """The plant with these keys of a section in place of its own."""
    body = re.search(rf"^\[{title}\]\n(?:[^[].*\n)*", text, re.M)[0]
    kept = "".join(line for line in body.splitlines(True)[1:] if line.split(" = ")[0] not in keys)
    return text.replace(body, section(title, **keys) + kept)


class Plant:
    """A plant of bench_random with a curve that suits its radiators. A method named as a kind gives it that fault."""

    def __init__(self, seed, name):
        self.dice = dice = random.Random(f"{seed} {name} fault")
        self.text, self.site, self.start = draw(seed, name)
        self.days = DAYS
        self.flow, self.back = (float(value(self.text, "model ut1", key)) for key in ("design_flow", "design_return"))
        self.valve = value(self.text, "ut1", "valve").split()[0]
        self.set("model ut1", oversize=dice.uniform(1, 1.2))
        self.set("ut1", design_flow=self.flow, design_return=self.back, return_sensor="AD4")
        self.set("model", boiler=max(float(value(self.text, "model", "boiler")), self.flow + 10))

    def set(self, title, **keys):
        self.text = changed(self.text, title, **keys)

    def breaks(self, fault):
        self.set("model", faults=f"{fault} {ONSET}")

    def in_winter(self):
        self.start = datetime.date(2026, 1, 2) + datetime.timedelta(self.dice.randrange(45))

    def with_tank(self, **keys):
        self.text += section("tuv1", sensor="AD5", valve="DA2", setpoint=55, legionella="sun 02:00", **keys)

    def with_makeup(self):
        self.text += section("makeup1", sensor="AD6", valve="o5")

    def healthy(self):
        self.days = HEALTHY_DAYS
        if self.dice.random() < 0.4:
            self.with_tank(priority=self.dice.choice([None, "1h"]))
            self.set("model", boiler=max(float(value(self.text, "model", "boiler")), 85))
        if self.dice.random() < 0.3:
            self.with_makeup()
        if self.dice.random() < 0.3:
            self.text += section("boiler1", enable="o6", sensor="AD7", modulation="DA3", max=95,
                                 power=max(1.5 * float(value(self.text, "model ut1", "heat_loss")) / 1000, 1))
            self.set("ut1", source="boiler1")

    def hunting(self):
        self.in_winter()
        self.set("ut1", gain=self.dice.uniform(8, 20), integral_time="30s", self_tuning="no")
        self.set("model ut1", pipe_delay=f"{self.dice.randint(45, 120)}s")

    def valve_leaks(self):
        self.start = datetime.date(2026, 3, 15) + datetime.timedelta(self.dice.randrange(25))
        self.breaks(f"{self.valve} leaks {self.dice.randint(15, 35)}")

    def valve_stuck(self):
        self.in_winter()
        self.breaks(f"{self.valve} stuck")

    def sensor_frozen(self):
        self.in_winter()
        self.breaks(f"{self.dice.choice(['AD1', 'AD2', 'AD2', 'AD3'])} frozen")

    def short_of_heat(self):
        self.in_winter()
        self.breaks(f"supply gives {21 + (self.flow - 21) * self.dice.uniform(0.2, 0.4):.0f}")

    def poor_cooling(self):
        self.in_winter()
        drop = (self.flow - self.back) * self.dice.uniform(0.15, 0.3)
        self.set("model ut1", design_return=self.flow - max(drop, 2.1))

    def curve_too_high(self):
        self.in_winter()
        self.days, scale = 8, self.dice.uniform(1.3, 1.5)
        self.set("ut1", design_flow=21 + (self.flow - 21) * scale, design_return=21 + (self.back - 21) * scale,
                 room_influence=0, max=110)
        self.set("model", boiler=110)

    def heating_in_warm_weather(self):
        self.start = datetime.date(2026, 6, 10) + datetime.timedelta(self.dice.randrange(60))
        self.set("ut1", heating_limit="off", min=self.dice.randint(35, 45), room_influence=0)

    def outdoor_in_sun(self):
        self.days, self.start = 14, datetime.date(2026, 2, 1) + datetime.timedelta(self.dice.randrange(50))
        self.breaks(f"AD1 sunlit {self.dice.randint(8, 15)}")

    def short_cycling(self):
        self.in_winter()
        self.days = 3
        self.text += section("boiler1", enable="o6", sensor="AD7", min_on="1m", min_off="1m", hysteresis=3,
                             power=self.dice.uniform(2, 4) * float(value(self.text, "model ut1", "heat_loss")) / 1000)
        self.set("ut1", source="boiler1")

    def legionella_missed(self):
        self.days = 9
        self.with_tank()
        self.set("model", boiler=self.dice.randint(60, 66), boiler_swing=None)
        self.set("ut1", max=55)

    def makeup_growing(self):
        self.days = 22
        self.with_makeup()
        self.set("model", faults=f"AD6 drains {self.dice.uniform(0.2, 0.8):.2f} after 15d")


# Kinds that the few columns of a foreign log can show. The model has no manual control.
FOREIGN = ["hunting", "valve_leaks", "valve_stuck", "sensor_frozen", "short_of_heat", "poor_cooling", "curve_too_high",
           "heating_in_warm_weather", "outdoor_in_sun"]
KINDS = FOREIGN + ["short_cycling", "legionella_missed", "makeup_growing"]


def as_foreign_log(plant, kind, bank, state, folder):
    """Imports a thinned copy of the history under a plant file that knows only the curve."""
    dice = plant.dice
    columns = {"AD1": "AD1", "AD2": "AD2", "DA1": "DA1" if plant.valve == "DA1" else "UT_VALVE1"}
    for point, needed_by in ("AD3", ("curve_too_high", "sensor_frozen")), ("AD4", ("poor_cooling",)), ("TVP1", ()):
        if kind in needed_by or dice.random() < 0.5:
            columns[point] = point
    step, rows = 60 * (dice.choice([1, 2, 5, 15]) if bank == 1 else 10), collections.defaultdict(dict)
    query = "SELECT time, point, value FROM history_detail WHERE bank = ? AND time % ? = 0"
    for moment, point, reading in sql(state, query, bank, step):
        rows[moment][point] = reading
    lines = [",".join([time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(moment)),
                       *("" if row.get(point) is None else f"{row[point]:.1f}" for point in columns.values())])
             for moment, row in sorted(rows.items())]
    (folder / "log.csv").write_text("\n".join([",".join(["time", *columns]), *lines, ""]))
    curve = {key: value(plant.text, "ut1", key) for key in ("design_flow", "design_return", "room")}
    (folder / "log.ini").write_text(STATION + section("ut1", outdoor="AD1", flow="AD2", valve="DA1", room_sensor="AD3",
                                                      return_sensor="AD4", **curve))
    promos("import", folder / "log.ini", folder / "log.csv", "--state", folder / "log")
    return folder / "log"


def run(folder, seed, kind, number):
    name = f"{kind}-{number}"
    plant, folder = Plant(seed, name), folder / name
    getattr(plant, kind)()
    folder.mkdir()
    # Every other run is left with only its 10-minute rows, as an older history is.
    bank = 1 + number % 2
    (folder / "plant.ini").write_text(plant.text + section("bank1", period="1m", keep="30d" if bank == 1 else "1h"))
    promos("simulate", folder / "plant.ini", "--weather", WEATHER[plant.site], "--from", plant.start,
           "--days", plant.days, "--state", folder / "own")
    states = {"own": folder / "own"}
    if kind in FOREIGN or kind == "healthy":
        states["foreign"] = as_foreign_log(plant, kind, bank, folder / "own", folder)
    runs = []
    for log, state in states.items():
        kinds = [finding["kind"] for finding in promos_json("diagnose", "--state", state)["findings"]]
        runs.append(Run(kind, log, plant.days, kind in kinds, [other for other in kinds if other != kind], name))
    return runs


def measure(folder):
    seed = os.environ.get("SEED", "2")
    each, healthy = int(os.environ.get("EACH", 8)), int(os.environ.get("HEALTHY", 39))
    kinds = os.environ.get("KINDS", " ".join(KINDS)).split()
    cases = [(kind, number) for kind in kinds for number in range(each)]
    cases += [("healthy", number) for number in range(healthy)]
    runs = sum(in_parallel(lambda kind, number: run(folder, seed, kind, number), cases), [])
    print(f"Seed {seed}\n| Fault | Found in our history | In a foreign log |\n" + "|---" * 3 + "|")
    for kind in kinds:
        found = [[one.found for one in runs if one.kind == kind and one.log == log] for log in ("own", "foreign")]
        print(f"| `{kind}` |", *(f"{sum(some)} of {len(some)} |" if some else "– |" for some in found))
    for one in runs:
        if one.others or (one.kind != "healthy" and not one.found):
            print(f"{one.name}, {one.log}:", "found" if one.found else "", *one.others)
    for log in "own", "foreign":
        faulty = [one.found for one in runs if one.log == log and one.kind != "healthy"]
        sound = [one for one in runs if one.log == log and one.kind == "healthy"]
        if faulty:
            report(f"Faults found, {log} log", 100 * sum(faulty) / len(faulty), "%", at_least=90)
        if sound:
            report(f"False findings a plant and winter, {log} log",
                   WINTER_DAYS * sum(len(one.others) for one in sound) / sum(one.days for one in sound), at_most=1)
