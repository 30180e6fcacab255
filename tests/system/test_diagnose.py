"""promos diagnose, on logs that are made without promos and then imported."""
import dataclasses
import math
import random
import re
import shlex
import shutil
import time

from foreign_plant import DAY, HOUR, MONDAY, PLANT, Circuit, csv_row
from harness import ROOT, Case, promos, promos_json, sql, until
from receivers import Webhook
from web_client import WebCase

ALL = "outdoor flow room back valve pump aim"
TANK = "[tuv1]\nsensor = AD5\nvalve = DA2\n"


def drawn(columns, row, days, step=300):
    """A log whose values are a plain function of the hour."""
    return "\n".join(["time," + columns, *(csv_row(MONDAY + at, row(at / HOUR)) for at in range(0, days * DAY, step))])


def waving(hour, *means):
    """Temperatures that move enough not to look frozen."""
    return [mean + 0.4 * math.sin(hour / 2) for mean in means]


class Logs(Case):
    def diagnose(self, log, plant=PLANT):
        shutil.rmtree(self.state, ignore_errors=True)
        promos("import", self.plant(plant), self.write("log.csv", log), "--state", self.state)
        return promos_json("diagnose", "--state", self.state)

    def only_finding(self, log, kind, begins, ends, within, plant=PLANT, loop="ut1"):
        """The times are hours from the start."""
        findings = self.diagnose(log, plant)["findings"]
        self.assertEqual([(one["kind"], one["loop"]) for one in findings], [(kind, loop)])
        self.assertAlmostEqual((findings[0]["from"] - MONDAY) / HOUR, begins, delta=within)
        self.assertAlmostEqual((findings[0]["to"] - MONDAY) / HOUR, ends, delta=within)
        return findings[0]

    def nothing(self, log, plant=PLANT):
        self.assertEqual(self.diagnose(log, plant)["findings"], [])


class Kinds(Logs):
    def twins(self, circuit, within, plant=PLANT, **logger):
        self.nothing(dataclasses.replace(circuit, fault="").log(**logger), plant)
        return self.only_finding(circuit.log(**logger), circuit.fault, 24 * circuit.begins, 24 * circuit.ends, within,
                                 plant)

    def test_hunting_at_any_step(self):
        for step, noise, within in (10, 0.6, 1.5), (900, 0.1, 3):
            self.twins(Circuit("hunting", 0.3, 0.8, days=1), within, step=step, noise=noise)

    def test_slow_hunting_with_its_size_and_rate(self):
        def row(hour):
            swing = math.sin(hour * math.pi) * (24 <= hour < 48)
            return [2 + math.sin(hour / 4), 54 + 4 * swing + math.sin(hour / 4), 40 + 20 * swing]
        evidence = self.only_finding(drawn("AD1,AD2,DA1", row, 3), "hunting", 24, 48, 1)["evidence"]
        self.assertAlmostEqual(evidence["swing_k"], 8, delta=0.3)
        self.assertEqual(evidence["cycles_per_hour"], 0.5)
        self.only_finding(drawn("AD1,AD2", lambda hour: row(hour)[:2], 3), "hunting", 24, 48, 1)

    def test_a_leak_and_its_cost(self):
        finding = self.twins(Circuit("valve_leaks", 1, 2, days=3, mean=10), 2, PLANT + "rated_power = 10000\n",
                             columns=ALL, step=600, gaps=0.5)
        # By the radiator law, between the flow that came and the flow that was wanted.
        came, wanted = (10 * ((finding["evidence"][key] - 21) / 54) ** 1.3 for key in ("measured", "wanted"))
        self.assertAlmostEqual(finding["cost_kwh"] / finding["evidence"]["hours"], came - wanted, delta=0.6)

    def test_a_leak_that_shows_only_in_the_nightly_stop(self):
        circuit = Circuit("valve_leaks", 0, 2.2, days=3, night_stop=True, mean=-3, leak=0.1)
        self.assertIn("plant file", self.twins(circuit, 3)["caveat"])

    def test_a_stuck_valve_whose_command_winds_up(self):
        self.assertIn("manual", self.twins(Circuit("valve_stuck", 1, 3, days=4), 7, quantum=0.5)["looks_like"])

    def test_a_flat_flow_under_a_moving_command_is_sound_only_if_it_is_wanted(self):
        dice = random.Random(1)

        def log(aim):
            return drawn("AD1,AD2,DA1,TVP1", lambda hour: [math.sin(hour / 4), dice.gauss(55, 0.2),
                                                           50 + 30 * math.sin(hour), aim(hour)], 2)
        self.nothing(log(lambda hour: 55))
        self.only_finding(log(lambda hour: 55 + 6 * math.sin(hour)), "valve_stuck", 0, 48, 2)

    def test_each_frozen_sensor_and_none_of_its_effects(self):
        for sensor, point in ("flow", "AD2"), ("outdoor", "AD1"), ("room", "AD3"):
            log = Circuit("sensor_frozen", 1.3, 1.7, days=2, frozen=sensor).log(ALL, step=900)
            self.assertEqual(self.only_finding(log, "sensor_frozen", 31.2, 40.8, 1)["point"], point)

    def test_a_quiet_sensor_in_half_degrees_is_not_frozen(self):
        self.nothing(Circuit(setback=0).log(ALL, noise=0.02, quantum=0.5))

    def test_a_cold_supply_is_no_stuck_valve(self):
        self.twins(Circuit("short_of_heat", 1, 2, days=3), 1.5, step=120)
        log = Circuit("short_of_heat", 1, 2.8, days=3, night_stop=True).log(ALL)
        self.only_finding(log, "short_of_heat", 29, 67.2, 1.5)

    def test_short_of_heat_with_no_valve_recorded(self):
        self.twins(Circuit("short_of_heat", 1, 2, days=3), 1, columns="outdoor flow aim")

    def test_poor_cooling(self):
        self.twins(Circuit("poor_cooling", 1, 3, days=4), 1, columns="outdoor flow back", step=900)

    def test_a_curve_that_is_too_high(self):
        self.twins(Circuit("curve_too_high", 0, 6, setback=0), 24, columns="outdoor flow room", step=900)

    def test_heating_in_warm_weather_but_not_standing_hot_water(self):
        self.twins(Circuit("heating_in_warm_weather", 1, 3, days=4, mean=23), 2, step=900)
        self.nothing(drawn("AD1,AD2,AD4", lambda hour: [value + math.sin(hour / 4) for value in (23, 40, 24)], 3))

    def test_an_outdoor_sensor_in_the_sun(self):
        self.twins(Circuit("outdoor_in_sun", 1, 5), 0.1, columns="outdoor flow", step=900)

    def test_short_cycling(self):
        def log(cycle):
            return drawn("o2,AD7", lambda hour: [round(hour * 60) % cycle < cycle / 2, 60 + math.sin(hour)], 1, 60)
        plant = "[boiler1]\nenable = o2\nsensor = AD7\n"
        self.nothing(log(40), plant)
        finding = self.only_finding(log(10), "short_cycling", 0, 24, 0.1, plant, "boiler1")
        self.assertAlmostEqual(finding["evidence"]["starts_per_hour"], 6, delta=0.1)

    def test_a_missed_legionella_cycle(self):
        def log(peak):
            return drawn("AD5", lambda hour: [(peak if 146 <= hour < 147 else 55) + math.sin(hour) / 2], 9, 900)
        plant = TANK + "legionella = sun 02:00\n"
        self.nothing(log(71), plant)
        self.only_finding(log(63), "legionella_missed", 0, 9 * 24, 0.5, plant, "tuv1")

    def test_growing_make_up_water(self):
        def log(leaks):
            return drawn("o5,AD6", lambda hour: [hour % (8 if leaks and hour >= 16 * 24 else 48) == 0, 1.5], 24, 900)
        plant = "[makeup1]\nsensor = AD6\nvalve = o5\n"
        self.nothing(log(False), plant)
        self.only_finding(log(True), "makeup_growing", 18 * 24, 24 * 24, 24, plant, "makeup1")

    def test_what_is_not_recorded_is_not_judged(self):
        result = self.diagnose(Circuit("valve_leaks", 1, 2, days=2, mean=10).log("outdoor flow"))
        reasons = {one["kind"]: one["reason"] for one in result["not_judged"] if one["loop"] == "ut1"}
        self.assertEqual(result["findings"], [])
        for kind, lack in ("valve_leaks", "valve"), ("valve_stuck", "valve"), ("poor_cooling", "return"), \
                          ("curve_too_high", "room"), ("short_of_heat", "wanted"):
            self.assertIn(lack, reasons[kind])
        self.assertNotIn("hunting", reasons)

    def test_a_loop_that_has_no_rule_is_named(self):
        result = self.diagnose(drawn("AD5,DA2", lambda hour: [55 + math.sin(hour), 30], 1), TANK)
        self.assertEqual([(one["loop"], one["reason"]) for one in result["not_judged"] if one["kind"] == "valve_stuck"],
                         [("tuv1", "there is no rule for it in this kind of loop")])

    def test_no_outdoor_temperature_is_given_as_the_reason(self):
        result = self.diagnose(Circuit(days=1).log("flow room"))
        self.assertIn("outdoor", {one["kind"]: one["reason"] for one in result["not_judged"]}["curve_too_high"])


class Valves(Logs):
    def test_a_large_valve_that_is_barely_open_heats_and_does_not_leak(self):
        self.nothing(drawn("AD1,AD2,DA1", lambda hour: waving(hour, 2, 54) + [0.4], 2))
        self.only_finding(drawn("AD1,AD2,DA1", lambda hour: waving(hour, 23, 45) + [1.5], 3),
                          "heating_in_warm_weather", 12, 72, 1)

    def test_a_leak_under_a_pump_that_keeps_stopping(self):
        def log(pumped_flow):
            return drawn("AD1,AD2,DA1,o1,TVP1",
                         lambda hour: waving(hour, 10, pumped_flow if hour % 2 < 1 else 24) + [0, hour % 2 < 1, 25], 2)
        self.nothing(log(24))
        self.only_finding(log(55), "valve_leaks", 0, 48, 3)

    def test_a_command_between_shut_and_half_open_that_changes_nothing(self):
        def log(shut_flow):
            return drawn("AD1,AD2,DA1", lambda hour: waving(hour, 2, 54) + [50] if hour % 8 < 4
                         else waving(hour, 2, shut_flow) + [0], 2)
        self.nothing(log(23))
        self.only_finding(log(54), "valve_stuck", 0, 48, 6)

    def test_a_valve_that_worked_until_the_supply_failed_is_not_stuck(self):
        def row(hour):
            flow, valve = (29, 0) if hour < 5 else (55, 40) if hour < 8 else (30, 100)
            return waving(hour, 0, flow) + [valve, 29 if hour < 5 else 55]
        self.only_finding(drawn("AD1,AD2,DA1,TVP1", row, 1), "short_of_heat", 8, 24, 1)

    def test_a_stuck_valve_behind_a_cycling_supply(self):
        def row(hour):
            command = max(0, 90 - 20 * abs(hour - 12))
            return waving(hour, 2) + [51 + 2.5 * math.sin(hour * 8.5), command]
        self.only_finding(drawn("AD1,AD2,DA1", row, 1), "valve_stuck", 0, 24, 7)

    def test_shutting_changes_the_flow_behind_a_leak_and_not_behind_a_stuck_valve(self):
        def log(shut_flow):
            return drawn("AD1,AD2,DA1", lambda hour: waving(hour, 8, 52) + [18] if hour < 10
                         else waving(hour, 8, shut_flow) + [0], 1)
        self.only_finding(log(52), "valve_stuck", 10, 24, 2)
        for shut_flow in 48, 56:
            self.only_finding(log(shut_flow), "valve_leaks", 10, 24, 2)

    def test_the_upper_half_of_the_travel_may_add_nothing_to_a_weak_supply(self):
        log = drawn("AD1,AD2,DA1", lambda hour: waving(hour, 2, 38) + [58 if hour < 6 else 100], 1)
        self.only_finding(log, "short_of_heat", 6, 24, 1)

    def test_water_at_rest_is_not_frozen_in_the_minutes_before_it_follows_the_valve(self):
        def row(hour):
            flow = 23 if 10 <= hour < 22.2 else 34 + round(math.sin(hour * 3))
            return [14 + 5 * math.sin((hour - 9) * math.pi / 12), flow, 0 if 8 <= hour < 22 else 20]
        self.nothing(drawn("AD1,AD2,DA1", row, 1))

    def test_standing_water_far_under_the_aim_is_no_heating(self):
        self.nothing(drawn("AD1,AD2,TVP1", lambda hour: waving(hour, 20, 32, 45), 3))

    def test_a_running_pump_shows_heating_though_the_return_is_cool(self):
        self.only_finding(drawn("AD1,AD2,AD4,o1", lambda hour: waving(hour, 23, 40, 27) + [1], 3),
                          "heating_in_warm_weather", 12, 72, 1)


class Rooms(Logs):
    TWO = PLANT.replace("AD3", "AD3 AD6")

    def test_all_sensors_make_the_room(self):
        def log(second):
            return drawn("AD1,AD2,AD3,AD6", lambda hour: waving(hour, 2, 54, 24, second), 5, 900)
        self.nothing(log(18), self.TWO)
        self.only_finding(log(24), "curve_too_high", 0, 120, 24, self.TWO)

    def test_a_frozen_second_sensor(self):
        dice = random.Random(1)
        log = drawn("AD1,AD2,AD6", lambda hour: waving(hour, 2, 54) + [21 if hour >= 30 else dice.gauss(21, 0.1)], 2)
        self.assertEqual(self.only_finding(log, "sensor_frozen", 30, 48, 1, self.TWO)["point"], "AD6")

    def test_a_room_that_flickers_by_one_step_may_then_keep_its_value_for_a_night(self):
        dice = random.Random(1)
        self.nothing(drawn("AD1,AD2,AD3", lambda hour: waving(hour, 2, 54) +
                           [21 if 30 <= hour < 44 else dice.choice([21, 21.1])], 2))

    def test_a_room_in_whole_degrees_may_keep_its_value_for_weeks(self):
        def log(days):
            return drawn("AD1,AD3", lambda hour: [3 * math.sin(hour / 4), 21 + (hour < 5)], days, HOUR)
        self.nothing(log(20))
        self.only_finding(log(30), "sensor_frozen", 5, 720, 1)


class Cost(Logs):
    def kilowatts(self, plant, columns, row):
        """All the heat of a warm day is wasted."""
        log = drawn("AD1,AD2," + columns, lambda hour: waving(hour, 23, 45) + row(hour), 3, 900)
        finding, = self.diagnose(log, plant)["findings"]
        return finding["cost_kwh"] / finding["evidence"]["hours"]

    def test_a_power_sensor_in_watts(self):
        plant = PLANT + "power_sensor = AD6\n[AD6]\nunit = W\n"
        self.assertAlmostEqual(self.kilowatts(plant, "AD6", lambda hour: [400]), 0.4, delta=0.02)

    def test_the_meter_less_hot_water_and_its_glitches(self):
        plant = "heat_meter = R1\nhot_water_meter = R2\n[R1]\nunit = kWh\n[R2]\nunit = kWh\n" + PLANT

        def row(hour):
            return [{30: 0, 55: 90000}.get(hour, 5000 + 12 * hour), 700 + 4 * hour]
        self.assertAlmostEqual(self.kilowatts(plant, "R1,R2", row), 8, delta=0.2)


class Command(Logs):
    def test_order_span_czech_and_report(self):
        self.diagnose(Circuit("hunting", 0.3, 0.8, days=1).log())
        later = Circuit("short_of_heat", 0, 1, days=1, start=MONDAY + DAY).log()
        promos("import", self.plant(PLANT), self.write("later.csv", later), "--state", self.state)

        def kinds(*words):
            return [one["kind"] for one in promos_json("diagnose", "--state", self.state, *words)["findings"]]
        self.assertEqual(kinds(), ["short_of_heat", "hunting"])
        self.assertEqual(kinds("--from", "2026-01-12", "--to", "2026-01-13"), ["hunting"])
        self.assertIn("nothing in that time",
                      promos("diagnose", "--state", self.state, "--from", "2026-02-01", status=1).stderr)
        self.assertNotRegex(promos("diagnose", "--state", self.state, "--language", "cs").stdout, r"\b(the|is|From)\b")
        self.assertIn("ut1: the control hunts", promos("report", "--state", self.state).stdout)

    def test_manual_control_is_found_once_it_has_lasted(self):
        plant = self.plant("manual_timeout = 2d\n" + PLANT)
        log = Circuit(days=1, start=int(time.time()) // 60 * 60 - DAY).log("outdoor flow", step=900)
        promos("import", plant, self.write("log.csv", log), "--state", self.state)
        daemon = self.start(plant)
        daemon.do("hand", "o1", "on")
        daemon.finish()
        for hours_earlier, kinds in (2, []), (10, ["manual_left_on"]):
            sql(self.state, "UPDATE event SET time = time - ?", hours_earlier * HOUR)
            findings = promos_json("diagnose", "--state", self.state)["findings"]
            self.assertEqual([one["kind"] for one in findings], kinds)

    def test_the_walk_through(self):
        page = (ROOT / "docs/diagnosis.md").read_text()
        blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S))
        log = Circuit("valve_leaks", 2, 4, mean=10).log().replace("AD1,AD2,DA1", "t_out,t_flow,valve")
        self.assertTrue(log.startswith(blocks["csv"]), log[:200])
        files = {"log.csv": self.write("log.csv", log), "plant.ini": self.write("plant.ini", blocks["ini"]),
                 "old": self.state}
        steps = re.findall(r"^\$ promos (.*)\n((?:[^$].*\n)*)", blocks["console"], re.M)
        self.assertEqual(len(steps), 2)
        for command, shown in steps:
            self.assertIn(shown, promos(*(files.get(word, word) for word in shlex.split(command))).stdout)


class Daily(WebCase):
    def test_a_finding_is_one_event_and_one_notice_and_shows_on_the_web(self):
        hook = self.enterContext(Webhook())
        start = int(time.time()) // 60 * 60 - 3 * DAY
        plant = self.plant(f"{PLANT}[notify office]\nurl = {hook.url}\nevents = finding\n")
        log = Circuit("short_of_heat", 1, 2, days=2.5, start=start).log(step=120)
        promos("import", plant, self.write("log.csv", log), "--state", self.state)
        self.serve(plant=plant.read_text())
        self.assertIn("ut1: short of heat", until(lambda: hook.notices("finding"))[0]["text"])
        kept = self.ask("viewer", "GET", "/api/findings?language=cs").json
        self.assertEqual([one["kind"] for one in kept["findings"]], ["short_of_heat"])
        self.assertNotIn("heat", kept["findings"][0]["text_translated"])
        self.assertEqual(self.ask("viewer", "GET", "/api/findings?from=-6h").json["findings"], [])
        self.ask("viewer", "GET", "/api/findings?to=-6h", status=400)
        self.daemon.finish()

        # A day later, by the time of the kept result.
        path = self.state / "findings.json"
        path.write_text(path.read_text().replace(f'"time":{kept["time"]}', f'"time":{kept["time"] - DAY}'))
        self.daemon = self.start(self.path)
        until(lambda: self.ask("viewer", "GET", "/api/findings").json["time"] >= kept["time"], "the second run")
        self.daemon.scans(2)
        self.daemon.finish()
        self.assertEqual(sql(self.state, "SELECT count(*) FROM event WHERE kind = 'finding'"), [(1,)])
        self.assertEqual(len(hook.notices("finding")), 1)
