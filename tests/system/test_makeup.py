from harness import Case

PLANT = "[makeup1]\nsensor = AD1\nvalve = o1\n"
FILL = "set AD1 1.1\nwait 1m\nexpect o1 1\nset AD1 1.4\nwait 1m\nexpect o1 1\nset AD1 1.5\nwait 1s\nexpect o1 0\n"


class Makeup(Case):
    def test_a_long_fill_stays_shut_until_it_is_acknowledged(self):
        said = self.scenario(PLANT, "set AD1 1\nwait 5s\nexpect o1 0\nwait 10m\nexpect o1 1\nwait 10s\nexpect o1 0\n"
                             "set AD1 1.6\nwait 1h\nset AD1 1\nwait 25h\nexpect o1 0\nexpect MAKEUP_LEAK1 1\nwhy o1\n"
                             "expect MAKEUP_MINUTES1 10 0.02\nack\nwait 9m\nexpect o1 1\nexpect MAKEUP_LEAK1 0\n"
                             "wait 2m\nexpect o1 0\n").stdout
        self.assertIn("waiting to be acknowledged", said)

    def test_a_sixth_fill_in_a_day_is_a_leak(self):
        self.scenario(PLANT, FILL * 5 + "wait 1d\n" + FILL * 5 + "set AD1 1.1\nwait 1m\nexpect o1 0\n"
                      "expect MAKEUP_LEAK1 1\nexpect MAKEUP_FILLS1 10\nack\n" + FILL)

    def test_a_failing_sensor_shuts_it_and_wins_no_time(self):
        self.scenario(PLANT, "set AD1 1\nwait 6m\nfail AD1\nwait 500ms\nexpect o1 0\nset AD1 -127\nwait 1m\n"
                      "expect o1 0\nset AD1 1\nwait 3m\nexpect o1 1\nwait 2m\nexpect MAKEUP_LEAK1 1\n")

    def test_a_hand_is_no_leak_but_yields_to_the_interlock(self):
        self.scenario(PLANT + "interlock = i1\n", "set AD1 0.2\nhand o1 1\nwait 20m\nexpect MAKEUP_LEAK1 0\n"
                      "expect o1 1\nset i1 1\nwait 500ms\nexpect o1 0\n")

    def test_the_pump_does_not_run_against_a_valve_that_is_shut_by_hand(self):
        self.scenario(PLANT + "pump = o2\n", "set AD1 1\nwait 1m\nexpect o2 1\nhand o1 0\nwait 1s\nexpect o2 0\n"
                      "hand o1 auto\nwait 1s\nexpect o2 1\n")

    def test_mistakes_are_named(self):
        self.assertIn("under shut_above", self.errors(PLANT + "open_below = 2\n"))
        self.assertIn("fill without end", self.errors(PLANT + "[o1]\nsafe = 1\n"))
