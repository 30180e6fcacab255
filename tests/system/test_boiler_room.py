"""The boiler room as its operator meets it: emergency stops, status, maps and comparisons."""
from harness import Case, promos, promos_json

TANK = "[tuv1]\nsensor = AD1\nvalve = DA1\nsource = boiler1\n"
BOILER = "[boiler1]\nenable = o1\nsensor = AD2\npump = o2\n"


def lines(text):
    return text.replace("; ", "\n") + "\n"


class BoilerRoom(Case):
    def test_any_point_of_an_interlock_stops_a_boiler(self):
        said = self.scenario(TANK + BOILER + "interlock = i1 i2 i3\n", lines(
            "set AD1 30; set AD2 30; wait 10m; expect o1 1; set i3 1; wait 1s; expect o1 0; why o1; "
            "set i3 0; wait 10m; expect o1 1; fail i2; wait 1s; expect o1 0")).stdout
        self.assertIn("* interlock: i3", said)
        self.assertNotIn("* interlock: i1", said)

    def test_check_warns_of_a_boilers_interlock_that_a_bad_sensor_blinds(self):
        plant = self.plant(TANK + BOILER + "interlock = i1 h1\n[h1]\ninput = AD3\nabove = 40\n"
                           "[device io]\ndriver = modbus\nlink = tcp://127.0.0.1:1502\n"
                           "[AD3]\ndevice = io\naddress = input 0\n")
        self.assertIn("the interlock h1 of [boiler1] cannot trip while AD3 is bad", promos("check", plant).stderr)

    def test_noise_around_a_tanks_setpoint_does_not_switch_its_demand(self):
        self.scenario(TANK + BOILER, lines(
            "set AD1 58; set AD2 30; wait 1h; expect TUV_DEMAND1 0; set AD1 54.8; wait 5m; expect TUV_DEMAND1 0; "
            "set AD1 54; wait 20m; expect TUV_DEMAND1 65; set AD1 55.1; wait 1m; expect TUV_DEMAND1 65; "
            "set AD1 58; wait 1h; expect TUV_DEMAND1 0"))

    def test_a_red_loop_has_an_aim_and_a_state(self):
        self.scenario("[red1]\nsensor = AD1\nsetpoint = 3\nvalve = DA1\nsetback = R1\ninterlock = i1\n", lines(
            "set AD1 2; wait 1s; expect RED_AIM1 3; expect RED_STATE1 1; "
            "set R1 1; wait 1s; expect RED_AIM1 2; expect RED_STATE1 2; "
            "set i1 1; wait 1s; expect RED_AIM1 0; expect RED_STATE1 12; "
            "set i1 0; set RED_ON1 0; wait 1s; expect RED_STATE1 0"))

    def test_status_shows_what_a_loop_does_and_only_what_it_has(self):
        daemon = self.start(self.plant(TANK.replace("valve = DA1", "pump = o3") + BOILER + "[AD1]\ninitial = 58\n"
                                       "[buffer1]\ntop = AD3\nmin = 50\n[AD3]\ninitial = 20\n"))
        daemon.expect("TUV_STATE1", 9)
        loops = {loop["loop"]: loop for loop in daemon.status()["loops"]}
        self.assertEqual(loops["tuv1"]["activity"], "standby")
        self.assertNotIn("valve", loops["tuv1"])
        self.assertEqual((loops["boiler1"]["power"], loops["boiler1"]["pump"]), (0, False))
        self.assertEqual(loops["buffer1"]["state"], "cold")
        self.assertIn("control, standby", daemon.do("status").stdout)
        self.assertIn("reguluje, pohotovost", daemon.do("status", "--language", "cs").stdout)

    def test_the_map_of_used_points_has_states_and_alarms(self):
        points = {row["point"] for row in promos_json("map", self.plant(TANK + BOILER), "--used")["map"]}
        self.assertLessEqual({"TUV_STATE1", "BOILER_FAULT1"}, points)
        self.assertNotIn("BOILER_FAULT2", points)

    def test_a_sensor_that_is_meant_to_be_steady_draws_no_warning(self):
        watched = TANK + BOILER + "[h1]\ninput = AD3\nabove = 40\n"
        self.assertIn("does not feed AD3", promos("simulate", self.plant(watched), "--days", 0.01).stderr)
        steady = self.plant(watched + "[model]\nsteady = AD3\n")
        self.assertNotIn("does not feed", promos("simulate", steady, "--days", 0.01).stderr)

    def test_a_comparison_shows_fuel_though_only_one_plant_burns_any(self):
        other = self.plant(TANK.replace("source = boiler1\n", ""), "other.ini")
        said = promos("simulate", self.plant(TANK + BOILER), "--days", 0.5, "--compare", other).stdout
        self.assertRegex(said, r"Fuel, kWh +[1-9]\d* +- +- +-\n")
        self.assertRegex(said, r"Starts of sources +[1-9]")
