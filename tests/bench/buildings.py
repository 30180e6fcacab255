"""The buildings and the ways of control that docs/control.md compares."""
import concurrent.futures
import os

from harness import SHARED, STATION, promos_json

WEATHER = {"Ostrava": next(iter((SHARED / "data/weather").glob("CZE*")), None), "Aachen": next(iter((SHARED / "data/weather").glob("*Aachen*")), None)}
# Mass, and m² of south window for the zone's 40 kW.
BUILDINGS = {"light": ("light", 56), "heavy": ("heavy", 56), "much-glazed": ("medium", 140)}
VALVES = {"analogue": "DA1", "three-point": "o1 o2"}
SUN = "solarimeter = AD6 AD7\nrated_power = 40000\nwindow1_area = {area}\n"
ROOM = "room_sensor = AD3\n"
DAYS = 28
SCHOOL_CLOSED = "mon-thu 17:00-07:00 | fri 16:00-mon 07:00"


def plant(building, valve="analogue", keys="", model=""):
    mass, area = BUILDINGS[building]
    return (f"{STATION}latitude = 50\n[ut1]\noutdoor = AD1\nflow = AD2\npump = o3\nvalve = {VALVES[valve]}\n{keys.format(area=area)}"
            f"[model ut1]\nbuilding = {mass}\nwindow1_area = {area}\n{model}")


def curve(flow):
    """The design curve, 75/60 over a room of 21, scaled to another design flow."""
    return f"design_flow = {flow:.2f}\ndesign_return = {21 + (flow - 21) * 39 / 54:.2f}\nmax = 110\n"


def simulate(folder, text, weather, *words):
    path = folder / f"{abs(hash((text, weather)))}.ini"
    path.write_text(text)
    return promos_json("simulate", path, "--weather", WEATHER[weather], "--from", "2026-02-10", "--days", DAYS, *words)


def best_fixed_curve(folder, building, weather):
    """The lowest curve that costs at most 10 Kh of cold, by halving."""
    low, high, best = 45, 85, None
    for _ in range(8):
        result = simulate(folder, plant(building, keys=curve((low + high) / 2)), weather)
        if result["cold_kh"] <= 10:
            high, best = (low + high) / 2, result
        else:
            low = (low + high) / 2
    return best, high


def in_parallel(work, cases):
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(lambda case: work(*case), cases))
