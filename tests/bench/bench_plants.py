"""Six plants that are hard to control, each with no tuning keys."""
from buildings import DAYS, SCHOOL_CLOSED, in_parallel, simulate
from figures import report
from harness import STATION, promos_json

ZONE = STATION + "latitude = 50\n[ut1]\noutdoor = AD1\nflow = AD2\npump = o3\n"
HOME = ZONE + "valve = o1 o2\nroom_sensor = AD3\n"
# Small windows, so that the room error is the controller's and not the sun's.
MODEL = "[model ut1]\nwindow1_area = 16\n"
FLOOR = "design_flow = 40\ndesign_return = 32\nexponent = 1.1\n"

# A name, a plant, and the most that is wanted of each figure.
ROOMS = [
    ("Radiators", HOME + MODEL, {"room_error": 0.15, "heat_ratio": 1.01}),
    ("Floor heating", f"{HOME}{FLOOR}max = 45\n{MODEL}{FLOOR}slab = 7\n[model]\nboiler = 55\n",
     {"room_error": 0.15, "cold_kh": 3, "heat_ratio": 1.015}),
    ("School", f"{HOME}setback = U1\n{MODEL}oversize = 1.3\n[U1]\nperiods = {SCHOOL_CLOSED}\nvalue = 4\n",
     {"room_error": 0.15, "cold_kh": 3, "heat_ratio": 1.08}),
    ("Open window", HOME + MODEL + "airing = 07:30 18:00\nairing_time = 15m\n", {"strokes": 1.5, "heat_ratio": 1.01}),
]
FIGURES = [("heat_ratio", "heat against the ideal", "times"), ("room_error", "mean room error", "K"),
           ("cold_kh", "cold", "Kh"), ("strokes", "strokes a day", "")]

OVERSIZED_VALVE = ZONE + "valve = o1 o2\n" + MODEL + "valve_oversize = 5\nbacklash = 2\npipe_delay = 40s\n"
MILD_DAYS = "2026-04-01 05:00,6\n2026-04-01 15:00,13\n2026-04-02 05:00,6\n2026-04-02 15:00,13\n"
EXCHANGER = (STATION + "[tuv1]\nsensor = AD4\nvalve = DA1\ntravel = 15s\nstorage = no\n{}[model]\nboiler = 70\n"
             "[model tuv1]\nvalve_oversize = 5\nvolume = 2\nsensor_lag = 4s\n{}")
CIRCULATED = "circulation_flow = 5\npipe_volume = 0.8\n"
# A name, the loop's keys, the model's, and whether the targets apply.
EXCHANGERS = [("Plate exchanger", "", CIRCULATED, True),
              ("The same with a flow meter", "flow_meter = AD5\n", CIRCULATED, True),
              ("With a flow switch and no circulation", "flow_switch = i1\n", "", False)]


def run(folder, text, *words):
    path = folder / "plant.ini"
    path.write_text(text)
    return promos_json("simulate", path, *words)["loops"][0]


def measure_rooms(folder):
    results = in_parallel(lambda name, text, wanted: simulate(folder, text, "Ostrava")["loops"][0], ROOMS)
    for (name, _, wanted), zone in zip(ROOMS, results):
        zone["strokes"] = zone["valve_strokes"] / DAYS
        for key, title, unit in FIGURES:
            limit = wanted.get(key)
            least = -limit if limit and key == "room_error" else None
            report(f"{name}: {title}", zone[key], unit, at_most=limit, at_least=least)


def measure_valve(folder):
    """The day that follows the first four hours."""
    weather = folder / "mild.csv"
    weather.write_text(MILD_DAYS)
    first, whole = (run(folder, OVERSIZED_VALVE, "--weather", weather, "--days", hours / 24) for hours in (4, 28))
    report("Oversized valve: error of the flow, rms", whole["flow_error_rms"], "K", at_most=1.3)
    report("Oversized valve: starts a day", whole["valve_moves"] - first["valve_moves"], at_most=150)


def measure_exchangers(folder):
    for name, keys, model, has_target in EXCHANGERS:
        water = run(folder, EXCHANGER.format(keys, model), "--days", 3)
        report(f"{name}: draw time within 3 K", water["draw_within_3k"], "%", at_least=85 if has_target else None)
        report(f"{name}: peak", water["draw_peak"], "°C", at_most=66 if has_target else None)


def measure(folder):
    measure_rooms(folder)
    measure_valve(folder)
    measure_exchangers(folder)
