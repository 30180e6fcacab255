import datetime
import itertools
import math
import random
import zoneinfo

from harness import Case, promos, promos_json

START = int(datetime.datetime(2026, 1, 5, tzinfo=datetime.timezone.utc).timestamp())
PLANT = ("[station]\ntimezone = UTC\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nroom_sensor = AD3 AD5 AD6\n"
         "room_method = median\npower_sensor = AD4\n")
# kW/K and kWh/K. This house is not laid out as the fit's network is: all its loss leaves by the air.
LOSS, COUPLING, AIR, MASS, GAINS = 0.8, 4, 6, 60, 2


def house(days, cellar=0):
    """A row an hour of a house whose heat is set back at night, and changes from day to day. A cellar at
    10 °C takes so many kW/K."""
    dice, rows, air, mass = random.Random(1), [], 19, 19
    for hour in range(-96, days * 24):
        outdoor = 1 + 5 * math.sin(hour / 31) + 2 * math.sin((hour - 9) * math.pi / 12)
        level = random.Random(hour // 24).uniform(0.7, 1.3)
        power = level * LOSS * (18 - outdoor) * (1.35 if 5 <= hour % 24 < 21 else 0.3)
        if hour >= 0:
            rows.append({"time": START + 3600 * hour, "AD1": outdoor, "AD4": power,
                         **{sensor: air + dice.gauss(0, 0.05) for sensor in ("AD3", "AD5", "AD6")}})
        for _ in range(60):
            stored = COUPLING * (air - mass)
            air += (power + GAINS - stored - LOSS * (air - outdoor) - cellar * (air - 10)) / AIR / 60
            mass += stored / MASS / 60
    return rows


def time_constants():
    trace, determinant = (LOSS + COUPLING) / AIR + COUPLING / MASS, LOSS * COUPLING / AIR / MASS
    return [2 / (trace + sign * math.sqrt(trace ** 2 - 4 * determinant)) for sign in (1, -1)]


def day(number):
    return f"2026-01-{5 + number:02}"


class Fit(Case):
    def history(self, name, rows, plant=PLANT):
        def cell(title, value):
            return str(value) if title == "time" else f"{value:.3f}"
        lines = [",".join(rows[0]), *(",".join(cell(*item) for item in row.items()) for row in rows)]
        log = self.write("log.csv", "\n".join(lines) + "\n")
        promos("import", self.write("plant.ini", plant), log, "--state", self.folder / name)
        return "--state", self.folder / name

    def test_it_recovers_a_known_house_through_gaps_and_bad_readings(self):
        truth = house(18)
        rows = [dict(row, AD5=30) if 50 < hour < 150 else row for hour, row in enumerate(truth)
                if not 170 < hour < 190 and hour % 41]
        rows[100]["AD1"] = rows[230]["AD3"] = -127
        rows[60]["AD4"] = rows[-30]["AD4"] = 6553.5
        state = self.history("a", rows, PLANT + "[AD4]\nunit = kW\n")
        fit = promos_json("fit", "ut1", "--to", day(15), "--predict-to", day(18), *state)
        quick, slow = time_constants()
        self.assertEqual((fit["loss_unit"], fit["inputs"][0]), ("kW/K", "power"))
        self.assertAlmostEqual(fit["loss"], LOSS, delta=0.08 * LOSS)
        self.assertAlmostEqual(fit["slow_hours"], slow, delta=0.15 * slow)
        self.assertAlmostEqual(fit["quick_hours"], quick, delta=0.35 * quick)
        self.assertLess(fit["error"], fit["constant_error"] / 5)
        times, rooms = zip(*fit["prediction"])
        self.assertEqual(list(times), [START + 3600 * hour for hour in range(15 * 24, 18 * 24 + 1)])
        self.assertLess(max(abs(room - row["AD3"]) for room, row in zip(rooms, truth[15 * 24:])), 0.3)

    def test_the_prediction_follows_later_inputs_and_never_the_later_room(self):
        def result(name, **later):
            rows = [dict(row, **later) if hour >= 6 * 24 else row for hour, row in enumerate(house(8))]
            return promos_json("fit", "ut1", "--to", day(6), "--predict-to", day(8), *self.history(name, rows))
        usual, unheated = result("a"), result("b", AD4=0)
        self.assertEqual(result("c", AD3=12, AD5=12, AD6=12), usual)
        self.assertEqual((usual["loss_unit"], usual["loss"]), ("kW/K", unheated["loss"]))
        self.assertLess(unheated["prediction"][-1][1], usual["prediction"][-1][1] - 5)

    def test_a_misplaced_or_stuck_room_sensor_bends_neither_the_loss_nor_the_prediction(self):
        truth, end = house(12), 10 * 24
        for name, hours, read in [("carried in", range(2), lambda room: 5),
                                  ("aired", range(end - 3, end), lambda room: room - 5),
                                  ("stuck", range(end - 48, end), lambda room: 24)]:
            rows = [{"time": row["time"], "AD1": row["AD1"], "AD4": row["AD4"],
                     "AD3": read(row["AD3"]) if hour in hours else row["AD3"]} for hour, row in enumerate(truth)]
            fit = promos_json("fit", "ut1", "--to", day(10), "--predict-to", day(12), *self.history(name, rows))
            self.assertAlmostEqual(fit["loss"], LOSS, delta=0.15 * LOSS, msg=name)
            errors = [abs(room - row["AD3"]) for (_, room), row in zip(fit["prediction"], truth[end:])]
            self.assertLess(max(errors), 0.4, name)

    def test_the_loss_is_that_to_outdoors_in_a_house_with_a_cellar(self):
        fit = promos_json("fit", "ut1", *self.history("a", house(18, cellar=0.5)))
        self.assertIn("ground", fit["inputs"])
        self.assertAlmostEqual(fit["loss"], LOSS, delta=0.1 * LOSS)
        self.assertTrue(fit["heat_matters"])

    def test_it_says_what_is_wrong_with_the_heat_input(self):
        rows, dice = house(8), random.Random(4)
        state = self.history("unnamed", rows, PLANT.replace("power_sensor = AD4\n", ""))
        self.assertRegex(promos("fit", "ut1", *state, status=1).stderr, "flow AD2 has no good reading.*power_sensor")
        state = self.history("unrelated", [dict(row, AD4=dice.uniform(0, 20)) for row in rows])
        self.assertIn("A steady heat input explains the room as well", promos("fit", "ut1", *state).stdout)
        totals = itertools.accumulate((row["AD4"] for row in rows), initial=5000)
        counted = [dict(row, AD4=total) for row, total in zip(rows, totals)]
        self.assertIn("heat_meter", promos("fit", "ut1", *self.history("total", counted), status=1).stderr)
        plant = PLANT.replace("power_sensor = AD4\n", "[AD4]\nunit = kWh\n").replace("UTC", "UTC\nheat_meter = AD4")
        fit = promos_json("fit", "ut1", *self.history("meter", counted, plant))
        self.assertAlmostEqual(fit["loss"], LOSS, delta=0.15 * LOSS)

    def test_the_heat_meter_stands_in_for_a_power_sensor_whose_import_was_removed(self):
        rows = house(6)
        plant = PLANT.replace("UTC", "UTC\nheat_meter = AD9") + "[AD9]\nunit = kWh\n"
        promos("import", "--remove", 1, *self.history("meter", rows, plant))
        totals = itertools.accumulate((row.pop("AD4") for row in rows), initial=5000)
        state = self.history("meter", [dict(row, AD9=total) for total, row in zip(list(totals), rows)], plant)
        self.assertAlmostEqual(promos_json("fit", "ut1", *state)["loss"], LOSS, delta=0.25 * LOSS)

    def test_uneven_local_times_across_the_autumn_clock_change_give_every_hour_once(self):
        zone, dice, lines = zoneinfo.ZoneInfo("Europe/Prague"), random.Random(3), ["time,AD1,AD3,AD4"]
        start, truth = int(datetime.datetime(2025, 10, 19, tzinfo=zone).timestamp()), house(9)
        for hour, row in enumerate(truth):
            for minute in sorted({0, *dice.sample(range(60), dice.randrange(4))}):
                time = datetime.datetime.fromtimestamp(start + 3600 * hour + 60 * minute, zone)
                lines.append(f"{time:%F %T},{row['AD1']:.2f},{row['AD3']:.2f},{row['AD4']:.2f}")
        plant = self.write("plant.ini", PLANT.replace("UTC", zone.key))
        promos("import", plant, self.write("log.csv", "\n".join(lines) + "\n"), "--state", self.state)
        fit = promos_json("fit", "ut1", "--to", "2025-10-25", "--predict-to", "2025-10-27", "--state", self.state)
        times, rooms = zip(*fit["prediction"])
        self.assertEqual(list(times), [start + 3600 * hour for hour in range(6 * 24, 8 * 24 + 2)])
        self.assertLess(max(abs(room - row["AD3"]) for room, row in zip(rooms, truth[6 * 24:])), 0.6)

    def test_it_refuses_what_cannot_be_determined(self):
        dice = random.Random(2)
        still = {sensor: lambda: dice.gauss(21, 0.1) for sensor in ("AD3", "AD5", "AD6")}
        for name, days, changed, cause in [("short", 3, {}, "too short"), ("still", 7, still, "never moves"),
                                           ("even", 7, {"AD4": lambda: 12}, "power is constant"),
                                           ("off", 7, {"AD4": lambda: 0}, "no heating"),
                                           ("cave", 7, {"AD1": lambda: 4}, "outdoor temperature is constant")]:
            rows = [{**row, **{point: value() for point, value in changed.items()}} for row in house(days)]
            state = self.history(name, rows)
            self.assertIn(cause, promos_json("fit", "ut1", *state, status=1)["refused"])
        state = self.history("good", house(6))
        self.assertRegex(promos("fit", "ut1", *state).stdout, r"(?s)Loss.*Time constant.*for a constant")
        self.assertIn("hours to predict", promos("fit", "ut1", "--predict-to", day(20), *state, status=1).stderr)
        self.assertIn("before --to", promos("fit", "ut1", "--predict-to", day(2), *state, status=2).stderr)
        self.assertIn("no heating loop", promos("fit", "ut2", *state, status=1).stderr)
        refusal = promos("simulate", self.folder / "plant.ini", "--fit", state[1], status=1).stderr
        self.assertIn("flow was not recorded", refusal)

    def test_a_what_if_finds_what_a_lower_curve_saves_in_the_recorded_building(self):
        zone = PLANT + "room_influence = 0\n{}[AD4]\nunit = kW\n[bank1]\nkeep = 1h\n"
        real = self.write("real.ini", zone.format("") + "[model ut1]\nbuilding = light\nheat_loss = 9000\n")
        lower = self.write("lower.ini", zone.format("design_flow = 66\ndesign_return = 53\n"))
        days = "--from", "2026-02-01", "--days"
        promos("simulate", real, *days, 6, "--state", self.state)
        true = promos_json("simulate", real, "--compare", lower, *days, 0.5)
        blind = self.write("blind.ini", zone.format(""))
        fit = promos_json("simulate", blind, "--compare", lower, "--fit", self.state, *days, 0.5)["fit"]
        change = true["compare"]["heat_kwh"] - true["heat_kwh"]
        self.assertTrue(fit["change_kwh_low"] <= change <= fit["change_kwh_high"] < 0, (change, fit))
        self.assertAlmostEqual(fit["change_percent"], 100 * change / true["heat_kwh"], delta=2)
        hotter = self.write("hotter.ini", zone.format("design_flow = 95\nmax = 95\n"))
        self.assertIn("K warmer than was recorded", promos("simulate", hotter, "--fit", self.state, *days, 1).stdout)
        self.assertNotIn("than was recorded", promos("simulate", blind, "--fit", self.state, *days, 1).stdout)
        renamed = self.write("renamed.ini", zone.format("").replace("ut1", "ut2"))
        refusal = promos("simulate", blind, "--compare", renamed, "--fit", self.state, *days, 1, status=1).stderr
        self.assertIn("renamed.ini has no heating loop [ut1]", refusal)
