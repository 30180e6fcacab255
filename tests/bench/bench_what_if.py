"""Records the model, fits it, and holds each what-if against the same change in the model that was recorded."""
import itertools

from buildings import ROOM, SUN, WEATHER, curve, in_parallel, plant
from figures import report
from harness import promos_json

DAYS = "--from", "2026-02-10", "--days", 14
SETBACK = "setback = U1\n[U1]\nperiods = 21:00-05:00\nvalue = 4\n"
RECORDING = ROOM + "room_influence = 0\n"
# What is recorded, and what is changed.
CHANGES = {"curve 8 K lower": (RECORDING + curve(72), RECORDING + curve(64)),
           "4 K setback, fixed curve": (RECORDING + curve(72), RECORDING + curve(72) + SETBACK),
           "4 K setback, room control": (ROOM + SUN, ROOM + SUN + SETBACK)}


def row(folder, building, change):
    name, weather = f"{building}-{list(CHANGES).index(change)}", ("--weather", WEATHER["Ostrava"], *DAYS)
    real, other, blind = (folder / f"{name}-{role}.ini" for role in ("real", "other", "blind"))
    for path, keys in zip((real, other), CHANGES[change]):
        path.write_text(plant(building, keys=keys))
    blind.write_text(real.read_text().split("[model")[0])
    true = promos_json("simulate", real, "--compare", other, *weather, "--state", folder / name)
    fit = promos_json("simulate", blind, "--compare", other, "--fit", folder / name)["fit"]
    return 100 * (true["compare"]["heat_kwh"] / true["heat_kwh"] - 1), fit


def measure(folder):
    cases = list(itertools.product(("light", "heavy"), CHANGES))
    rows = in_parallel(lambda *case: row(folder, *case), cases)
    print("| Building | Change | True, % | What if, % | Its range |\n" + "|---" * 5 + "|")
    for case, (true, fit) in zip(cases, rows):
        print(f"| {' | '.join(case)} | {true:.1f} | {fit['change_percent']:.1f} | "
              f"{fit['change_percent_low']:.1f} to {fit['change_percent_high']:.1f} |")
    worst = max(abs(fit["change_percent"] - true) for true, fit in rows)
    within = sum(fit["change_percent_low"] <= true <= fit["change_percent_high"] for true, fit in rows)
    report("What if: error of the change, at worst", worst, "points", at_most=2)
    report("What if: true change within the range", within, f"of {len(rows)}")
