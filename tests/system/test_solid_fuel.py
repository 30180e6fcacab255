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
