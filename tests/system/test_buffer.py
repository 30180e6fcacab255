from harness import Case

# The hot water needs 50 °C, so a charge asks for 50 + 5 + 2.
PLANT = ("[tuv1]\nsensor = AD1\nvalve = DA1\nsetpoint = 40\nsource = buffer1\n"
         "[buffer1]\ntop = AD2\nbottom = AD3\npump = o1\n")


def course(*steps):
    def given(point, value):
        return f"fail {point}\n" if value is None else f"set {point} {value}\n"
    return "set AD1 30\n" + "".join(given("AD2", top) + given("AD3", bottom)
                                    + f"wait 1s\nexpect BUFFER_DEMAND1 {asked}\n"
                                    for top, bottom, asked in steps)


class Buffer(Case):
    def test_it_holds_its_source_off_while_the_top_is_warm(self):
        said = self.scenario(PLANT, course((51, 20, 0), (49, 20, 57), (56, 40, 57), (56, 50, 0), (51, 30, 0))
                             + "expect o1 1\nwait 2m\nexpect o1 0\nwhy BUFFER_DEMAND1\n").stdout
        self.assertIn("[buffer1] is: warm", said)
        self.assertIn("TUV_DEMAND1", said)

    def test_other_heat_ends_a_charge(self):
        self.scenario(PLANT, course((40, 20, 57), (66, 20, 0), (96, 80, 0)) + "expect BUFFER_HOT1 1\n")

    def test_bad_sensors_never_stop_the_heat(self):
        self.scenario(PLANT, course((None, 60, 0), (None, 45, 57), (56, None, 0), (None, None, 57)))

    def test_with_no_demand_it_keeps_only_its_minimum(self):
        alone = "[buffer1]\ntop = AD2\nbottom = AD3\n"
        self.scenario(alone, course((20, 20, 0), (None, None, 0)))
        self.scenario(alone + "min = 30\n", course((29, 20, 37), (35, 30, 0)))

    def test_it_is_not_charged_from_a_colder_source(self):
        self.scenario(PLANT + "source = buffer2\n[buffer2]\ntop = AD4\n",
                      "set AD4 30\n" + course((45, 40, 57)) + "expect o1 0\nexpect BUFFER_AIM2 57\n"
                      "set AD4 60\nwait 1s\nexpect o1 1\n")

    def test_mistakes_are_named(self):
        self.assertIn("over max", self.errors(PLANT + "alarm_above = 80\n"))
        self.assertIn("another point than top", self.errors("[buffer1]\ntop = AD1\nbottom = AD1\n"))
        self.assertIn("ask itself", self.errors(PLANT + "source = buffer1\n"))
