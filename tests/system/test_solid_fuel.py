from harness import Case, promos

PLANT = "[solidfuel1]\nsensor = AD1\ntank = AD2\npump = o1\ndump = o2\nreturn_sensor = AD3\n"
VALVE = PLANT + "return_valve = DA1\n"


def course(*steps):
    return "".join(f"set AD1 {water}\nset AD2 {tank}\nwait 1s\nexpect o1 {pump}\nexpect o2 {dump}\n"
                   for water, tank, pump, dump in steps)


class SolidFuel(Case):
    def test_the_pump_needs_a_hot_boiler_and_a_cooler_tank(self):
        self.scenario(PLANT, "set AD3 62\n" + course((64, 30, 0, 0), (65, 30, 1, 0), (61, 30, 1, 0), (60, 30, 0, 0),
                                                     (75, 73, 0, 0), (79, 73, 1, 0), (4, 30, 1, 0), (11, 30, 0, 0)))

    def test_with_no_valve_a_cold_return_holds_the_pump_back(self):
        self.scenario(PLANT, "set AD3 40\n" + course((70, 30, 0, 0), (75, 30, 1, 0), (69, 30, 0, 0)))

    def test_the_valve_opens_only_for_a_warm_return(self):
        self.scenario(VALVE, "set AD3 40\n" + course((75, 30, 1, 0)) + "wait 10m\nexpect DA1 0\nset AD3 70\nwait 20m\n"
                      "expect DA1 100 1\nset AD3 50\nwait 20m\nexpect DA1 0 1\nfail AD3\nwait 1m\nexpect DA1 100\n")

    def test_the_dump_beats_the_return_and_outlasts_the_sensor(self):
        said = self.scenario(VALVE, "set AD3 40\n" + course((89, 88, 0, 0), (90, 90, 1, 1), (86, 90, 1, 1))
                             + "expect DA1 100\nwhy o2\nfail AD1\nwait 1m\nexpect SOLID_DUMP1 1\n"
                             + course((85, 90, 0, 0))).stdout
        self.assertIn("[solidfuel1] is: overheated", said)

    def test_a_bad_sensor_takes_the_heat_away(self):
        self.scenario(VALVE, "set AD3 40\n" + course((30, 30, 0, 0))
                      + "fail AD1\nwait 2s\nexpect o1 1\nexpect DA1 100\nexpect o2 0\n")
        self.scenario(PLANT + "return_valve = o3 o4\n", "set AD3 40\n" + course((30, 30, 0, 0))
                      + "wait 10m\nfail AD1\nwait 5s\nexpect o3 1\nexpect o4 0\n")

    def test_unsafe_settings_are_named(self):
        self.assertIn("under dump_above", self.errors(PLANT + "start_above = 88\n"))
        self.assertIn("needs return_sensor", self.errors(VALVE.replace("return_sensor = AD3\n", "")))
        self.assertIn("give o1 a safe value", promos("check", self.plant(PLANT)).stderr)

    def test_of_twin_pumps_one_must_be_safe(self):
        twins = PLANT.replace("o1", "pumps1") + "[pumps1]\npumps = o5 o6\n"
        self.assertIn("give o5 a safe value", promos("check", self.plant(twins)).stderr)
        self.assertNotIn("safe value", promos("check", self.plant(twins + "[o6]\nsafe = 1\n")).stderr)

    def test_the_dump_forces_a_stopped_heating_loop_in_the_same_scan_and_asks_for_no_heat(self):
        loop = "[ut1]\noutdoor = AD7\nflow = AD8\nvalve = DA2\npump = o7\nforce = SOLID_DUMP1\nforce_flow = 70\n"
        self.scenario(PLANT + loop, "set AD7 25\nset AD8 25\nset AD3 62\n" + course((80, 60, 1, 0))
                      + "expect o7 0\nset AD1 92\nwait 500ms\nexpect o7 1\nexpect UT_AIM1 70\nexpect UT_DEMAND1 0\n"
                      "ack\nfail AD1\nwait 10m\nexpect DA2 100\nset AD1 84\nwait 1s\nexpect UT_AIM1 0\n")

    def test_the_default_tuning_holds_the_return_of_the_models_boiler(self):
        room = "[buffer1]\ntop = AD4\nbottom = AD2\n[model buffer1]\nvolume = 3000\n"
        for valve in ("DA1", "o3 o4\ntravel = 60s"):
            plant = self.plant(PLANT + f"return_valve = {valve}\n" + room)
            state = self.folder / valve[:2]
            promos("simulate", plant, "--from", "2026-01-12 06:00", "--days", 0.125, "--state", state)
            rows = promos("history", "AD3", "--state", state, "--from", "2026-01-12 06:30", "--csv").stdout.split("\n")
            returns = [float(row.split(",")[1]) for row in rows[1:] if row]
            self.assertTrue(59 < min(returns) and max(returns) < 63, (min(returns), max(returns)))
