import json
import math
import random

import ephem

from harness import Case, promos, promos_json

LOOP = "latitude = 50.1\nlongitude = 14.42\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o3\nroom = 20\noutdoor_lag = 0s\nramp = 0\n"
# Straight, so that expected values can be worked out by hand: TVP = 20 + 55 q.
STRAIGHT = LOOP + "exponent = 1\n"
SUNNY = STRAIGHT + "irradiance = AD6\nsun_lag = 0s\nrated_power = 1000\nglazing = 0.5\n"


class Sun(Case):
    def test_the_position_agrees_with_pyephem_anywhere(self):
        dice = random.Random(1)
        for _ in range(25):
            place = ephem.Observer()
            place.lat, place.lon, place.pressure = math.radians(dice.uniform(-90, 90)), math.radians(dice.uniform(-180, 180)), 0
            times = [f"{dice.randint(1990, 2080)}/{dice.randint(1, 12)}/{dice.randint(1, 28)} {dice.randrange(24)}:{dice.randrange(60):02}" for _ in range(20)]
            plant = self.write("a.ini", f"[station]\ntimezone = UTC\nlatitude = {math.degrees(place.lat)}\nlongitude = {math.degrees(place.lon)}\n")
            lines = self.scenario(plant, "".join(f"start {time}\nwait 1s\nprint SUN_AZ SUN_EL\n" for time in times)).stdout.splitlines()
            for place.date, line in zip(times, lines, strict=True):
                sun = ephem.Sun(place)
                self.assertLess(math.degrees(ephem.separation((sun.az, sun.alt), tuple(math.radians(float(x)) for x in line.split()))), 0.1)

    def test_sector_horizon_and_a_failed_sensor(self):
        noon = "start 2026-02-15 12:15\nset AD1 -15\nset AD2 50\nset AD6 400\nwait 1s\n"  # due south, 27° high
        for window, flow in [("window1_area = 1\n", 64), ("window1_area = 1\nwindow1_horizon = 0.5 0 0\n", 75),
                             ("window1_area = 1\nwindow1_sector = 185 250\n", 75), ("window1_area = 1\nwindow1_sector = 350 190\n", 64),
                             ("window1_area = 1\nwindow2_area = 2\nwindow2_azimuth = 120\n", 53), ("window1_area = 1\nwindow1_azimuth = 0\n", 75)]:
            self.scenario(SUNNY + window, noon + f"expect TVP1 {flow} 0.15\nfail AD6\nwait 500ms\nexpect TVP1 75 0.01\n")

    def test_all_eight_loops_have_it(self):
        plant = SUNNY + "window1_area = 1\n"
        self.scenario(plant.replace("ut1", "ut8"), "start 2026-02-15 12:15\nset AD1 -15\nset AD2 50\nset AD6 400\nwait 1s\nexpect TVP8 64 0.01\nexpect PL18 0.12\n")

    def test_a_fitted_horizon_clears_every_obstacle_and_touches_one(self):
        rows = [(12, 30, 150, 175), (20, 40, 215, 240)]
        for text in ["h d l r\n12 30,0 150 175 # gym\n20 40 215 240\n", "Výška;Délka\r\ngym;12;30;150;175\r\n;20;40,0;215;240\r\n".encode("utf-16")]:
            fit = promos_json("horizon", self.write("o.csv", text))
            gaps = [fit["uc1"] + fit["uc2"] * d + fit["uc3"] * d * d - math.atan(height / distance)
                    for height, distance, left, right in rows for d in (math.radians(a - 180) for a in range(left, right + 1))]
            self.assertTrue(0 <= min(gaps) < 0.002 and max(gaps) < 0.15, gaps)
        self.assertEqual(promos_json("horizon", "-", stdin="1 100 100 260\n"), {"uc1": 0.1, "uc2": 0, "uc3": 0})
        self.assertRegex(promos("horizon", "-", stdin="12 30 150 175\n").stdout, r"(?s)J.*###.*window1_horizon = ")
        self.assertIn(":2: expected four numbers", promos("horizon", "-", stdin="1 2 3 4\n1 2 3\n", status=1).stderr)

    def test_a_wall_with_a_normal_sinks_toward_its_ends(self):
        # A wall 15 m high runs east to west 20 m south of the window. Its point x metres along is hypot(x, 20) away.
        for normal in (180, 0):
            fit = promos_json("horizon", "-", stdin=f"15 20 105 255 {normal}\n")
            gaps = [fit["uc1"] + fit["uc2"] * d + fit["uc3"] * d * d - math.atan2(15, math.hypot(x, 20))
                    for x in range(-74, 75) for d in [math.atan2(x, 20)]]
            self.assertTrue(-1e-5 < min(gaps) < 0.002 and max(gaps) < 0.02, gaps)
        self.assertIn(":1: a wall's edges", promos("horizon", "-", stdin="15 20 80 200 180\n", status=1).stderr)


class Pieces(Case):
    def check(self, plant, scenario, *terms):
        output = self.scenario(plant, scenario).stdout
        for term in terms:
            self.assertIn(term, output)

    def test_room_correction(self):
        # 1 K over its aim takes 7 K off the room, which is 7 × 55/35 of flow.
        self.check(STRAIGHT + "room_sensor = AD3\nroom_integral_time = off\nroom_stop = off\n", "set AD1 -15\nset AD2 50\nset AD3 21\nwait 1m\n"
                   "expect TVP1 64 0.01\nwhy TVP1\nfail AD3\nwait 1s\nexpect TVP1 75 0.01\n", "-7.00 K of room correction")

    def test_optimum_start_learns_how_long_warming_takes(self):
        def morning(day, hours_early):
            return (f"start 2026-01-{day} 20:00\nset AD3 17.7\nwait {(10 - hours_early) * 60 - 3:.0f}m\nexpect UTL_JE1 1\nwait 6m\n"
                    "expect UTL_JE1 0\nwhy TVP1\nwait 4h\nset AD3 25\nwait 5h\nfail AD3\nwait 1s\n")
        # 2 K short: first 1 h a kelvin; having seen 2 h, 70 % of the way there. The walls get 0.6 h more.
        self.check(LOOP + "room_sensor = AD3\nsetback = U1\n[U1]\nperiods = 18:00-06:00\nvalue = 4\n",
                   "set AD1 -5\nset AD2 50\n" + morning(12, 2.6) + morning(13, 4.06), "optimum start has ended the setback", "1.7 h a kelvin (learnt)")

    def test_frost_protection_works_while_the_loop_is_off(self):
        self.check(LOOP + "room_sensor = AD3\n", "set REGTV 0\nset AD1 -10\nset AD2 15\nset AD3 7\nwait 179m\nexpect o3 0\nwait 2m\nexpect o3 1\n"
                   "expect DA1 0\nwait 10m\nexpect o3 0\nset AD3 5\nwait 10m\nexpect o3 1\nexpect DA1 100\nwhy o3\nset AD3 9\nset AD2 30\nwait 30m\n"
                   "expect o3 0\nset AD2 7\nwait 1s\nexpect o3 1\n", "frost protection heats")
        self.scenario("[tuv1]\nsensor = AD1\nvalve = DA1\nfrost_water = 5\non = no\n", "set AD1 6\nwait 5m\nexpect DA1 0\nset AD1 4\nwait 20m\nexpect DA1 100 1\n")

    def test_limits_hold_the_return_and_the_power_in_the_model(self):
        plant = LOOP + "return_sensor = AD4\npower_sensor = AD5\n"
        weather = self.write("w.csv", "2026-01-15,-15\n2026-01-15 12:00,-15\n")
        for limit, point, value in [("return_max = 45", "AD4", 45), ("power_max = 25", "AD5", 25)]:
            state = self.folder / point
            promos("simulate", self.plant(plant + limit), "--weather", weather, "--state", state)
            hours = promos_json("history", point, "--every", "3h", "--state", state)["points"][0]["samples"]
            self.assertAlmostEqual(hours[-1]["value"], value, delta=0.7)
        self.check(plant + "return_max = 45\n", "set AD1 -15\nset AD2 50\nset AD4 50\nwait 3h\nexpect TVP1 25 1\nwhy TVP1\nfail AD4\nwait 1s\nexpect TVP1 75 0.01\n", "return limit of 45")

    def test_hot_water_has_priority_but_not_for_ever(self):
        self.check(LOOP + "[tuv1]\nsensor = AD4\nvalve = DA2\npriority = 1h\n", "set AD1 -15\nset AD2 50\nset AD4 20\nwait 59m\nexpect TVP1 55 0.01\n"
                   "why TVP1\nwait 2m\nexpect TVP1 75 0.01\nwait 1h\nexpect TVP1 55 0.01\nset AD4 54\nwait 1s\nexpect TVP1 75 0.01\n", "hot water has priority")

    def test_legionella_runs_weekly_and_only_if_configured(self):
        water = "[tuv1]\nsensor = AD4\nvalve = DA1\n"
        begin = "start 2026-03-29 01:00\nset AD4 60\nwait 59m\nexpect DA1 0\nwait 40m\n"  # the night that has no 02:30
        self.scenario(water, begin + "expect DA1 0\n")
        self.check(water + "legionella = sun 02:30\n", begin + "expect DA1 100 3\nset AD4 69\nwait 29m\nwhy TUP1\nwait 30m\nset AD4 60\nwait 6d\n"
                   "expect DA1 0\nwait 23h\nexpect DA1 100 3\n", "the legionella cycle wants 70 °C, and has held it for 29m")

    def test_pump_and_valve_are_exercised_in_summer_one_after_the_other(self):
        self.check(LOOP, "set AD1 25\nset AD2 22\nwait 7d\nexpect o3 0\nwait 30s\nexpect o3 1\nexpect DA1 0\nwhy o3\nwait 1m\nexpect o3 0\n"
                   "expect DA1 100\nwait 3m\nexpect DA1 0\n", "exercising its pump")

    def test_wind_raises_the_load(self):
        self.check(STRAIGHT + "wind_sensor = AD5\n", "set AD1 -15\nset AD2 50\nset AD5 13\nwait 3h\nexpect TVP1 83.25 0.01\nwhy TVP1\n", "15 % more for a wind")


class Tuning(Case):
    ZONE = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nroom_sensor = AD3\nroom_influence = 0\ndesign_flow = 88\ndesign_return = 70\n[bank1]\nkeep = 1h\n"

    def test_its_advice_saves_heat_without_cold_and_changes_nothing_unasked(self):
        hot = self.plant(self.ZONE + "[model ut1]\nbuilding = light\n")
        promos("simulate", hot, "--days", 6, "--from", "2026-02-01", "--state", self.state)
        self.assertRegex(promos("tune", "--state", self.state).stdout, r"(?s)\*\*\*.*Evidence: 6 days.*Expected saving")
        self.assertEqual(promos("config", "diff", hot, "--state", self.state).stdout, "")
        advice = json.loads(promos("tune", "ut1", "--apply", "--json", "--state", self.state).stdout)["loops"][0]
        # The other file's own model must not count.
        tuned = self.write("tuned.ini", promos("config", "show", "--state", self.state).stdout.replace("light", "heavy\nheat_loss = 99000"))
        result = promos_json("simulate", hot, "--compare", tuned, "--days", 6, "--from", "2026-02-01")
        self.assertAlmostEqual(100 * (1 - result["compare"]["heat_kwh"] / result["heat_kwh"]), advice["saving_percent"], delta=3)
        self.assertTrue(advice["saving_percent"] > 10 and result["compare"]["cold_kh"] < 5, result)

    def test_it_refuses_when_the_data_cannot_tell(self):
        steady = self.write("w.csv", "2026-01-01,0\n2026-01-06,0\n")
        for name, plant, words, cause in [("a", self.ZONE, ["--days", 1], "5 whole days"), ("b", self.ZONE, ["--weather", steady], "differ by only"),
                                          ("c", LOOP, ["--days", 0.1], "no room_sensor")]:
            promos("simulate", self.plant(plant), *words, "--state", self.folder / name)
            self.assertIn(cause, promos("tune", "--state", self.folder / name, status=1).stderr)


class BlindInterlock(Case):
    def test_an_alarm_with_a_bad_input_holds_unless_it_is_to_go_on(self):
        for key, pump in (("no", 1), ("yes", 0)):
            self.scenario(f"[h1]\ninput = i1\non_when_bad = {key}\n[tuv1]\nsensor = AD1\nvalve = DA1\npump = o1\ninterlock = h1\n",
                          f"wait 2s\nexpect o1 1\nfail i1\nwait 1s\nexpect o1 {pump}\nset i1 0\nwait 1s\nexpect o1 1\n")
