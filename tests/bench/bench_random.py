"""Heating plants drawn at random, with no tuning keys.

SEED chooses them, PLANTS says how many, and PLANT=17 prints that one.
"""
import datetime
import math
import os
import random
import statistics

from buildings import SCHOOL_CLOSED, WEATHER, in_parallel
from figures import report
from harness import STATION, promos_json

DAYS = 10
HUNTING_SWINGS = 48  # in the last day: a full cycle an hour
# Design flow, its drop to the return, and the exponent.
EMITTERS = {"radiators": ((55, 80), (10, 20), 1.3), "convectors": ((55, 75), (10, 15), 1.4),
            "floor": ((35, 45), (5, 10), 1.1)}
SETBACKS = ["22:00-06:00", SCHOOL_CLOSED]
FIGURES = [("heat_ratio", "Heat against the ideal"), ("room_error", "Mean room error, K"),
           ("own_error", "The same, less the ideal's, K"), ("cold_kh", "Cold, Kh"),
           ("flow_error_rms", "Error of the flow, K rms"), ("strokes", "Strokes a day"),
           ("starts", "Starts a day of a three-point valve"), ("last_day_swings", "Swings in the last day")]


def section(title, **keys):
    lines = [f"{key} = {round(value, 2) if isinstance(value, float) else value}\n"
             for key, value in keys.items() if value is not None]
    return f"[{title}]\n" + "".join(lines)


def draw(seed, number):
    """A plant file, its site and its first day. The loop is told only what a rating plate or a design would tell."""
    dice = random.Random(f"{seed} {number}")

    def sometimes(chance, value):
        return value if dice.random() < chance else None

    def by_ratio(low, high):
        return math.exp(dice.uniform(math.log(low), math.log(high)))

    emitter = dice.choice(["radiators", "radiators", "convectors", "floor"])
    flows, drops, exponent = EMITTERS[emitter]
    flow, drop, curve_error = dice.uniform(*flows), dice.uniform(*drops), dice.uniform(0.85, 1.25)
    floor, heat_loss, travel = emitter == "floor", by_ratio(8e3, 200e3), dice.choice([30, 60, 90, 120, 150, 240])
    setback = sometimes(0.2 if floor else 0.6, dice.choice(SETBACKS))
    text = STATION + section(
        "ut1", outdoor="AD1", flow="AD2", pump="o3", room_sensor="AD3", valve=dice.choice(["DA1", "o1 o2", "o1 o2"]),
        travel=f"{travel}s", room=dice.choice([20, 21, 22]), design_room=21, design_flow=21 + (flow - 21) * curve_error,
        design_return=21 + (flow - drop - 21) * curve_error, exponent=exponent, max=55 if floor else None,
        setback=setback and "U1")
    text += section("U1", periods=setback, value=dice.choice([2, 3, 4])) if setback else ""
    text += section(
        "model", boiler=dice.uniform(flow + 5, 80 if floor else 100), boiler_swing=sometimes(0.25, dice.uniform(2, 8)),
        boiler_cycle=f"{dice.randint(10, 40)}m", sensor_noise=dice.uniform(0.02, 0.3),
        sensor_lag=f"{by_ratio(5, 60):.0f}s", seed=dice.randrange(10**6))
    text += section(
        "model ut1", building=dice.choice(["light", "medium", "heavy"]), heat_loss=heat_loss, design_flow=flow,
        design_return=flow - drop, exponent=exponent, slab=dice.uniform(4, 10) if floor else None,
        oversize=dice.uniform(1, 1.6), gains=heat_loss * dice.uniform(0.02, 0.1),
        window1_area=heat_loss * dice.uniform(0.0002, 0.0014), window1_azimuth=dice.randrange(360),
        travel=f"{travel * dice.uniform(0.9, 1.1):.0f}s", valve_oversize=by_ratio(1, 6), backlash=dice.uniform(0, 4),
        characteristic=dice.choice(["linear", "linear", "quadratic", "equal-percentage", "quick-opening"]),
        pipe_delay=f"{by_ratio(3, 90):.0f}s", room_sensor_lag=f"{dice.randint(2, 15)}m",
        airing=sometimes(0.3, f"{dice.randint(7, 10)}:30 {dice.randint(13, 20)}:00"),
        airing_time=f"{dice.randint(5, 25)}m", sunbeam=sometimes(0.15, f"{dice.randint(9, 15)}:10"))
    # Mid-October to mid-April, within one year of the weather file.
    day = dice.choice([*range(105), *range(288, 364 - DAYS)])
    return text, dice.choice(sorted(WEATHER)), datetime.date(2026, 1, 1) + datetime.timedelta(day + 1)


def run(folder, seed, number):
    text, site, start = draw(seed, number)
    path = folder / f"{number}.ini"
    path.write_text(text)
    zone = promos_json("simulate", path, "--weather", WEATHER[site], "--from", start, "--days", DAYS)["loops"][0]
    return {**zone, "number": number, "own_error": zone["room_error"] - zone["ideal_room_error"],
            "strokes": zone["valve_strokes"] / DAYS,
            "starts": zone["valve_moves"] / DAYS if zone["three_point"] else None}


def measure(folder):
    seed, count = os.environ.get("SEED", "1"), int(os.environ.get("PLANTS", 200))
    if "PLANT" in os.environ:
        text, site, start = draw(seed, int(os.environ["PLANT"]))
        print(f"; promos simulate PLANT --weather {WEATHER[site]} --from {start} --days {DAYS}\n{text}")
        return
    zones = in_parallel(lambda number: run(folder, seed, number), [(number,) for number in range(count)])
    print(f"{count} plants of seed {seed}, {DAYS} days each")
    print("| Figure | Median | Worst | Its plant |\n" + "|---" * 4 + "|")
    for key, title in FIGURES:
        known = [zone for zone in zones if zone[key] is not None]
        if known:
            worst = max(known, key=lambda zone: abs(zone[key]))
            median = statistics.median(zone[key] for zone in known)
            print(f"| {title} | {median:.4g} | {worst[key]:.4g} | {worst['number']} |")
    hunting = [zone["number"] for zone in zones if zone["last_day_swings"] > HUNTING_SWINGS]
    report("Plants that hunt in their last day", len(hunting), at_most=0)
    if hunting:
        print("They are", *hunting)
