from harness import Case


class HourCounter(Case):
    def test_it_counts_hours_and_starts_of_a_relay_and_of_an_analogue_output(self):
        run = "set o1 1\nset DA1 40\nwait 30m\nset o1 0\nwait 30m\n"
        self.scenario("[hours1]\noutput = o1\ninitial_hours = 100\n[hours12]\noutput = DA1\n",
                      run * 3 + "expect RUN_HOURS1 101.5 0.001\nexpect RUN_STARTS1 3\n"
                      "expect RUN_HOURS12 3 0.001\nexpect RUN_STARTS12 1\n")

    def test_acknowledging_a_service_begins_the_next_interval(self):
        interval = "wait 119m\nexpect RUN_SERVICE1 0\nwait 2m\nexpect RUN_SERVICE1 1\nack\n"
        self.scenario("[hours1]\noutput = o1\nservice_hours = 2\n", "set o1 1\n" + interval * 2)

    def test_a_gap_is_neither_time_nor_a_start(self):
        self.scenario("[hours1]\noutput = i1\n", "set i1 1\nwait 1h\nfail i1\nwait 1h\nset i1 1\nwait 1h\n"
                      "expect RUN_HOURS1 2 0.001\nexpect RUN_STARTS1 1\n")
