"""Builds the kind of loop that docs/extending.md shows, with its one row, and uses the program that results."""
import json
import os
import pathlib
import re
import subprocess
import tempfile
import unittest.mock

import harness
from harness import ROOT, SCHOOL, Case, promos, promos_json, sql, until
from terminal import Terminal

PLANT = "[AD1]\ninitial = 25\n[fan2]\nsensor = AD1\nrelay = o1\n[panel]\npage_time = 1s\n"


def build(folder, changes):
    built = pathlib.Path(harness.PROMOS).resolve().parent
    built = built if (built / "libpromos.a").exists() else built / "release"
    page = (ROOT / "docs/extending.md").read_text()
    source = re.search(r"```c\n(.*?)```", page, re.S).group(1)
    for pattern, replacement in changes.items():
        source = re.sub(pattern, replacement, source)
    (folder / "fan.c").write_text(source)
    row, declaration = re.search(r"Its row is `(.*?)`, with `(.*?)`", page).groups()
    table = (ROOT / "loops/kinds.c").read_text()
    (folder / "kinds.c").write_text(re.sub(r"(const struct loop_kind \*const loop_kinds\[\] = \{)",
                                           rf"{declaration}\n\1{row}", table))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    subprocess.run(["make", "-s", f"FLAVOUR={built.name}", "with-extra", f"EXTRA={folder}/fan.c {folder}/kinds.c",
                    f"PROGRAM={folder}/promos"], cwd=ROOT, check=True, env=environment)
    return str(folder / "promos")


class WithFans(Case):
    changes = {}

    @classmethod
    def setUpClass(cls):
        program = build(pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="promos-"))), cls.changes)
        cls.enterClassContext(unittest.mock.patch("harness.PROMOS", program))
        cls.enterClassContext(unittest.mock.patch("terminal.PROMOS", program))


class OnlyFan(WithFans):
    """A kind that allows one loop, and whose setpoint has the same key as a heating loop's."""
    changes = {"FANS = 2": "FANS = 1", r"\bstart\b": "room"}

    def test_its_setpoint_is_a_key_of_its_numbered_section(self):
        daemon = self.start(self.plant(PLANT.replace("fan2", "fan1")))
        daemon.do("set", "FAN_START", 32)
        self.assertRegex(daemon.do("config", "show").stdout, r"\[fan1\][^[]*room = 32")
        self.assertIn('"room" in [fan1]', daemon.do("why", "FAN_START").stdout)


class Fan(WithFans):
    def test_it_is_checked_drawn_and_mapped(self):
        self.assertIn('did you mean "hysteresis"', self.errors(PLANT.replace("relay", "histeresis = 1\nrelay")))
        self.assertIn("these run from [fan1] to [fan2]", self.errors("[fan3]\n"))
        self.assertIn('"fan2" -> "o1"', promos("check", self.plant(PLANT), "--graph").stdout)
        rows = promos_json("map", self.plant(PLANT), "--used")["map"]
        self.assertIn("FAN_HOURS2", [row["point"] for row in rows])

    def test_it_runs_and_explains_itself(self):
        said = self.scenario(PLANT, "set AD1 31\nwait 1h\nexpect o1 1\nexpect FAN_HOURS2 1 0.001\nwhy fan2\n"
                                    "set AD1 28\nwait 1s\nexpect o1 1\nset AD1 26\nwait 1s\nexpect o1 0\n"
                                    "set AD1 41\nwait 1s\nset AD1 26\nwait 1s\nexpect F53 1\n"
                                    "ack FAN_ALARM2\nwait 1s\nexpect FAN_ALARM2 0\n")
        self.assertRegex(said.stdout, r"(?s)\[fan2\] cools.*FAN_START2 = 30")

    def test_its_alarm_explains_itself(self):
        said = self.scenario(PLANT, "set AD1 41\nwait 1s\nset AD1 26\nwait 1s\nwhy FAN_ALARM2\n")
        self.assertIn("the cause has gone, but it is not acknowledged", said.stdout)
        self.assertIn("an alarm of [fan2]: the fan does not cope", said.stdout)

    def test_it_is_shown_recorded_and_kept_through_a_reload_and_a_restart(self):
        daemon = self.start(self.plant(PLANT))
        daemon.do("set", "AD1", 45)
        daemon.expect("FAN_ALARM2", 1)
        daemon.do("set", "AD1", 33)
        daemon.do("set", "FAN_START2", 32)
        daemon.scans(2)
        status = daemon.status()
        self.assertEqual(status["loops"],
                         [{"loop": "fan2", "name": "", "state": "cooling", "wanted": 32, "measured": 33}])
        self.assertIn("the fan does not cope", json.dumps(status["alarms"]))
        until(lambda: sql(self.state, "SELECT 1 FROM history WHERE point = 'FAN_HOURS2'"), "the history")
        hours = daemon.get("FAN_HOURS2")
        daemon.stop()
        daemon = self.start(self.plant(PLANT))
        self.assertEqual((daemon.get("FAN_START2"), daemon.get("FAN_ALARM2")), (32, 1))
        self.assertGreaterEqual(daemon.get("FAN_HOURS2"), hours)
        self.assertGreater(hours, 0)

    def test_an_operator_finds_it_on_the_panel(self):
        pin = re.search(r"operator_pin = .*", SCHOOL.read_text()).group()
        daemon = self.start(self.plant(f"{PLANT}{pin}\n"))
        panel = Terminal(self.folder / "tmux", "panel", "--state", self.state)
        self.addCleanup(panel.close)
        panel.see("resting").keys("Enter 1 2 3 4 Enter").see("MAIN MENU")
        panel.keys("Down Down Down Down Down").see(">.*Fans")
        panel.keys("Enter").see("FAN2").keys("Enter").see("Hysteresis").keys("Down 5 Enter")
        until(lambda: "hysteresis = 5" in daemon.do("config", "show").stdout, "the new setting")
