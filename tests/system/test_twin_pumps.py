from harness import Case

LOOP = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = pumps1\ninterlock = i9\n"
PAIR = "[pumps1]\npumps = o1 o2\nfaults = i1 i2\nchangeover = 1h\n"
COLD = "set AD1 -5\nset AD2 50\n"


def running(first, second):
    return f"expect o1 {first}\nexpect o2 {second}\n"


class TwinPumps(Case):
    def test_they_take_turns_and_share_the_hours(self):
        self.scenario(LOOP + PAIR + "overlap = 10s\n",
                      COLD + "wait 59m\n" + running(1, 0) + "wait 65s\n" + running(1, 1) + "wait 10s\n" + running(0, 1)
                      + "wait 3h\nexpect PUMP_A_HOURS1 2 0.02\nexpect PUMP_B_HOURS1 2 0.02\n")

    def test_a_fault_starts_the_other_which_keeps_the_duty(self):
        said = self.scenario(LOOP + PAIR,
                             COLD + "set i1 1\nwait 1s\n" + running(1, 0) + "wait 2h\n" + running(0, 1) + "why o2\n"
                             "set i2 1\nwait 5s\nexpect PUMPS_FAILED1 1\n" + running(1, 1)
                             + "fail i1\nwait 1s\n" + running(1, 0)).stdout
        self.assertIn("PUMP_A_FAULT1", said)
        self.assertIn("the pump of [ut1]", said)

    def test_no_flow_is_a_fault_until_it_is_acknowledged(self):
        self.scenario(LOOP + PAIR + "flow_switch = i3\n",
                      COLD + "wait 35s\nset i3 1\nwait 2h\n" + running(0, 1) + "ack\nwait 5s\n" + running(1, 0)
                      + "expect PUMP_A_FAULT1 0\n")

    def test_a_hand_hands_over_and_an_interlock_beats_it(self):
        self.scenario(LOOP + PAIR, COLD + "hand o1 0\nwait 1s\n" + running(0, 1) + "hand o1 1\nset i9 1\nwait 500ms\n"
                      + running(0, 0))

    def test_a_pair_counts_as_running_only_while_a_pump_does(self):
        self.scenario(LOOP + PAIR + "[hours1]\noutput = pumps1\n",
                      COLD + "hand o1 0\nhand o2 0\nwait 10m\nexpect RUN_HOURS1 0\n"
                      "set UT_ON1 0\nwait 10m\nhand o2 1\nwait 6m\nexpect RUN_HOURS1 0.1 0.01\n")

    def test_a_summers_exercise_moves_each_in_turn(self):
        self.scenario(LOOP + "exercise = 25h\n" + PAIR,
                      "set AD1 25\nset AD2 25\nwait 51h\nexpect PUMP_A_HOURS1 0.0167 0.001\n"
                      "expect PUMP_B_HOURS1 0.0167 0.001\n")

    def test_a_fault_while_the_other_is_off_by_hand_fails_the_pair_and_stops_its_boiler(self):
        boiler = LOOP.replace("pump = pumps1", "source = boiler1") + "[boiler1]\nenable = o3\npump = pumps1\n"
        self.scenario(boiler + PAIR, COLD + "hand o1 0\nwait 10m\nexpect o3 1\nset i2 1\nwait 5s\n"
                      "expect PUMPS_FAILED1 1\nexpect o3 0\nhand o1 auto\nwait 1s\nexpect PUMPS_FAILED1 0\n")

    def test_any_point_can_call_for_them(self):
        self.scenario(PAIR + "run = i5\n", "wait 1s\n" + running(0, 0) + "set i5 1\nwait 1s\n" + running(1, 0)
                      + "set i5 0\nwait 1s\n" + running(0, 0))

    def test_an_older_plant_may_call_a_relay_pumps1(self):
        self.scenario("[o7]\nname = pumps1\n" + LOOP, COLD + "wait 1s\nexpect o7 1\n")

    def test_mistakes_are_named(self):
        self.assertIn("there is no section [pumps1]", self.errors(LOOP))
        self.assertIn("expected two relays", self.errors("[pumps1]\npumps = o1\n"))
        self.assertIn("one input for each pump", self.errors("[pumps1]\npumps = o1 o2\nfaults = i1\n"))
        self.assertIn("pumps1 is already driven",
                      self.errors(LOOP + PAIR + "[ut2]\noutdoor = AD1\nflow = AD3\nvalve = DA2\npump = pumps1\n"))
