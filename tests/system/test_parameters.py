"""The original's parameters as points. Curves are the manual's figure 79."""
from harness import Case, ask, promos
from test_control import SUNNY
from test_promos_protocol import frame
from wires import connect, exchange, free_port

CURVE = "[AD1]\ninitial = -5\n[rs4b2]\noutdoor = AD1\nflow_points = 100 60 50 20\nmax = 90\nmin = 25\n"
NOON = "start 2026-02-15 12:15\nset AD1 -15\nset AD2 50\nset AD6 400\nwait 1s\n"  # the sun is due south, 27° high
BOARD = "[device base]\ndriver = sbps-02\nlink = emulated\n[AD1]\ninitial = 40\nfilter = 0\n"


class Parameters(Case):
    def test_gates_shape_the_curve_and_the_maximum_holds(self):
        gates = "[gates]\nL1 = R1 -> MAXUT2 when i97\nL2 = R2 -> MINUT2 when i97\nL3 = 70 -> TUT22 when i98\n"
        output = self.scenario(CURVE + gates, """wait 1s
expect TUT12 100
expect TUT42 20
expect TEKV2 60
set i98 1
wait 1m
expect TEKV2 70
set AD1 -15
wait 1m
expect TEKV2 90
set R1 80
set R2 85
set i97 1
wait 1m
expect TEKV2 80
set AD1 15
wait 1m
expect TEKV2 80
why TEKV2
""").stdout
        self.assertRegex(output, r"(?s)held within 80 to 80.*MAXUT2")

    def test_jeslun_and_the_horizon_take_the_sun_away(self):
        plant = SUNNY.replace("ut1", "ut3") + "window2_area = 1\nwindow2_horizon = 0.2 0.3 0.4\n"
        output = self.scenario(plant, NOON + "expect UC123 0.2\nexpect UC223 0.3\nexpect UC323 0.4\nexpect UC113 0.1\n"
                               "expect TVP3 64 0.01\nset JESLUN 0\nwait 1m\nexpect TVP3 75 0.01\nwhy TVP3\n"
                               "set JESLUN 1\nwait 1m\nexpect TVP3 64 0.01\n"
                               "set UC123 0.5\nwait 2m\nexpect TVP3 75 0.01\n").stdout
        self.assertIn("JESLUN", output)

    def test_a_dispatch_centre_uses_the_manuals_pointers_and_its_values_last(self):
        port = free_port()
        plant = self.plant(CURVE + f"[server net]\nprotocol = promos\nlisten = tcp://127.0.0.1:{port}\n"
                           "writable = MAXUT2 MINUT2 TUT22\n[MAXUT2]\nmax = 95\n")
        warnings = promos("check", plant)
        self.assertIn("may set MINUT2 to anything", warnings.stdout + warnings.stderr)
        self.assertNotIn("may set MAXUT2", warnings.stdout + warnings.stderr)
        daemon = self.start(plant)
        line = connect(self, port).fileno()

        def pair(request, answer):
            return frame(1, "59 02 01 02 51" + request), frame(2, "79 01 02 01 51" + answer)
        # 90 is 0.B400h × 2^7, 25 is 0.C800h × 2^5, and so on.
        for pointer, real in {"04": "46B400", "05": "44C800", "06": "46C800", "07": "45F000", "08": "45C800"}.items():
            exchange(self, line, *pair(f"4E 40 {pointer} 22 03", f"4E 40 {pointer} 22 03 {real}"))
        exchange(self, line, *pair("6E 40 07 22 03 46 80 00", "6E 40 07 22 03"))
        exchange(self, line, *pair("6E 40 04 22 03 46 A0 00", "6E 40 04 22 03"))
        ask, unchanged = pair("4E 40 04 22 03", "4E 40 04 22 03 46 A0 00")
        for refused in ("04 22 03 46 C8 00", "04 22 03 44 A0 00", "05 22 03 46 B4 00"):  # 100, 20 and 90
            exchange(self, line, pair("6E 40" + refused, "")[0] + ask, unchanged)
        self.assertIn("flow_points = 100 64 50 20", daemon.do("config", "show").stdout)
        daemon.stop(9)
        daemon = self.start(plant)
        daemon.expect("TEKV2", 64)
        self.assertEqual([daemon.get(name) for name in ("MAXUT2", "MINUT2")], [80, 25])
        self.write("plant.ini", plant.read_text().replace("max = 90", "max = 70"))
        daemon.process.send_signal(1)
        daemon.expect("MAXUT2", 70)
        self.assertEqual(daemon.get("TUT22"), 64)

    def test_gates_move_an_inputs_span_and_no_span_is_bad(self):
        gates = "[gates]\nL1 = R1 -> ADHM1 when i97\n"
        daemon = self.start(self.plant(BOARD + gates))
        daemon.expect("AD1", 40, 0.05)
        daemon.do("set", "R1", 200)
        daemon.do("set", "i97", 1)
        daemon.expect("AD1", 80, 0.1)
        self.assertIn("ADHM1", daemon.do("why", "AD1").stdout)
        daemon.do("set", "R1", 0)
        daemon.expect("AD1", None)
        self.plant(BOARD)
        daemon.process.send_signal(1)
        daemon.expect("AD1", 40, 0.05)
        self.assertIn("ADSM1 cannot equal ADHM1, which is 100", daemon.do("set", "ADSM1", 100, status=1).stderr)
        daemon.do("set", "ADSM1", -30)
        self.assertIn("low = -30", daemon.do("config", "show").stdout)

    def test_a_gates_limit_outlives_a_restart_but_not_a_new_limit_in_the_file(self):
        text = CURVE + "[gates]\nL1 = 85 -> MAXUT2 when F100\n"
        daemon = self.start(self.plant(text))
        daemon.do("set", "F100", 1)
        daemon.expect("MAXUT2", 85)
        daemon.do("set", "F100", 0)
        for maximum, wanted in ((90, 85), (55, 55)):
            daemon.stop()
            daemon = self.start(self.plant(text.replace("max = 90", f"max = {maximum}")))
            self.assertEqual(daemon.get("MAXUT2"), wanted)

    def test_a_new_loop_does_not_inherit_what_its_cell_was_given(self):
        daemon = self.start(self.plant("[AD1]\n"))
        daemon.do("set", "MAXUT1", 500)
        self.plant("[AD1]\n[rs4b1]\noutdoor = AD1\nflow_points = 100 60 50 20\n")
        daemon.process.send_signal(1)
        daemon.expect("MAXUT1", 130)

    def test_the_keypad_keeps_them_for_the_technician(self):
        daemon = self.start(self.plant(CURVE))
        daemon.do("pin", "operator", stdin="2468\n")
        daemon.do("pin", "technician", stdin="13579\n")
        with daemon.connect() as panel:
            ask(panel, do="panel")
            for pin, point, value in (("2468", "POSKR2", 5), ("2468", "MAXUT2", 120), ("13579", "MINUT2", 30)):
                ask(panel, do="unlock", pin=pin)
                ask(panel, do="set", point=point, value=value)
        self.assertEqual([daemon.get(name) for name in ("POSKR2", "MAXUT2", "MINUT2")], [5, 90, 30])

    def test_an_older_alias_keeps_its_meaning(self):
        self.scenario("[R1]\nname = minut1\ninitial = 7\n[gates]\nL1 jeslun = minut1 + 1\nL2 = jeslun\n",
                      "wait 1s\nexpect L2 8\n")
        self.scenario("[R1]\nname = tuv_spare1\ninitial = 7\n[gates]\nL1 tup9_bytes = tuv_spare1\nL2 = tup9_bytes\n",
                      "wait 1s\nexpect L2 7\n")
        self.assertIn("already the name of R1", self.errors("[R1]\nname = minut1\n[R2]\nname = minut1\n"))
