import subprocess

from harness import PROMOS, ROOT, Case, promos

HEATING = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\npump = o3\nroom = 20\n"
QUICK = HEATING + "outdoor_lag = 0s\nramp = 0\n"
WATER = "[tuv1]\nsensor = AD4\nsetpoint = 55\nvalve = DA1\n"


class Language(Case):
    def test_every_scenario_that_lies_beside_a_plant_passes(self):
        scenarios = [*(ROOT / "tests/acceptance").glob("*.scenario"), *(ROOT / "examples").glob("*.scenario")]
        self.assertTrue(scenarios)
        for scenario in scenarios:
            self.assertIn("expectations met", promos("test", scenario.with_suffix(".ini"), scenario).stderr)

    def test_a_miss_names_its_line_and_both_values_and_the_run_goes_on(self):
        path = self.write("a.scenario", "set AD1 3,5\nwait 1s\nexpect AD1 4 0.1\nprint AD1\n")
        done = promos("test", self.plant(""), path, status=1)
        self.assertIn("a.scenario:3: AD1 is 3.5, expected 4 ± 0.1", done.stderr)
        self.assertEqual(done.stdout, "3.5\n")

    def test_a_bad_value_meets_no_number(self):
        self.scenario("", "fail AD1\nexpect AD1 bad\n")
        self.scenario("", "fail AD1\nexpect AD1 0 1000\n", status=1)

    def test_a_senseless_line_ends_the_run_with_its_cause(self):
        for line, cause in [("wiat 1s", 'mean "wait"'), ("wait 5", "not a duration"), ("set TVP1 3", "read-only"),
                            ("set i1 2", "0 or 1"), ("set o1 1", "set by [ut1]"), ("expect AD1", "missing"),
                            ("start tomorrow", "not a time"), ("set AD1 1 2", "unexpected"), ("wait 999d", "at most")]:
            self.assertRegex(self.scenario(HEATING, f"# first\n{line}\n", status=1).stderr, r"stdin:2: .*" + cause.replace("[", r"\["))

    def test_another_program_can_play_the_plant_through_a_pipe(self):
        with subprocess.Popen([PROMOS, "test", self.plant(""), "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              text=True) as player:
            for value in ("1234567.891", "-0.000125"):
                player.stdin.write(f"set R1 {value}\nwait 500ms\nprint R1 R2\n")
                player.stdin.flush()
                self.assertEqual(player.stdout.readline(), f"{value} 0\n")
        self.assertEqual(player.returncode, 0)


class Outputs(Case):
    def test_ten_half_seconds_are_five_seconds(self):
        self.scenario("", "set TAUOUT1 10\nwait 5s\nexpect o1 1\nwait 500ms\nexpect o1 0\n"
                          "set TAUOUT1 255\nwait 1h\nexpect o1 1\nset TAUOUT1 254\nwait 500ms\nexpect o1 0\n")

    def test_a_hand_lets_go_by_itself(self):
        self.scenario("manual_timeout = 10m\n", "hand o5 1\nwait 9m\nexpect o5 1\nexpect F55 1\nwait 2m\nexpect o5 0\nexpect F55 0\n")


class Loops(Case):
    def test_outdoor_smoothing_covers_63_per_cent_in_one_lag(self):
        # With exponent 1 the curve is straight: 55 K of flow over 35 K outdoors.
        self.scenario(HEATING + "exponent = 1\noutdoor_lag = 2h\n", "set AD2 50\nset AD1 -15\nwait 1s\nexpect TVP1 75 0.01\n"
                      f"set AD1 -5\nwait 2h\nexpect TVP1 {75 - 6.321 * 55 / 35} 0.02\n")

    def test_the_ramp_limits_both_ways(self):
        self.scenario(HEATING + "outdoor_lag = 0s\n", "set AD2 50\nset AD1 -15\nwait 1s\nset UT_UTL1 30\nwait 5m\n"
                      "expect TVP1 65 0.01\nset UT_UTL1 0\nwait 1m\nexpect TVP1 67 0.01\n")

    def test_the_heating_limit_stops_the_pump_after_its_overrun_and_has_hysteresis(self):
        self.scenario(QUICK, "set AD2 30\nset AD1 10\nwait 1m\nexpect o3 1\nset AD1 16.5\nwait 5m\nexpect o3 1\nwait 1s\n"
                      "expect o3 0\nexpect UT_VALVE1 0\nset AD1 15.5\nwait 1m\nexpect o3 0\nset AD1 14.9\nwait 1s\nexpect o3 1\n")

    def test_a_lost_flow_sensor_gives_the_safe_position_with_the_pump_on(self):
        self.scenario(QUICK, "set AD2 10\nwait 20m\nexpect UT_VALVE1 100\nfail AD2\nwait 3m\nexpect UT_VALVE1 40 1\nexpect o3 1\n")

    def test_a_lost_water_sensor_shuts_the_valve(self):
        self.scenario(WATER, "set AD4 20\nwait 1m\nexpect DA1 100\nfail AD4\nwait 500ms\nexpect DA1 0\n")

    def test_a_loop_that_is_off_stays_off_through_any_fault(self):
        checks = "wait 7m\nexpect o1 0\nexpect o3 0\nexpect UT_VALVE1 0\nexpect DA1 0\n"
        self.scenario(QUICK + WATER + "safe_position = 50\n", "set AD2 40\nset AD1 -5\nwait 5m\nset REGTV 0\nset REGTUV 0\n" + checks +
                      "".join(f"fail {point}\n" + checks * 30 for point in ("AD1", "AD2", "AD4")))

    def test_the_valve_does_not_jump_when_a_hand_lets_go(self):
        self.scenario(WATER, "set AD4 50\nwait 1m\nhand DA1 70\nwait 1m\nexpect DA1 70\nhand DA1 auto\nwait 1s\nexpect DA1 70 1\n")

    def test_an_interlock_outranks_the_hand_and_trips_when_it_cannot_be_read(self):
        self.scenario(QUICK + "interlock = i1\n", "set AD2 10\nhand o3 1\nhand o1 1\nwait 1m\nexpect o1 1\nfail i1\nwait 500ms\n"
                      "expect o3 0\nexpect o1 0\nwait 500ms\nexpect o2 1\n")
