"""Periods and sections come and go with no text editor."""
import re

from harness import Case, promos, promos_json, until
from module import Module, point
from terminal import Terminal


class Editing(Case):
    def panel(self):
        terminal = Terminal(self.folder / "tmux", "panel", "--state", self.state)
        self.addCleanup(terminal.close)
        return terminal.see("Locked")

    def choose(self, panel, label):
        def chosen():
            return re.search(r"[│|] ?>(\w.{15})", panel.screen())
        while not (row := until(chosen).group(1)).startswith(label):
            panel.keys("Down").see(r"[│|] ?>(?!" + re.escape(row) + r")\w")

    def periods(self):
        return promos_json("period", "list", "U1", "--state", self.state)["periods"]

    def test_one_command_adds_and_removes_a_period_running_or_stopped(self):
        plant = self.plant("[U1]\nperiods = daily\nvalue = 4\n")
        daemon = self.start(plant)
        daemon.expect("U1", 4)
        daemon.do("period", "add", "U1", "except", "1.1.2000-31.12.2999")
        daemon.expect("U1", 0)
        self.assertIn("except 1.1.2030", daemon.do("period", "add", "U1", "1.1.2030 = 0", status=1).stderr)
        daemon.stop()
        self.assertIn("next start", promos("period", "remove", "U1", "2", "--state", self.state).stdout)
        self.assertIn("removed the period except 1.1.2000-", promos("config", "log", "--state", self.state).stdout)
        promos("period", "add", "U1", "easter+1", "--state", self.state)
        self.assertEqual(self.periods(), ["00:00-24:00", "easter+1"])
        self.start(plant).expect("U1", 4)

    def test_the_keypad_enters_an_exception_and_asks_before_deleting_it(self):
        daemon = self.start(self.plant("[U1]\nperiods = daily\nvalue = 4\n"))
        panel = self.panel().keys("i 1 Enter Up Up Up Enter").see("EXCEPTION")
        panel.keys("Down 3 1 . 1 2 . 9 9 Enter").see("31.12.2099").keys("Up Up Enter")
        daemon.expect("U1", 0)
        panel.keys("Left Down Down Enter").see("EXCEPTION").keys("Up Enter").see("Delete this period")
        self.assertEqual(len(self.periods()), 2)
        panel.keys("+")
        daemon.expect("U1", 4)

    def test_the_keypad_tells_when_a_deletion_makes_holidays_whole_days(self):
        self.start(self.plant("[U1]\nperiods = holidays 08:00-12:00\nholidays = cz\n"))
        panel = self.panel().keys("i 1 Enter Down Enter").see("HOLIDAY PERIOD").keys("Up Enter").see("Delete this")
        panel.keys("+").see("Holidays now count").see("none")

    def test_the_keypad_creates_a_loop_and_its_outputs_go_safe_when_it_is_removed(self):
        plant = self.plant("[AD6]\ninitial = 20\n[DA1]\nsafe = 15\n[U1]\nperiods = never\n")
        daemon = self.start(plant)
        panel = self.panel().keys("Enter 9 6").see("ADD, REMOVE")
        self.choose(panel, "Hot water")
        panel.keys("Enter Down Enter").see("NEW tuv2").keys("6 Enter Down 1 Enter Down Enter").see("Create tuv2")
        panel.keys("+").see("Created tuv2")
        daemon.do("config", "set", "tuv2", "pump", "o3")
        daemon.do("config", "set", "tuv2", "setback", "U1")
        daemon.do("config", "apply")
        daemon.expect("o3", 1)
        until(lambda: daemon.get("DA1") > 15, "the valve to open")
        panel.keys("Enter BSpace Left Up Up Enter Enter Enter +").see(r"U1 is used")
        panel.keys("Enter BSpace BSpace")
        self.choose(panel, "Hot water")
        panel.keys("Enter Down Enter Enter").see("Remove TUV2").keys("+").see("Removed tuv2")
        daemon.expect("o3", 0)
        daemon.expect("DA1", 15)

    def test_the_keypad_creates_a_cascade_whose_members_then_cannot_be_removed(self):
        daemon = self.start(self.plant("[boiler1]\nenable = o1\npower = 20\n[heatpump1]\nenable = o2\npower = 10\n"))
        panel = self.panel().keys("Enter 9 6").see("ADD, REMOVE")
        self.choose(panel, "Cascade")
        panel.keys("Enter Enter").see("NEW cascade1").keys("Enter").see("1=boiler 2=heatpump")
        panel.keys("3 . 1 Enter").see("out of range").keys("Enter 2 . 1 + 1 . 1 Enter Down 1 Enter Down Enter")
        panel.see("Create cascade1").keys("+").see("Created cascade1")
        self.assertIn("sources = heatpump1 boiler1", daemon.do("config", "show").stdout)
        panel.keys("Enter BSpace")
        self.choose(panel, "Boiler")
        panel.keys("Enter Enter Enter +").see("Refused")

    def test_the_relay_of_a_removed_loop_drops_and_stays_off_through_a_restart(self):
        module = Module(self)
        loop = "[AD1]\ninitial = 20\n[tuv1]\nsensor = AD1\nvalve = DA1\npump = o1\n"
        plant = self.plant(module.section() + point("o1", "coil 4") + loop)
        daemon = self.start(plant)
        until(lambda: module.coils[4], "the pump")
        panel = self.panel().keys("Enter 9 6").see("ADD, REMOVE")
        self.choose(panel, "Hot water")
        panel.keys("Enter Enter Enter +").see("Removed tuv1")
        until(lambda: not module.coils[4], "the pump to stop")
        daemon.stop()
        self.assertEqual(self.start(plant).status()["loops"], [])
        self.assertFalse(module.coils[4])
