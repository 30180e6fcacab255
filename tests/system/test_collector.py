from harness import Case

PLANT = "[collector1]\nsensor = AD1\ntank = AD2\npump = o1\nspeed = DA1\n"


def course(*steps):
    return "".join(f"set AD1 {panel}\nset AD2 {tank}\nwait 20s\nexpect o1 {pump}\n" for panel, tank, pump in steps)


class Collector(Case):
    def test_it_starts_at_6_k_and_stops_at_4(self):
        self.scenario(PLANT, course((45.9, 40, 0), (46, 40, 1), (44.1, 40, 1), (44, 40, 0), (45, 40, 0)))

    def test_the_speed_rises_by_10_percent_for_each_2_k(self):
        self.scenario(PLANT, "set AD1 46\nset AD2 40\nwait 5s\nexpect DA1 100\nwait 10s\nexpect DA1 30\n"
                      "set AD1 50\nwait 1s\nexpect DA1 50\nset AD1 80\nwait 1s\nexpect DA1 100\n")

    def test_a_full_tank_takes_heat_only_to_cool_the_collector(self):
        self.scenario(PLANT + "cool_above = 110\n",
                      course((80, 60, 0), (80, 59, 0), (80, 58, 1), (100, 70, 0), (110, 70, 1), (106, 80, 1),
                             (120, 95, 0), (220, 40, 0), (126, 40, 0), (124, 40, 1)))

    def test_a_bad_sensor_or_an_interlock_stops_it(self):
        for cause in ("fail AD1", "fail AD2", "set AD1 850", "hand o1 1\nset i1 1"):
            self.scenario(PLANT + "interlock = i1\n", course((60, 40, 1)) + cause + "\nwait 1s\nexpect o1 0\n")

    def test_a_pump_that_does_not_cool_is_an_alarm(self):
        said = self.scenario(PLANT, "set AD1 100\nset AD2 30\nwait 19m\nexpect COLLECTOR_NO_FLOW1 0\nwait 11m\n"
                             "expect COLLECTOR_NO_FLOW1 1\nexpect COLLECTOR_HOURS1 0.5 0.001\nwhy o1\n").stdout
        self.assertIn("[collector1] is: charging", said)

    def test_mistakes_are_named(self):
        for key in ("stop_difference = 6", "tank_cutout = 50", "cool_above = 130"):
            self.assertIn(key.split()[0], self.errors(PLANT + key + "\n"))
