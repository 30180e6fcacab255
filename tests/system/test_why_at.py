import json
import re
import signal
import sqlite3
import time

from harness import ROOT, STATION, Case, promos, promos_json, sql, until

ZONES = ("[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\npump = o3\ninterlock = L1\n"
         "[ut2]\noutdoor = AD1\nflow = AD3\nvalve = o4 o5\npump = o6\ninterlock = L1\n"
         "[U1]\nname = cleaning\nperiods = 02:00-13:00\n[gates]\nL1 stop = cleaning and not i1\n")


def lines(tree, deciding=False):
    """The tree as indented lines."""
    own = [("* " if tree["decides"] else "- ") + tree["text"]]
    return own + ["  " + line for child in tree["because"] if child["decides"] or not deciding
                  for line in lines(child, deciding)]


class WhyAt(Case):
    def why(self, point, at):
        return promos_json("why", point, "--at", at, "--state", self.state)

    def simulate(self, text, days, start="2026-01-15"):
        promos("simulate", self.plant(text), "--from", start, "--days", days, "--state", self.state)

    def test_it_names_the_gate_that_stopped_two_zones_for_11_hours(self):
        self.simulate(ZONES, 0.56)
        for point in ("ut1", "ut2", "o3", "o6"):
            for at, stopped in [("01:59:59", False), ("02:00:01", True), ("07:30", True), ("12:59:59", True),
                                ("13:00:01", False)]:
                text = "\n".join(lines(self.why(point, f"2026-01-15 {at}"), deciding=True))
                self.assertEqual(bool(re.search(r"(?s)L1 stop = 1.*U1 cleaning = 1.*02:00-13:00", text)), stopped,
                                 (point, at, text))
        answer = self.why("o3", "2026-01-15 07:30")
        self.assertEqual(self.why("o3", answer["time"]), answer)
        czech = promos("why", "o3", "--at", "15.1.2026 7:30", "--language", "cs", "--state", self.state).stdout
        self.assertRegex(czech, r"(?s)^2026-01-15 07:30:00\no3 = 0.*L1 stop = 1.*čas v závorce")
        for point, at, cause in [("o3", "2026-01-14", "begins at 2026-01-15 00:00"),
                                 ("o3", "2026-01-16", "it had stopped at 2026-01-15 13:26"),
                                 ("o20", "2026-01-15 06:00", "did not use it then")]:
            answer = self.why(point, at)
            self.assertFalse(answer["recorded"])
            self.assertIn(cause, answer["because"][0]["text"])
        self.assertIn("is not a time", promos("why", "o3", "--at", "noon", "--state", self.state, status=2).stderr)
        self.assertIn("cleaning", promos("why", "claening", "--at", "now", "--state", self.state, status=1).stderr)
        sql(self.state, "UPDATE decision SET packed = substr(packed, 1, 20)")
        self.assertIn("damaged",
                      promos("why", "o3", "--at", "2026-01-15 06:00", "--state", self.state, status=1).stderr)

    def test_a_chattering_gate_takes_little_room_and_hides_no_other(self):
        self.simulate("[U1]\nperiods = 04:00-05:00\n[gates]\nL1 = not L1 -> o1\nL2 = U1 -> o2\n", 0.25)
        (size, parts), = sql(self.state, "SELECT sum(length(packed)), count(*) FROM decision")
        self.assertLess(size, 25000)  # 43,200 changes
        self.assertLess(parts, 25)
        self.assertIn("changed too often", "".join(line for second in range(4)
                                                   for line in lines(self.why("o1", f"2026-01-15 04:30:0{second}"))))
        self.assertEqual(lines(self.why("o2", "2026-01-15 04:00:01"))[:4],
                         ["* o2 = 1", "  * written by: L2 = 1", "    * U1 = 1",
                          "      * in the period 04:00-05:00; becomes 0 on 2026-01-15 at 05:00"])

    def test_it_is_pruned_with_the_changes(self):
        for day in range(11, 16):
            self.simulate("[history]\nkeep_changes = 2d\n[gates]\nL1 = i1 -> o1\n", 0.05, f"2026-01-{day} 12:00")
        self.assertEqual([self.why("o1", f"2026-01-{day} 12:30")["recorded"] for day in (11, 14, 15)],
                         [False, True, True])
        self.assertLessEqual(sql(self.state, "SELECT count(*) FROM decision")[0][0], 3)

    def test_a_first_format_folder_says_that_it_has_no_record(self):
        self.state.mkdir()
        db = sqlite3.connect(self.state / "promos.db")
        db.executescript((ROOT / "tests/formats/1/promos.sql").read_text())
        db.close()
        self.assertIn("no record of decisions", self.why("o5", "now")["because"][0]["text"])

    def test_the_controller_explains_the_past_as_it_did_then(self):
        plant = self.plant("[gates]\nL1 old = R1 > 5 and not i1 -> o4\n")
        daemon = self.start(plant)
        asked = []

        def note(*words):
            if words:
                daemon.do(*words)
            daemon.scans(2)
            live, second = json.loads(daemon.do("why", "o4", "--json").stdout), int(time.time())
            asked.append((second, lines(live)))
            until(lambda: time.time() >= second + 1, "the next second")
            daemon.scans(1)  # a command counts from the scan before it

        note("set", "R1", 6)
        note("config", "apply", self.write("new.ini", STATION + "[gates]\nL2 new = R1 < 5 -> o4\n"))
        note("mode", "halt")
        daemon.do("mode", "run")
        self.assertIn("still to come", self.why("o4", "tomorrow 12:00")["because"][0]["text"])
        daemon.stop(signal.SIGKILL)
        daemon = self.start(plant)
        note("set", "R1", 1)
        self.assertEqual(len({tuple(live) for _, live in asked}), 4)
        for running in (True, False):
            answers = [self.why("o4", time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(second))) for second, _ in asked]
            self.assertEqual([lines(answer) for answer in answers], [live for _, live in asked], running)
            self.assertLess(answers[0]["revision"], answers[1]["revision"])
            daemon.stop()
