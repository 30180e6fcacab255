import json
import re
import subprocess

from harness import ROOT, SCHOOL, Case, promos, sql


def deciding(tree):
    return [tree["text"]] + [text for branch in tree["because"] if branch["decides"] for text in deciding(branch)]


class Language(Case):
    def test_the_examples_of_the_manual_run(self):
        examples = re.findall(r"```ini\n(.*?)```\n\n```scenario\n(.*?)```(?:\n\n```text\n(.*?)```)?",
                              (ROOT / "docs/gates.md").read_text(), re.S)
        self.assertGreaterEqual(len(examples), 7)
        for plant, scenario, output in examples:
            self.assertEqual(self.scenario(plant, scenario).stdout, output)

    def test_errors_show_line_and_column(self):
        for gate, column, cause in [
            ("L1 = i1 and", 12, "the line ends"), ("L1 čas = i1 & i2", 13, "write and"), ("L1 = dealy(i1, 1s, 1s)", 6, 'mean "delay"'),
            ("L1 = delay(i1, 1s)", 6, "delay(x, on, off)"), ("L1 = AD1 > 1,5", 13, "decimal point"), ("L1 = 1 < AD1 < 5", 14, "do not chain"),
            ("L1 = (i1 or i2", 15, 'expected ")"'), ("L1 = i1 -> TVP1", 12, "read-only"), ("L251 = 1", 1, "L1 to L250"),
            ("L1 = table(T2, 1)", 12, "no section [T2]"), ("L1 = 5x", 6, "neither a number"), ("L1 or = 1", 4, "word of the gate"),
            ("L1 = " + "(" * 40 + "1" + ")" * 40, 38, "more than 32 deep"), ("L1 = " + "-" * 1900 + "1", 38, "more than 32 deep"),
        ]:
            error = self.errors(f"[gates]\n{gate}\n")
            self.assertTrue(error.startswith(f"plant.ini:5:{column}: ") and cause in error, error)

    def test_a_program_past_the_size_limit_is_refused(self):
        self.assertIn("more than 20000", self.errors("[gates]\n" + "".join(f"L{n} = {'1+' * 900}1\n" for n in range(1, 20))))

    def test_what_is_legal_but_unwise_is_warned_of(self):
        for text, warning in [
            ("[gates]\nL1 = i1 -> o1\nY1 = i2 -> o1\n", "plant.ini:6: warning: o1 has two writers, L1 on line 5 and Y1"),
            ("[tuv1]\nsensor = AD1\nvalve = DA1\n[gates]\nL1 = 5 -> DA1\n", "two writers, L1 and [tuv1]"),
            ("[gates]\nL1 = delay(i1, -5s, 0s)\n", "delay is given a negative time"),
            ("[o7]\nname = fan\n", "nothing drives the output o7 fan"), ("[gates]\nL1 = N9\n", "N9 is read, but nothing defines it"),
            ("[rs4b2]\noutdoor = AD1\nflow_points = 4 3 2 1\n[gates]\nL1 = VEKV2\n", "VEKV2 is read while its ramp is 0"),
        ]:
            self.assertIn(warning, promos("check", self.plant(text)).stderr)

    def test_graphviz_reads_the_graph_and_users_text_stays_text(self):
        plant = self.write("a.ini", SCHOOL.read_text().replace("Night setback", 'a"]; evil -> x [b="\\N &lt;'))
        graph = json.loads(subprocess.run(["dot", "-Tjson0"], input=promos("check", plant, "--graph").stdout, text=True,
                                          capture_output=True, check=True).stdout)
        names = [node["name"] for node in graph["objects"]]
        edges = {(names[edge["tail"]], names[edge["head"]]) for edge in graph["edges"]}
        self.assertLessEqual({("i1", "h3"), ("h3", "L1"), ("L1", "ut1"), ("ut1", "o9"), ("L24", "o3"), ("U1", "ut2")}, edges)
        self.assertNotIn("evil", names)


class Loops(Case):
    def test_a_thermostat_has_hysteresis_no_alarm_and_a_safe_output(self):
        self.scenario("[h1]\ninput = AD1\nbelow = 5\nhysteresis = 2\noutput = o1\nalarm = no\n",
                      "set AD1 4\nwait 1s\nexpect o1 1\nexpect F53 0\nset AD1 6.9\nwait 1s\nexpect o1 1\nfail AD1\nwait 1s\n"
                      "expect o1 0\nexpect h1 1\nexpect SYS_FAULTS 1\nset AD1 7.1\nwait 1s\nexpect h1 0\nexpect SYS_FAULTS 0\n")

    def test_an_acknowledgement_counts_only_for_the_trip_that_it_follows(self):
        self.scenario("[h1]\ninput = i1\nacknowledge = yes\n", "ack h1\nset i1 1\nwait 1s\nset i1 0\nwait 1s\nexpect h1 1\nset i1 1\n"
                      "wait 1s\nack h1\nwait 1s\nexpect h1 1\nset i1 0\nwait 1s\nexpect h1 0\n")

    def test_a_schedule_sets_back_tuv_and_red_loops(self):
        self.scenario("[U1]\nperiods = 13:00-14:00\nvalue = 10\n[tuv1]\nsensor = AD1\nvalve = DA1\nsetback = U1\n"
                      "[red4]\nsensor = AD1\nsetpoint = 55\nvalve = DA2\nsetback = U1\n",
                      "set AD1 50\nwait 59m\nexpect DA1 100\nexpect DA2 100\nwait 59m\nexpect DA1 0\nexpect DA2 0\n")


class Running(Case):
    def test_why_follows_the_deciding_branch_and_names_mask_inversion_and_hand(self):
        daemon = self.start(self.plant("[device base]\ndriver = sbps-02\nlink = emulated\n[o1]\ninvert = yes\n"
                                       "[gates]\nL1 = P1 or P2 -> o1\n[ut1]\noutdoor = AD20\nflow = AD21\nvalve = DA5\n"))
        daemon.do("set", "P2", 1)
        daemon.expect("o1", 1)
        path = deciding(json.loads(daemon.do("why", "o1", "--json").stdout))
        self.assertEqual(path, ["o1 = 1", "written by: L1 = 1", "P1 or P2 is 1", "P2 = 1"])
        self.assertIn("not masked, inverted: device base is given 0", daemon.do("why", "o1").stdout)
        daemon.do("hand", "o1", 0)
        self.assertIn("manual control", deciding(json.loads(daemon.do("why", "o1", "--json").stdout))[1])
        self.assertRegex(daemon.do("why", "TVP1").stdout, r"(?s)\+21.00 wanted in the room.*from the curve.*UT_UTL1.*max 90")

    def test_an_alarm_is_listed_acknowledged_and_logged(self):
        daemon = self.start(self.plant("[h1]\ninput = P1\ntext = It's <hot>\nacknowledge = yes\n"))
        daemon.do("set", "P1", 1)
        daemon.expect("F53", 1)
        daemon.do("set", "P1", 0)
        daemon.scans(2)
        self.assertRegex(daemon.do("status").stdout, "h1 .* cleared, new +It's <hot>")
        daemon.do("ack", "h2", status=1)
        daemon.do("ack", "h1")
        daemon.expect("h1", 0)
        daemon.stop()
        self.assertEqual(sql(self.state, "SELECT kind FROM events WHERE point = 'h1'"), [("alarm",), ("clear",), ("ack",)])
