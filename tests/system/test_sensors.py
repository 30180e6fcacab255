"""What the loops do with a sensor that is broken or lost."""
from harness import Case, promos_json

HEATING = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o3\npump_overrun = 0s\nramp = 0\nexercise = off\n"
CURVE = "[rs4b1]\noutdoor = AD1\nflow_points = 80 60 40 20\n"
WATER = "[tuv1]\nsensor = AD1\nvalve = DA1\n"


class Plausible(Case):
    def test_every_sensor_of_a_heating_loop_has_a_range(self):
        plant = HEATING + "room_sensor = AD3\nreturn_sensor = AD4\nsolarimeter = AD5 R1\nwind_sensor = AD7\n"
        points = "AD1 AD2 AD3 AD4 AD5 R1 AD7".split()
        self.scenario(plant, "".join(f"set {point} {value}\nexpect {point} bad\nset {point} 45\nexpect {point} 45\n"
                                     for point in points for value in (3276.7, -127, 327.67)))

    def test_only_what_is_surely_a_temperature_gets_a_range(self):
        red = "[red1]\nsensor = AD1\nvalve = DA1\nsetpoint = 60\n"
        for plant, found in [
                (WATER, "bad"), (WATER + "setpoint = 130\n[AD1]\nunit = °C\n", "bad"), (CURVE, "bad"),
                (WATER + "setpoint = 10\nfrost_water = 5\n", "bad"), (red + "[AD1]\nunit = °C\n", "bad"),
                (WATER + "[AD1]\nunit = kPa\n", 600), (WATER + "[TUP1]\nunit = Pa\n", 600), (red, 600),
                (WATER + "setpoint = 140\n", 600), (WATER + "setpoint = 2.5\n", 600),
                (WATER + "[AD1]\nhigh = 1000\n", 600), (WATER + "[AD1]\nmax = 700\n", 600),
                (WATER + "[h1]\ninput = AD1\nabove = 580\n", 600), (CURVE + "[AD1]\nunit = Pa\n", 600),
                (CURVE + "[rs4b]\noutdoor_points = 0 10 20 30\n", 600)]:
            self.scenario(plant, f"set AD1 600\nwait 1s\nexpect AD1 {found}\n")

    def test_a_range_holds_behind_a_gate(self):
        plant = WATER.replace("AD1", "L1") + "[gates]\n"
        output = self.scenario(plant + "L1 = AD1 / 10\n", "set AD1 200\nwait 1m\nexpect DA1 100\nset AD1 -1270\n"
                               "wait 1s\nexpect DA1 0\nexpect AD1 -1270\nwhy DA1\n").stdout
        self.assertIn("-127 is implausible here", output)
        self.scenario(plant + "L1 = (AD1 + AD2) / 2\n", "set AD1 55\nset AD2 -127\nwait 1m\nexpect DA1 0\n"
                      "expect AD2 bad\nexpect SYS_FAULTS 1\n")

    def test_one_absurd_sample_leaves_the_flow_temperature_alone(self):
        plant = HEATING + "room_sensor = AD3\nreturn_sensor = AD4\nreturn_max = 60\npower_sensor = AD5\n" \
            "power_max = 50\nwind_sensor = AD6\nroom_band = 0\n"
        sound = {"AD1": -15, "AD2": 75, "AD3": 21, "AD4": 50, "AD5": 30, "AD6": 1}
        begin = "".join(f"set {point} {value}\n" for point, value in sound.items()) + "wait 1m\n"
        self.scenario(plant, begin + "".join(
            f"set {point} {absurd}\nwait 500ms\nset {point} {value}\nwait 2s\nexpect TVP1 75 0.05\n"
            for point, value in sound.items() for absurd in (3.4e38, -1e30)))


class LostOutdoorSensor(Case):
    @staticmethod
    def lost(date, outdoor):
        return f"start 2026-{date} 08:00\nset AD2 25\nset AD1 {outdoor}\nwait 1h\nfail AD1\n"

    def test_the_heating_follows_the_season_in_either_hemisphere(self):
        stopped = "wait 1h\nexpect o3 0\nexpect TEKV1 20\n"
        # The curve gives 50 °C at 3 °C outdoors.
        heating = "wait 1h\nexpect o3 1\nexpect TVP1 50 6\nexpect TEKV1 44 6\n"
        for latitude, summer, autumn, spring in [(50, "07-10", "11-20", "03-01"), (-50, "01-10", "05-20", "09-01")]:
            plant = f"latitude = {latitude}\n" + HEATING + CURVE
            self.scenario(plant, self.lost(summer, 28) + stopped * 30 + f"start 2026-{autumn} 08:00\n" + heating)
            self.scenario(plant, self.lost(spring, -8) + f"wait 1h\nexpect o3 1\nstart 2027-{summer} 08:00\n" + stopped)
            for date, expected in ((summer, stopped), (autumn, heating)):
                self.scenario(plant, f"start 2026-{date} 08:00\nset AD2 25\nfail AD1\n" + expected)

    def test_a_warm_spell_in_november_is_soon_forgotten_and_a_cold_one_is_not(self):
        self.scenario(HEATING, self.lost("11-10", 18) + "expect o3 0\nwait 8h\nexpect o3 1\n")
        self.scenario(HEATING, self.lost("11-10", -15) + "wait 8h\nexpect TVP1 75 3\n")

    def test_in_midsummer_only_a_measurement_starts_the_heating(self):
        self.scenario("latitude = 68\n" + HEATING, self.lost("07-10", 20) + "wait 2d\nexpect o3 0\nset AD1 8\nwait 1s\n"
                      "expect o3 1\n")

    def test_why_says_what_stands_in_and_a_stated_fallback_is_taken_as_it_is(self):
        for point in ("TVP1", "TEKV1", "o3"):
            self.assertIn("an estimate of", self.scenario(HEATING + CURVE, self.lost("07-10", 28) +
                                                          f"wait 1m\nwhy {point}\n").stdout)
        stated = "outdoor_fallback = -15\n"
        self.assertIn("outdoor_fallback stands in", self.scenario(
            HEATING + stated + "outdoor_lag = 0s\n" + CURVE + stated,
            self.lost("07-10", 28) + "wait 1m\nexpect TVP1 75 0.01\nexpect TEKV1 80\nwhy TVP1\n").stdout)

    def test_a_curve_on_another_quantity_falls_back_to_0(self):
        self.scenario(CURVE + "[AD1]\nunit = Pa\n", self.lost("07-10", 10) + "wait 1m\nexpect TEKV1 50\n")

    def test_frost_protection_stirs_and_heats_in_winter_only(self):
        for date, outdoor, pump in (("01-10", -5, 1), ("07-10", 25, 0)):
            self.scenario(HEATING + "on = no\n", self.lost(date, outdoor) + f"wait 125m\nexpect o3 {pump}\nwait 10m\n"
                          f"expect o3 0\nset AD2 7\nwait 1s\nexpect o3 {pump}\n")


class BlindAlarms(Case):
    def test_what_the_relay_does_while_the_input_is_bad(self):
        for keys, before, relay in [("", 100, 1), ("", 50, 0), ("alarm = no\n", 100, 0), ("on_when_bad = yes\n", 50, 1),
                                    ("alarm = no\non_when_bad = yes\n", 50, 1), ("[o8]\nsafe = 1\n", 50, 1)]:
            self.scenario("[AD1]\nmax = 120\n[h1]\ninput = AD1\nabove = 95\noutput = o8\n" + keys,
                          f"set AD1 {before}\nwait 1s\nset AD1 125\nwait 1m\nexpect AD1 bad\nexpect o8 {relay}\n"
                          "set AD1 50\nwait 1s\nexpect o8 0\n")

    def test_check_warns_of_just_those_interlocks_that_a_bad_sensor_does_not_trip(self):
        alarms = "[h1]\ninput = AD2\nabove = 95\noutput = o8\n[h2]\ninput = AD2\nabove = 95\non_when_bad = yes\n"
        blind = ["h1", "o8", "h1 or i1", "not not h1", "above(AD2, 95, 5)", "delay(AD2 > 95, 5s, 0s)",
                 "latch(AD2 > 95, i97)", "not bad(AD2) and AD2 > 95", "if(bad(AD2), 0, AD2) > 95",
                 "F1\nL2 = AD2 > 95 -> F1"]
        sound = ["h2", "F53", "AD2 > 95", "L1 or AD2 > 95", "h1 or bad(AD2)", "h1 or SYS_FAULTS > 0", "h1 or h2",
                 "latch(h2, i97)", "delay(bad(AD2) or AD2 > 95, 5s, 0s)", "if(bad(AD2), 100, AD2) > 95"]
        for gate in blind + sound:
            plant = self.plant(WATER + "pump = o3\ninterlock = L1\n" + alarms + f"[gates]\nL1 = {gate}\n")
            warnings = str(promos_json("check", plant)["warnings"])
            self.assertEqual("cannot trip while AD2 is bad" in warnings, gate in blind, gate)
            self.scenario(plant, f"wait 1s\nexpect o3 1\nfail AD2\nwait 10s\nexpect o3 {int(gate in blind)}\n")
