import re

from harness import ROOT, SCHOOL, STATION, Case, promos, promos_json

LOOP = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\n"


class Check(Case):
    def test_the_examples_have_no_error_or_warning(self):
        for example in (ROOT / "examples").glob("*.ini"):
            report = promos_json("check", example)
            self.assertEqual(report["errors"] + report["warnings"], [], example)

    def test_all_mistakes_come_at_once_in_order_with_the_nearest_name(self):
        lines = self.errors("[AD1]\nname = outdoor\n[ut1]\noutdoor = outdor\nflow = AD65\nvalve = o1\n"
                            "desing_flow = 70\nnonsense\n[tvu1]\n[ut9]\n").splitlines()
        expected = [(7, 'did you mean "outdoor"'), (8, "AD1 to AD64"), (9, "an open and a close relay"),
                    (10, '[ut1] has no key "desing_flow"; did you mean "design_flow"?'), (11, "key = value"),
                    (12, 'did you mean "tuv1"'), (13, "[ut1] to [ut8]")]
        self.assertEqual(len(lines), len(expected), lines)
        for line, (number, text) in zip(lines, expected):
            self.assertTrue(line.startswith(f"plant.ini:{number}: ") and text in line, line)

    def test_each_kind_of_mistake_is_named(self):
        board = "[device a]\ndriver = pcio-01\nlink = emulated\naddress = 3\n"
        for text, cause in [
            (LOOP + "room = 99\n", "outside 5 to 35 °C"), (LOOP + "room = nan\n", "not a number"),
            (LOOP + "travel = 120\n", "not a duration"), (LOOP + "min = 70\nmax = 60\n", "above max"),
            (LOOP + "design_return = 80\n", "below design_flow"), (LOOP + "pump = o1\n", "already driven by [ut1]"),
            (LOOP + "flow = AD3\n", 'already has "flow" on line 6'), (LOOP + LOOP, "already on line 4"),
            (LOOP + "[o1]\nsafe = 1\n[o2]\nsafe = 1\n", "both ways"), ("[tuv1]\nvalve = DA1\n", 'needs the key "sensor"'),
            ("[AD1]\nname = o3\n", "already the name of o3"), ("[AD1]\nname = two words\n", "cannot be a name"),
            (LOOP + "[UT_ROOM1]\nmin = 22\n", "21 is outside the range of UT_ROOM1"),
            ("[c1]\nclear = 7s\n", "or never"), ("[model ut1]\n", "describes no loop"),
            (board + board.replace("device a", "device b"), "[device a] is already at this address"),
            (board + "first_output = o90\n", "they end at o96"), (board.replace("pcio", "pico"), 'mean "pcio-01"'),
            ("[AD1]\ntext = " + "x" * 3000, "longer than 2000"),
        ]:
            self.assertIn(cause, self.errors(text))
        self.assertIn("not a time zone", promos("check", self.write("a.ini", "[station]\ntimezone = Prague"), status=1).stderr)

    def test_the_same_plant_however_it_is_saved(self):
        text = STATION + "[AD1]\nname = venkovní\n" + LOOP.replace("AD1", "venkovní") + "exponent = 1.25\nroom = 20.5\n"
        scenario = "set venkovní -3\nwait 1s\nprint TVP1\n"
        expected = self.scenario(self.write("plain.ini", text), scenario).stdout
        spaced = "".join("\t " + line.replace(" = ", "\t=\u00a0") + "  \n\n" for line in text.splitlines())
        upper = re.sub(r"(?m)^\w+|^\[.*", lambda found: found.group().upper(), text)
        for content in [text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"), text.encode("cp1250"),
                        text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.replace(".", ","), spaced, upper]:
            self.assertEqual(self.scenario(self.write("variant.ini", content), scenario).stdout, expected, content)

    def test_what_is_no_plant_file_is_refused_with_the_cause(self):
        for path, cause in [("/dev/zero", "the limit is 1024 KiB"), (self.folder, "directory"), ("/dev/null", "no sections"),
                            (self.folder / "none", "No such file"), (self.write("a", b"PK\3\4\0\0"), "not UTF-8 text")]:
            self.assertIn(cause, promos("check", path, status=1).stderr)

    def test_an_escape_sequence_in_the_file_does_not_reach_the_terminal(self):
        self.assertNotIn("\033", self.errors("[AD1]\n\033[2Jkey = 1\n"))

    def test_a_sensor_that_no_device_serves_is_warned_of(self):
        plant = self.plant("[device a]\ndriver = sbps-02\nlink = emulated\n[AD1]\n" + LOOP)
        self.assertIn("warning: AD2 is read, but no device serves it", promos("check", plant).stderr)


class CommandLine(Case):
    def test_every_command_has_help_and_refuses_an_unknown_option(self):
        commands = re.findall(r"(?m)^  (\w+) ", promos("--help").stdout)
        self.assertIn("simulate", commands)
        for command in commands:
            self.assertTrue(promos(command, "--help").stdout.startswith(f"Usage: promos {command}"))
            self.assertIn("Usage:", promos(command, "--bogus", status=2).stderr)

    def test_wrong_usage_is_status_2(self):
        self.assertIn('did you mean "check"', promos("chekc", status=2).stderr)
        promos(status=2)
        promos("check", status=2)
        promos("simulate", SCHOOL, "--days", "-1", status=2)
        promos("simulate", SCHOOL, "--from", "2026-02-30", status=2)


class Ranges(Case):
    def test_a_setback_that_no_operator_could_enter_still_loads_with_a_warning(self):
        plant = self.plant("[U1]\nperiods = sat\nvalue = 300\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nsetback = U1\n")
        self.assertRegex(promos("check", plant).stderr, "warning.*300")


class Quotes(Case):
    def test_values_in_quotes_are_read_and_edited_as_without(self):
        plant = self.plant('[tuv1]\nsensor = "AD1"\nvalve = "DA1"\nsetpoint = "52,5"\n[gates]\nL1 = "TUP1 + 1"\n')
        self.scenario(plant, "wait 1s\nexpect L1 53.5\n")
        daemon = self.start(plant)
        daemon.do("set", "TUP1", 48)
        daemon.stop()
        self.assertEqual(self.start(plant, "--cold").get("TUP1"), 48)
