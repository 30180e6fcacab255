import os
import re
import signal

from harness import SCHOOL, Case, ask, promos, sql, until
from terminal import Terminal


class PanelCase(Case):
    def terminal(self, *words, **options):
        terminal = Terminal(self.folder / f"tmux{len(self._cleanups)}", *words, **options)
        self.addCleanup(terminal.close)
        return terminal

    def panel(self, *words, **options):
        return self.terminal("panel", "--state", self.state, *words, **options)

    def school(self, station="", panel=""):
        text = SCHOOL.read_text().replace("[station]\n", "[station]\n" + station).replace("[panel]\n", "[panel]\n" + panel)
        return self.start(self.write("school.ini", text))


class Panel(PanelCase):
    def test_the_demo_shows_its_pin_and_plays_speed_weather_and_a_broken_sensor(self):
        demo = self.terminal("demo").see(r"\d\d\.01\.26 Mo 0\d:\d\d:\d\d").see("● RUN")
        pin = re.search(r"Operator PIN +(\d+)", demo.screen()).group(1)
        demo.keys("> w").see("speed: 300×").see("hard frost").keys("3").see(r"outdoor +-1\d\.\d°C").keys("< < b").see("ALARM AD2")
        until(lambda: demo.tmux("display", "-p", "#{window_bell_flag}").strip() == "1", "a beep")
        demo.keys(f"Enter Enter {' '.join(pin)} Enter").see("MAIN MENU").keys("?").see("The lamps").keys("x l").see("HLAVNÍ NABÍDKA")
        demo.tmux("resize-window", "-x", 120, "-y", 36)
        demo.keys("3").see("Aktivní poruchy").see("Průběh: AD1 outdoor")
        for columns, rows in [(3, 2), (30, 8)]:
            demo.tmux("resize-window", "-x", columns, "-y", rows)
        demo.see(">outdoor").keys("q").see("status 0")

    def test_a_change_is_stored_while_the_keypad_is_still_unlocked(self):
        daemon = self.school()
        first, second = self.panel().see("Locked"), self.panel().see("Locked")
        first.keys("Enter 1 2 3 4 Enter 2 Enter 9 0 Enter").see(r"40 \.\. 70").keys("5 8 . 5 Enter").see("Setpoint +58.5")
        self.assertEqual(sql(self.state, "SELECT author FROM config_revision WHERE text LIKE '%setpoint = 58.5%'"), [("panel operator",)])
        self.assertEqual(daemon.do("get", "F52", "F54").stdout, "1\n1\n")
        second.keys("Enter").see("PIN:")
        first.keys("BSpace BSpace 9").see("Technician only").keys("9 8 7 6 Enter 3 2 Down").see("#1").keys("Enter +").see("Done")
        self.assertEqual(daemon.get("TUP1"), 55)
        first.keys("Enter BSpace 2").see(r"\d\d\.\d\d\. \d\d:\d\d").keys("BSpace BSpace -").see("Saved and locked")

    def test_the_mouse_presses_keys_and_they_light(self):
        self.start(self.plant("[AD1]\nname = venku\nunit = °C\ninitial = 3\n"))
        panel = self.panel(environment=["LC_ALL=C.UTF-8", "TERM=xterm"]).see("Locked")

        def click_three():
            panel.tmux("send-keys", "-l", "\033[<0;21;17M\033[<0;21;17m")
            return re.search(r"\033\[[\d;]*7m(\033\[\d+m)*  3  ", panel.screen("-e"))
        until(click_three, "the key to light")
        panel.see(r"venku +\+3.0°C")

    def test_a_plain_terminal_gets_plain_characters(self):
        self.start(self.plant("[panel]\nlanguage = cs\n"))
        panel = self.panel(environment=["LC_ALL=C", "TERM=vt100"]).see("Zamceno").see(r"\* RUN")
        self.assertTrue(panel.screen().isascii())

    def test_f55_is_set_from_entering_the_valves_until_leaving_them(self):
        daemon = self.school()
        panel = self.panel().see("Locked").keys("i 1 2 3 4 Enter 0").see("VALVES BY HAND")
        daemon.expect("F55", 1)
        panel.keys("BSpace").see("INS MENU")
        daemon.expect("F55", 0)

    def test_keys_0_and_6_calibrate_an_input(self):
        reading = self.write("reading", "58.5")
        daemon = self.start(self.plant(f"[device f]\ndriver = file\n[AD1]\ndevice = f\naddress = {reading}\nfilter = 0\n"))
        panel = self.panel().see("Locked").keys("Enter").see("MAIN MENU").keys("9 1 6").see(r"\+58\.5").keys("6").see("AD1 set to 60")
        daemon.expect("AD1", 60)
        panel.keys("Enter").see(r"\+60\.0").keys("0")
        daemon.expect("AD1", 0)

    def test_a_killed_panel_s_valve_returns_to_automatic(self):
        daemon = self.school(station="manual_timeout = 6s\n")
        panel = self.panel().see("Locked").keys("i 1 2 3 4 Enter 0 Left + + +").see("By hand +30 %")
        daemon.expect("F55", 1)
        os.kill(panel.pid(), signal.SIGKILL)
        daemon.expect("F55", 0)

    def test_it_locks_when_idle_says_when_the_controller_is_away_and_reconnects(self):
        panel = self.panel().see("Controller is away")
        daemon = self.school(panel="lock_after = 3s\n")
        panel.see("Locked").keys("Enter 1 2 3 4 Enter").see("MAIN MENU").see("Locked")
        daemon.stop(signal.SIGKILL)
        panel.see("Controller is away")

    def test_first_start(self):
        plant = self.plant("")
        self.start(plant).stop()
        for path in [plant, self.state / "config.backup"]:
            path.unlink()
        sql(self.state, "UPDATE config_revision SET crc = 0")
        self.start(plant)
        panel = self.panel().see("FIRST START").keys("Enter").see("Refused")
        self.plant("")
        panel.keys("Enter Enter").see("Locked|Done")


class Pins(Case):
    def test_the_controller_checks_pins_and_rights_and_slows_guessing(self):
        daemon = self.start(self.plant("[K1]\nvalue = 1\n"))
        self.assertIn("has no PINs", promos("check", self.plant("")).stderr)
        self.assertIn("never the PIN itself", self.errors("[panel]\noperator_pin = 2468\n"))
        daemon.do("pin", "operator", stdin="12\n", status=1)
        daemon.do("pin", "operator", stdin="24681357\n")
        daemon.do("pin", "technician", stdin="13579\n")
        self.assertNotIn("24681357", daemon.do("config", "show").stdout + daemon.log())
        constant, key = dict(do="set", point="K1", value=2), dict(do="set_key", section="AD1", key="correction", value="1")
        with daemon.connect() as panel:
            ask(panel, do="panel")
            self.assertIn("error", ask(panel, **constant))
            ask(panel, do="unlock", pin="24681357")
            self.assertEqual(["error" in ask(panel, **request) for request in (constant, key)], [False, True])
            ask(panel, do="unlock", pin="13579")
            self.assertEqual(["error" in ask(panel, **request) for request in (key, dict(do="apply"))], [False, True])
        waits = []
        for _ in range(3):
            with daemon.connect() as panel:
                until(lambda: ask(panel, do="panel")["pin_wait_s"] == 0)
                self.assertEqual(ask(panel, do="unlock", pin="0000")["error"], "wrong PIN")
                waits.append(ask(panel, do="panel")["pin_wait_s"])
        self.assertGreater(waits[2], waits[0])
        with daemon.connect() as panel:
            self.assertIn("wait", ask(panel, do="unlock", pin="13579")["error"])
