"""Force, the screed programme, loops with no valve, circulation, sliding limits and loops as sources."""
import re

from harness import Case, promos

ZONE = "[ut1]\noutdoor = AD1\nflow = AD2\npump = o1\noutdoor_lag = 0s\nroom = 20\n"
MIXED = ZONE + "valve = DA1\n"
FLOOR = MIXED + "max = 50\nscreed = 25 1h | 45 2h\nscreed_start = 2026-01-15 13:00\n"
TANK = "[tuv1]\nsensor = AD4\nsetpoint = 55\npump = o3\npump_overrun = 2m\nsupply_sensor = AD5\n"
INSTANT = "[tuv1]\nsensor = AD4\nvalve = DA1\ntravel = 15s\nstorage = no\n"
EXCHANGER = "[ut2]\noutdoor = AD1\nflow = AD6\nvalve = DA2\nmax = 80\n"


class Consumers(Case):
    def play(self, plant, script):
        return self.scenario(plant, re.sub(r"\s*;\s*", "\n", script) + "\n").stdout

    def test_a_heat_dump_overrules_the_switch_and_fires_no_boiler(self):
        why = self.play(MIXED + "force = i1\nforce_flow = 70\ninterlock = i2\non = no\n", """
            set AD1 25; set AD2 30; wait 1m; expect o1 0; expect UT_STATE1 0; expect UT_AIM1 0
            set i1 1; wait 1s; expect o1 1; expect UT_AIM1 70; expect UT_STATE1 5; expect UT_DEMAND1 0; why TVP1
            fail i1; wait 10m; expect UT_AIM1 70; expect DA1 100
            set i2 1; wait 1s; expect o1 0; expect UT_STATE1 12; set i2 0
            set i1 0; wait 6m; expect o1 0; fail i1; wait 1m; expect o1 0""")
        self.assertIn("forced to 70 °C", why)

    def test_a_forced_loop_asks_for_what_its_rooms_need_unless_told_otherwise(self):
        script = "set AD1 -15; set AD2 30; set i1 1; wait 1s; expect TVP1 85; expect UT_DEMAND1 %d 0.01"
        self.play(MIXED + "force = i1\nforce_flow = 85\n", script % 75)
        self.play(MIXED + "force = i1\nforce_flow = 85\nforce_demand = yes\n", script % 85)

    def test_a_screed_outranks_force_and_its_time_stands_through_each_fault(self):
        why = self.play(FLOOR + "force = i1\ninterlock = i2\n", """
            set AD1 25; set AD2 25; wait 59m; expect o1 0; expect UT_STATE1 7
            wait 31m; set i1 1; wait 1s; expect TVP1 25; expect UT_STATE1 6; expect UT_SCREED1 25; why o1; set i1 0
            set i2 1; wait 2h; expect UT_SCREED1 0; set i2 0
            fail AD2; wait 2h; expect DA1 0; set AD2 25
            set UT_ON1 0; wait 2h; expect o1 0; set UT_ON1 1
            wait 29m; expect TVP1 25; wait 2m; expect TVP1 45; expect UT_DEMAND1 45
            wait 118m; expect TVP1 45; wait 7m; expect o1 0
            start 2026-01-15 13:00:00; wait 1m; expect o1 0""")
        self.assertIn("step 1 of 2", why)

    def test_a_screeds_time_stands_while_its_pump_is_switched_off_by_hand(self):
        for plant in (FLOOR, FLOOR.replace("o1", "pumps1") + "[pumps1]\npumps = o1 o2\n"):
            self.play(plant + "[o2]\nsafe = 0\n", """
                set AD1 25; set AD2 25; wait 90m; hand o1 0; hand o2 0; wait 20m; expect UT_SCREED1 0
                hand o1 auto; wait 29m; expect UT_SCREED1 25; wait 2m; expect UT_SCREED1 45""")

    def test_a_late_screed_begins_at_its_first_step_and_an_old_one_not_at_all(self):
        self.play(FLOOR, "start 2026-01-15 15:00:00; set AD1 25; set AD2 25; wait 1m; expect UT_AIM1 25")
        self.play(FLOOR, "start 2026-01-15 16:01:00; set AD1 25; set AD2 25; wait 1m; expect UT_AIM1 0")

    def test_the_report_holds_the_record_of_a_screed(self):
        plant = self.plant(FLOOR + "name = <b>\n")
        promos("simulate", plant, "--from", "2026-01-15", "--days", "1", "--state", self.state)
        page = promos("report", "--state", self.state).stdout
        table = page.split("Screed programme of ut1 &#60;b&#62;")[1].split("</table>")[0]
        rows = [re.findall(r"<td[^>]*>([^<]*)", row) for row in table.split("<tr>") if "<td" in row]
        self.assertEqual([(row[0][11:13], float(row[2])) for row in rows], [("13", 25), ("14", 45)])
        self.assertAlmostEqual(float(rows[1][3]), 45, delta=3)

    def test_a_tank_is_never_charged_from_a_colder_source(self):
        why = self.play(TANK, """
            set AD4 51; set AD5 40; wait 1m; expect TUV_STATE1 9; expect TUV_DEMAND1 0; expect TUV_AIM1 55
            set AD4 49; wait 1m; expect o3 0; expect TUV_STATE1 10; expect TUV_DEMAND1 65; why o3
            set AD5 51; wait 1s; expect o3 0; set AD5 53; wait 1s; expect o3 1; expect TUV_STATE1 1
            set AD5 49; wait 1s; expect o3 0; set AD5 70; wait 1s
            set AD4 55; wait 1m; expect o3 1; expect TUV_DEMAND1 0; set AD5 54; wait 1s; expect o3 0""")
        self.assertIn("waits for its source", why)

    def test_a_charge_under_faults(self):
        self.play(TANK + "interlock = i1\n", """
            set AD4 40; fail AD5; wait 1s; expect o3 1
            fail AD4; wait 1s; expect o3 0; expect TUV_STATE1 14; expect TUV_DEMAND1 0
            set AD4 40; hand o3 1; set i1 1; wait 1s; expect o3 0; expect TUV_DEMAND1 0""")

    def test_with_a_bad_supply_sensor_a_charge_must_warm_the_tank(self):
        why = self.play(TANK + "priority = 6h\n", """
            set AD4 45; fail AD5; wait 5m; expect o3 1; set AD4 43.9; wait 1s; expect o3 0; expect TUV_STATE1 10
            expect TUV_DEMAND1 65; expect TUV_PRIORITY1 0; why o3; wait 29m; expect o3 0; wait 2m; expect o3 1
            wait 15m; set AD4 45; wait 19m; expect o3 1; wait 2m; expect o3 0
            set AD5 70; wait 1s; expect o3 1; fail AD5; set AD4 55; wait 1s; expect o3 0""")
        self.assertIn("did not warm the tank", why)

    def test_legionella_holds_the_tank_closely_and_circulates(self):
        why = self.play(TANK + "legionella = thu 13:00\ncirculation = o4\ncirculation_schedule = i1\n", """
            set AD4 55; set AD5 80; wait 1m; expect o4 0; set i1 1; wait 1s; expect o4 1
            fail i1; wait 1s; expect o4 1; set i1 0
            wait 1h; expect o3 1; expect o4 1; expect TUV_AIM1 70; expect TUV_STATE1 4; why o4
            set AD4 70; wait 5m; expect o3 0; set AD4 68.8; wait 1s; expect o3 1
            wait 30m; expect o3 0; expect o4 0; expect TUV_AIM1 55
            set i1 1; set TUV_ON1 0; wait 1s; expect o4 0""")
        self.assertIn("legionella cycle", why)

    def test_an_unmixed_circuit_takes_turns_with_a_tank_and_stops_over_its_max(self):
        self.play(ZONE + "max = 75\nramp = 0\n" + TANK + "priority = 30m\n", """
            set AD1 -15; set AD2 60; set AD4 55; set AD5 70; wait 1m; expect o1 1; expect UT_DEMAND1 75 0.01
            set AD4 45; wait 1s; expect o1 0; expect UT_STATE1 8; wait 31m; expect o1 1; set AD4 55
            set AD2 81; wait 1s; expect o1 0; expect UT_STATE1 11; set AD2 77; wait 1s; expect o1 0
            set AD2 74; wait 1s; expect o1 1; fail AD2; wait 10m; expect o1 1; expect UT_STATE1 14
            set AD2 50; set AD1 20; wait 4m; expect o1 1; wait 2m; expect o1 0; expect UT_DEMAND1 0""")

    def test_neither_stirring_nor_exercise_pumps_water_that_is_over_max(self):
        floor = ZONE + "max = 45\non = no\n"
        self.play(floor, "set AD1 -5; set AD2 70; wait 185m; expect o1 0; set AD2 40; wait 1s; expect o1 1")
        self.play(floor + "exercise = 1h\n", """
            set AD1 20; set AD2 70; wait 3630s; expect o1 0; set AD2 40; wait 3630s; expect o1 1""")

    def test_a_limit_slides_with_its_point_and_a_senseless_one_limits_nothing(self):
        for name in ("return", "power"):
            self.play(MIXED + f"ramp = 0\n{name}_sensor = AD3\n{name}_max = R1\n", """
                set AD1 -15; set AD2 60; set AD3 60; wait 10m; expect TVP1 75 0.01
                set R1 65; wait 10m; expect TVP1 75 0.01; set R1 30; wait 2h; expect TVP1 20
                fail R1; wait 1s; expect TVP1 75 0.01""")

    def test_an_exchanger_serves_the_highest_demand_also_in_summer(self):
        tank = TANK.replace("supply_sensor = AD5", "source = ut2")
        self.play(MIXED + "ramp = 0\nmax = 60\nsource = ut2\n" + EXCHANGER + tank, """
            set AD1 -15; set AD2 60; set AD4 55; set AD6 30; wait 2s; expect UT_AIM2 62
            set AD4 45; wait 2s; expect UT_AIM2 67; expect o3 0; set AD6 60; wait 1s; expect o3 1
            set AD1 25; wait 1d; expect UT_AIM2 67; set TUP1 75; wait 1s; expect UT_AIM2 80
            set AD4 76; wait 2s; expect UT_AIM2 0; expect UT_STATE2 9; expect DA2 0""")

    def test_a_fixed_loop_serves_as_a_source(self):
        self.play(MIXED + "source = tuv2\n[tuv2]\nsensor = AD6\nvalve = DA2\nmargin = 5\n", """
            set AD1 -15; set AD2 60; set AD6 30; wait 1m; expect TUV_AIM2 80 0.01; expect DA2 100
            set UT_ON1 0; wait 2s; expect TUV_AIM2 0; expect DA2 0""")

    def test_switching_one_kind_off_leaves_a_source_to_the_other(self):
        self.play(EXCHANGER + TANK + "source = ut2\n", """
            set AD1 25; set AD4 45; set AD6 30; set REGTV 0; wait 2s; expect UT_AIM2 67
            set UT_ON2 0; wait 1s; expect UT_AIM2 0""")
        self.play(MIXED + "source = tuv2\n[tuv2]\nsensor = AD6\nvalve = DA2\n", """
            set AD1 -15; set AD2 60; set AD6 30; set REGTUV 0; wait 2s; expect TUV_AIM2 77 0.01
            set REGTV 0; wait 2s; expect TUV_AIM2 0""")

    def test_a_point_of_an_absent_block_draws_a_warning(self):
        plant = MIXED + "force = SOLID_DUMP2\ninterlock = MAKEUP_LEAK1\n[hours1]\noutput = pumps2\n"
        warnings = promos("check", self.plant(plant + "[hours2]\noutput = UT_AIM1\n")).stderr
        self.assertEqual(re.findall(r":\d+: warning: (\w+) is read, but nothing defines it", warnings),
                         ["SOLID_DUMP2", "MAKEUP_LEAK1", "pumps2"])

    def test_with_no_tank_the_valve_follows_the_draw_and_the_source_stays_hot(self):
        why = self.play(INSTANT + "flow_switch = i1\npriority = 1h\ninterlock = i2\n", """
            set AD4 30; wait 10m; expect DA1 0; expect TUV_STATE1 9; expect TUV_DEMAND1 65; expect TUV_PRIORITY1 0
            why DA1; set i1 1; wait 20s; expect DA1 100; expect TUV_STATE1 1; expect TUV_PRIORITY1 1
            set i1 0; wait 1s; expect DA1 0; expect TUV_PRIORITY1 0
            set i1 1; wait 20s; set AD4 850; wait 2s; expect DA1 0; expect TUV_STATE1 14
            set AD4 30; wait 20s; expect DA1 100; set i2 1; wait 1s; expect DA1 0; expect TUV_DEMAND1 0""")
        self.assertIn("no water is drawn or circulated", why)

    def test_with_no_tank_circulation_legionella_and_frost_heat_between_draws(self):
        plant = INSTANT + "flow_switch = i1\n"
        self.play(plant + "circulation = o4\ncirculation_schedule = i2\nlegionella = thu 13:00\n", """
            set AD4 40; set i2 1; wait 1m; expect DA1 100; set i2 0; wait 2s; expect DA1 0
            wait 1h; expect DA1 100; expect o4 1; expect TUV_STATE1 4; expect TUV_DEMAND1 80""")
        self.play(plant + "frost_water = 5\n", "set AD4 3; wait 1m; expect DA1 100; expect TUV_STATE1 3")

    def test_senseless_settings_are_refused_by_name(self):
        for text, cause in [(MIXED + "screed = 25 3d | 45\n", "step 2: expected a flow and a time"),
                            (MIXED + "screed = 25 3d |\n", "step 2"), (MIXED + "screed = 60 1d\n", "10 to 55"),
                            (MIXED + "screed = " + " | ".join(["25 1d"] * 17) + "\n", "at most 16"),
                            (MIXED + "max = 40\nscreed = 45 1d\n", "outside min 20 and max 40"),
                            (MIXED + "screed_start = 2026-07-01\n", "needs a screed"),
                            (MIXED + "screed_start = soon\n", "expected a local time"),
                            (MIXED + "force = i1\nforce_flow = 95\n", "outside min"),
                            (MIXED + "force_flow = 50\n", "needs a force point"),
                            (MIXED + "return_max = R1\n", "needs a return_sensor"),
                            (ZONE + "travel = 60s\n", "needs a valve"),
                            (TANK + "storage = no\n", "no tank needs a valve"),
                            (TANK + "flow_switch = i1\n", "needs storage = no"),
                            (INSTANT + "flow_switch = i1\nflow_meter = AD2\n", "either it or flow_switch"),
                            (INSTANT + "flow_meter = i1\n", "is binary"), (INSTANT + "reverse = yes\n", "only heats"),
                            (TANK.replace("AD5", "AD4"), "own sensor"),
                            (TANK + "circulation_schedule = i1\n", "needs a circulation pump")]:
            self.assertIn(cause, self.errors(text))
