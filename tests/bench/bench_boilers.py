"""The tables of docs/boiler-room.md: the cascade's default tuning, and a winter of each example."""
import re

from buildings import WEATHER, in_parallel
from figures import report
from harness import ROOT, STATION, promos_json
from test_cascade import PLANT, week_with_a_fault

LOSSES_KW = (240, 120)
WEEKS = ("2026-01-05", "2026-01-12", "2026-01-19", "2026-01-26")
DAYS = 150
# The source whose starts wear it, and the most a day.
EXAMPLES = {"boilers": ("boiler", 8), "substation": (None, None),
            "heat-pump": ("heat pump", 12), "wood-solar": ("solid fuel", 2)}


def print_table(titles, rows):
    print("| " + " | ".join(titles) + " |\n" + "|---" * len(titles) + "|")
    for cells in rows:
        print("| " + " | ".join(cells) + " |")


def cascade_week(folder, loss_kw, modulating, week):
    plant = folder / f"{loss_kw}-{modulating}-{week}.ini"
    text = PLANT.replace("heat_loss = 240000", f"heat_loss = {loss_kw * 1000}")
    plant.write_text(STATION + (text if modulating else re.sub(r"modulation = .*\n", "", text)))
    return week_with_a_fault(plant, "--weather", WEATHER["Ostrava"], "--from", week)


def worst_week(folder, loss_kw, modulating):
    weeks = in_parallel(cascade_week, [(folder, loss_kw, modulating, week) for week in WEEKS])
    held, excess, starts, share = zip(*weeks)
    return 100 * min(held), max(excess), max(starts), 100 * min(share)


def measure_cascade(folder):
    modulating = {f"{loss_kw} kW": worst_week(folder, loss_kw, True) for loss_kw in LOSSES_KW}
    one_stage = {f"{loss_kw} kW, without `modulation`": worst_week(folder, loss_kw, False) for loss_kw in LOSSES_KW}
    print_table(["Heat loss at −15 °C", "Flow within 3 K of its setpoint", "Header over that setpoint, mean",
                 "Starts a day, together", "Least share of the hours"],
                [[plant, f"{held:.1f} %", f"{excess:.1f} K", f"{starts:.1f}", f"{share:.0f} %"]
                 for plant, (held, excess, starts, share) in (modulating | one_stage).items()])
    for plant, (held, excess, starts, share) in modulating.items():
        report(f"Cascade, {plant}: flow within 3 K, in the worst week", held, "%", at_least=95)
        report(f"Cascade, {plant}: header over the setpoint", excess, "K", at_most=8)
        report(f"Cascade, {plant}: starts a day", starts, at_most=8)
        report(f"Cascade, {plant}: least share of the hours", share, "%", at_least=20)


def winter(example):
    result = promos_json("simulate", ROOT / f"examples/{example}.ini", "--weather", WEATHER["Ostrava"],
                         "--from", "2025-11-01", "--days", DAYS)
    worn = [source["starts"] for source in result["sources"] if source["kind"] == EXAMPLES[example][0]]
    return result | {
        "coldest_water": min((loop["lowest"] for loop in result["loops"] if loop["kind"] == "hot water"), default=None),
        "starts_a_day": sum(worn) / DAYS if worn else None,
        "delivered": 100 * result["heat_kwh"] / sum(source["heat_kwh"] for source in result["sources"])}


def cell(value, form):
    return form.format(value) if value else "–"


def measure_examples():
    results = dict(zip(EXAMPLES, in_parallel(winter, [(example,) for example in EXAMPLES])))
    print_table(["Example", "Heat, MWh", "Fuel or electricity, MWh", "Rooms' heat over the ideal", "Cold, Kh",
                 "Coldest hot water", "Starts a day"],
                [[f"`{example}`", f"{r['heat_kwh'] / 1000:.1f}",
                  cell((r["fuel_kwh"] + r["electricity_kwh"]) / 1000, "{:.1f}"),
                  f"{r['heat_ratio']:.2f}", f"{r['cold_kh']:.0f}", cell(r["coldest_water"], "{:.0f} °C"),
                  cell(r["starts_a_day"], "{:.1f}")] for example, r in results.items()])
    for example, result in results.items():
        report(f"{example}: alarms", result["alarms"], at_most=0)
        report(f"{example}: cold", result["cold_kh"], "Kh", at_most=50)
        report(f"{example}: the rooms' heat against the ideal", result["heat_ratio"], "times", at_most=1.15)
        report(f"{example}: the sources' heat that reaches a consumer", result["delivered"], "%",
               at_least=95, at_most=100)
        if result["coldest_water"] is not None:
            report(f"{example}: coldest hot water", result["coldest_water"], "°C", at_least=40)
        if result["starts_a_day"] is not None:
            report(f"{example}: starts a day", result["starts_a_day"], at_most=EXAMPLES[example][1])


def measure(folder):
    measure_cascade(folder)
    measure_examples()
