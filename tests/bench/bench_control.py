import itertools

from buildings import BUILDINGS, DAYS, ROOM, SUN, VALVES, WEATHER, best_fixed_curve, curve, in_parallel, plant, simulate
from figures import program, report
from harness import promos_json


def tuned_twice(folder, building, weather, start):
    """Heat and cold after following the advice twice, with a room sensor that only records."""
    flow = start
    for turn in range(3):
        state = folder / f"{building}-{weather}-{turn}"
        result = simulate(folder, plant(building, keys=curve(flow) + ROOM + "room_influence = 0\n"), weather, "--state", state)
        flow = promos_json("tune", "--state", state)["loops"][0]["design_flow"]
    return result


def row(folder, building, weather):
    design, sun = (simulate(folder, plant(building, keys=keys), weather) for keys in ("", SUN))
    full = [simulate(folder, plant(building, valve, SUN + ROOM), weather) for valve in VALVES]
    best, flow = best_fixed_curve(folder, building, weather)
    tuned = tuned_twice(folder, building, weather, flow + 15)
    return design, best, sun, full, tuned, tuned["heat_kwh"] / best["heat_kwh"]


def measure(folder):
    cases = list(itertools.product(BUILDINGS, WEATHER))
    rows = in_parallel(lambda *case: row(folder, *case), cases)
    print("| Building | Weather | Design curve | Best fixed curve | Sun only | Sun and room | Ideal, kWh |\n" + "|---" * 7 + "|")
    for case, (design, best, sun, full, _, _) in zip(cases, rows):
        cells = [f"{result['heat_ratio']:.3f} ({result['room_error']:+.2f} K, {result['cold_kh']:.0f} Kh)"
                 for result in (design, best, sun, max(full, key=lambda result: result["heat_kwh"]))]
        print("| " + " | ".join([*case, *cells, f"{design['ideal_kwh']:.0f}"]) + " |")
    full = [result for found in rows for result in found[3]]
    report("Sun and room: heat against the ideal, at worst", max(r["heat_ratio"] for r in full), "times", at_most=1.05)
    report("Sun and room: mean room error, at worst", max((r["room_error"] for r in full), key=abs), "K")
    report("  the ideal's own, which the sun causes, at worst", max(r["ideal_room_error"] for r in full), "K")
    report("Sun and room: cold, at worst", max(r["cold_kh"] for r in full), "Kh", at_most=10)
    report("Heating valve: full strokes a day, at worst", max(r["loops"][0]["valve_strokes"] for r in full) / DAYS, at_most=5)
    report("Three-point heating valve: starts a day, at worst", max(found[3][1]["valve_moves"] for found in rows) / DAYS, at_most=200)
    report("Tuned twice from 15 K too high: heat against the best, at worst", max(found[5] for found in rows), "times", at_most=1.03)
    report("Tuned twice: mean room error, at worst", max((found[4]["room_error"] for found in rows), key=abs), "K")
    report("Tuned twice: cold, at worst", max(found[4]["cold_kh"] for found in rows), "Kh", at_most=10)
    strangers = sum(in_parallel(lambda path: program("strangers", path), [(path,) for path in WEATHER.values()]), [])
    for key, name, limit in [("ratio", "heat against the ideal", 1.05), ("cold_kh", "cold", 10), ("strokes", "strokes a day", 5), ("starts", "starts a day", 200)]:
        report(f"Second model: {name}, at worst", max(result[key] for result in strangers), at_most=limit)
    report("Second model: mean room error, at worst", max((result["room_error"] for result in strangers), key=abs), "K")
    for name, result in program("exchangers").items():
        report(f"No tank, {name}: plants", result["plants"])
        report(f"No tank, {name}: median within 3 K", result["share"], "%", at_least=85)
        report(f"No tank, {name}: worst within 3 K", result["worst_share"], "%")
        report(f"No tank, {name}: median peak", result["peak"], "°C", at_most=66)
        report(f"No tank, {name}: worst peak", result["worst_peak"], "°C")
        report(f"No tank, {name}: 85 % and 66 °C are met by", result["met"], "%")
        report(f"No tank, {name}: median starts an hour, three-point", result["starts"])
    tanks = program("tanks")
    for key, name, limit in [("overshoot", "overshoot", 2.5), ("unsettled", "error once settled", 1), ("strokes", "strokes a day", 5), ("starts", "starts a day", 200)]:
        report(f"Hot water: {name}, at worst", max(result[key] for result in tanks), at_most=limit)
