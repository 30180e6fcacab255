"""Scores promos diagnose on logs of a model that is not promos's own, by loggers drawn at random.

SEED chooses them, EACH says how many get each fault, and HEALTHY how many get none, for 28 days each.
A fault is found if a finding of its kind overlaps it. Every other finding in a healthy log is false.
"""
import os
import random
import shutil
import statistics

from figures import report
from foreign_plant import DAY, HOUR, PLANT, Circuit
from harness import STATION, promos, promos_json

KINDS = ["hunting", "valve_leaks", "valve_stuck", "sensor_frozen", "short_of_heat"]
HEALTHY_DAYS, WINTER_DAYS = 28, 182


def draw(seed, kind, number):
    dice = random.Random(f"{seed} {kind} {number}")
    columns = ["outdoor", "flow", "valve", *(name for name in ("room", "back", "pump", "aim") if dice.random() < 0.5)]
    begins = dice.uniform(2, 3)
    circuit = Circuit(kind, begins, begins + dice.uniform(1, 3), 7 if kind else HEALTHY_DAYS, seed=dice.random(),
                      mean=dice.uniform(-6, 10), supply=dice.uniform(80, 95), supply_slope=dice.choice([0, 1]),
                      setback=dice.choice([0, 6, 12]), night_stop=dice.random() < 0.2, curve=dice.uniform(0.85, 1.03),
                      leak=dice.uniform(0.2, 0.35), delay=dice.randint(2, 5),
                      frozen=dice.choice([name for name in columns if name in ("outdoor", "flow", "room")]))
    if kind == "valve_leaks":  # which shows only when less is wanted than passes
        circuit.mean = dice.uniform(9, 13)
    logger = {"columns": " ".join(columns), "step": dice.choice([10, 60, 60, 120, 300, 300, 600, 900]),
              "noise": dice.choice([0.02, 0.05, 0.1, 0.3, 0.5]), "quantum": dice.choice([0.01, 0.1, 0.1, 0.5]),
              "gaps": dice.choice([0, 0, 0.5])}
    return circuit, logger


def run(folder, circuit, logger):
    (folder / "log.csv").write_text(circuit.log(**logger))
    promos("import", folder / "plant.ini", folder / "log.csv", "--state", folder / "state")
    findings = promos_json("diagnose", "--state", folder / "state")["findings"]
    shutil.rmtree(folder / "state")
    return findings


def measure(folder):
    seed = os.environ.get("SEED", "2")
    each, healthy = int(os.environ.get("EACH", 20)), int(os.environ.get("HEALTHY", 52))
    (folder / "plant.ini").write_text(STATION + PLANT)
    print(f"Seed {seed}\n| Fault | Found | Median error of `from`, h | Of `to`, h |\n" + "|---" * 4 + "|")
    found, false, remarks = 0, 0, []
    for kind in [*KINDS, ""]:
        errors = []
        for number in range(each if kind else healthy):
            circuit, logger = draw(seed, kind, number)
            begins, ends = (circuit.start + day * DAY for day in (circuit.begins, circuit.ends))
            findings = run(folder, circuit, logger)
            right = [one for one in findings if one["kind"] == kind and one["from"] < ends and one["to"] > begins]
            others = [one["kind"] for one in findings if one not in right]
            if right:
                errors.append((abs(right[0]["from"] - begins) / HOUR, abs(right[0]["to"] - ends) / HOUR))
            if others or (kind and not right):
                remarks.append(" ".join([f"{kind or 'healthy'} {number}:", *["found"] * bool(right), *others]))
            false += 0 if kind else len(others)
        found += len(errors)
        if kind:
            medians = (f"{statistics.median(some):.1f} |" for some in zip(*errors))
            print(f"| `{kind}` | {len(errors)} of {each} |", *medians)
    print(*remarks, sep="\n")
    if each:
        report("Faults found in the second model's logs", 100 * found / (each * len(KINDS)), "%", at_least=90)
    if healthy:
        report("False findings a plant and winter in them", WINTER_DAYS * false / (healthy * HEALTHY_DAYS), at_most=1)
