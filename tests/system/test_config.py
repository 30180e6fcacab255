import contextlib
import pathlib
import re
import signal
import time
import zlib

from harness import STATION, Case, ask, promos, sql, until

PLANT = """[tuv1]
sensor = AD1
setpoint = 55   ; the kitchen wants it hot
valve = o1 o2
[AD1]
initial = 53
[K1]
value = 1
[h1]
input = P2
acknowledge = yes
[gates]
L1 = latch(P1, 0) -> o5
"""


class Configured(Case):
    def setUp(self):
        super().setUp()
        self.path = self.plant(PLANT)
        self.daemon = self.start(self.path)

    def restart(self, *words, number=signal.SIGTERM):
        self.daemon.stop(number)
        self.daemon = self.start(self.path, *words)

    def edit(self, old, new):
        self.assertIn(old, self.path.read_text())
        self.path.write_text(self.path.read_text().replace(old, new))

    def revisions(self):
        return sql(self.state, "SELECT id, text, crc, author, reason FROM config_revision ORDER BY id")


class Revisions(Configured):
    def test_a_change_is_a_revision_before_it_is_acknowledged_and_a_repeat_is_none(self):
        for _ in range(3):
            self.daemon.do("set", "TUP1", "57,5")
            (_, first, _, _, _), (_, text, crc, author, reason) = self.revisions()
        self.assertEqual(text, first.replace("= 55 ", "= 57.5 "))
        self.assertEqual(crc, zlib.crc32(text.encode()))
        self.assertTrue(author and "TUP1" in reason)
        self.restart(number=signal.SIGKILL)
        self.assertEqual((self.daemon.get("TUP1"), len(self.revisions())), (57.5, 2))

    def test_changes_survive_an_edit_unless_it_touches_the_same_key(self):
        for point, value in [("TUP1", 57), ("K1", 2), ("REGTV", 0)]:
            self.daemon.do("set", point, value)
        self.edit("value = 1", "value = 9")
        self.edit("o1 o2", "o1 o2\ntravel = 90s")
        self.restart()
        self.assertEqual(self.daemon.do("get", "TUP1", "K1", "REGTV").stdout.split(), ["57", "9", "0"])
        self.assertRegex(self.daemon.do("events").stdout, r"\[K1\] value: the operator's change to 2 is dropped.* now says 9")
        self.edit("[K1]", "[TUP1]\nmax = 56\n[K1]")
        self.assertIn("would be wrong with it", self.daemon.do("config", "apply").stdout)
        self.assertEqual(self.daemon.do("get", "TUP1", "REGTV").stdout.split(), ["55", "0"])

    def test_a_backup_outlasts_setpoints_and_stays_on_the_panels_list(self):
        self.edit("[K1]", f";{'x' * 1500}\n" * 20 + "[history]\nmax_size = 4\n[K1]")
        self.daemon.do("config", "apply")
        with self.daemon.connect() as client:
            backup = ask(client, do="backup")["revision"]
            for number in range(45):
                ask(client, do="set", point="TUP1", value=60 + number / 10)
            self.assertIn(backup, [row["id"] for row in ask(client, do="recent", revisions=True)["recent"]])
        self.assertLess(len(self.revisions()), 10)
        self.daemon.do("config", "restore", backup)
        self.assertEqual(self.daemon.get("TUP1"), 55)

    def test_first_start_keeps_the_pins_wherever_they_were_set(self):
        hashed = promos("pin", stdin="4321\n").stdout
        self.daemon.do("config", "apply", self.plant(f"{PLANT}[panel]\ntechnician_pin = {hashed}", "other.ini"))
        self.daemon.do("pin", "operator", stdin="1234\n")
        self.daemon.do("set", "TUP1", 60)
        with self.daemon.connect() as client:
            self.assertNotIn("error", ask(client, do="first_start"))
        self.edit("value = 1", "value = 2")
        self.restart()
        self.assertEqual(self.daemon.get("TUP1"), 55)
        with self.daemon.connect() as client:
            ask(client, do="panel")
            for pin, access in [("1234", 1), ("4321", 2)]:
                ask(client, do="unlock", pin=pin)
                self.assertEqual(ask(client, do="panel")["access"], access)

    def test_the_room_setpoint_acts_and_a_setback_has_a_range_running_and_stopped(self):
        self.edit("[K1]", "[AD5]\ninitial = -15\n[U1]\nperiods = never\n[ut1]\noutdoor = AD5\nflow = AD1\nvalve = DA1\nramp = 0\nsetback = U1\n[K1]")
        self.restart()
        until(lambda: len(self.revisions()) == 2, "the edit's revision")
        unpinned = self.revisions()[-1][0]
        for running in (True, False):
            if not running:
                self.daemon.stop()
            self.daemon.do("config", "restore", unpinned)
            self.daemon.do("config", "set", "ut1", "room", 24)
            self.assertIn("-5 to 20", self.daemon.do("config", "set", "U1", "value", 300, status=1).stderr)
            self.restart()
            # 24 + 46.5 * (39 / 36) ** (1 / 1.3) + 7.5 * 39 / 36
            self.daemon.expect("TVP1", 81.58, 0.01)

    def test_log_show_diff_export_and_restore_work_running_and_stopped(self):
        self.daemon.do("config", "set", "tuv1", "gain", "4", "--reason", "it hunts")
        self.assertRegex(self.daemon.do("config", "log").stdout, r"(?s)2 .*it hunts.*1 .*plant file")
        self.assertEqual(self.daemon.do("config", "show", 1).stdout, self.path.read_text())
        self.assertEqual(self.daemon.do("config", "diff").stdout, "+ [tuv1] gain = 4\n")
        self.daemon.do("config", "export", self.folder / "out.ini")
        self.assertEqual(self.daemon.do("config", "diff", self.folder / "out.ini").stdout, "")
        self.daemon.do("set", "TUP1", 60)
        self.daemon.do("config", "restore", 1)
        self.assertEqual(self.daemon.get("TUP1"), 55)
        self.daemon.stop()
        self.assertIn("next start", self.daemon.do("config", "restore", 3).stdout)
        self.restart()
        self.assertEqual(self.daemon.get("TUP1"), 60)

    def test_another_file_can_be_applied_and_taken_back(self):
        self.daemon.do("config", "apply", self.plant(PLANT.replace("= 55", "= 48"), "other.ini"))
        self.restart()
        self.assertEqual(self.daemon.get("TUP1"), 48)
        self.daemon.do("config", "apply", self.path)
        self.assertEqual(self.daemon.get("TUP1"), 55)

    def test_sighup_applies_a_sound_file_and_nothing_else_changes_anything(self):
        self.edit("value = 1", "value = 3")
        self.daemon.process.send_signal(signal.SIGHUP)
        self.daemon.expect("K1", 3)
        self.edit("setpoint", "setpiont")
        self.daemon.process.send_signal(signal.SIGHUP)
        until(lambda: "setpiont" in self.daemon.log())
        for words in [("apply", self.path), ("apply",), ("restore", 99), ("set", "tuv1", "gain", "x"), ("set", "K1", "text", "a\n[K2]")]:
            self.daemon.do("config", *words, status=1)
        self.restart()
        self.assertEqual((self.daemon.get("K1"), len(self.revisions())), (3, 2))
        self.assertRegex(self.daemon.do("status").stdout, "plant-file .*not in force")


class Restarts(Configured):
    def test_warm_keeps_and_cold_clears(self):
        for point, value in [("R1", 1234567.891), ("c3", 42), ("P1", 1), ("P2", 1), ("TUP1", 70)]:
            self.daemon.do("set", point, value)
        self.daemon.scans(6)
        self.daemon.do("set", "P1", 0)
        self.daemon.do("set", "P2", 0)
        self.daemon.do("mode", "halt")
        position = self.daemon.get("TUV_VALVE1")
        self.restart()
        self.assertEqual(self.daemon.do("get", "R1", "c3", "o5", "h1").stdout.split(), ["1234567.891", "42", "1", "1"])
        self.assertGreaterEqual(self.daemon.get("TUV_VALVE1"), position)
        self.assertGreater(position, 1)
        self.restart("--cold")
        self.assertEqual(self.daemon.do("get", "R1", "c3", "o5", "h1", "TUP1").stdout.split(), ["0", "0", "0", "0", "70"])

    def test_what_a_gate_left_behind_goes_with_the_gate(self):
        for stopped in (True, False):
            self.path.write_text(STATION + PLANT + "L2 = 1 -> o4\nL3 = 80 -> TUP1\n")
            self.daemon.do("config", "apply")
            self.daemon.expect("TUP1", 80)
            self.path.write_text(STATION + PLANT)
            self.restart() if stopped else self.daemon.do("config", "apply")
            self.assertEqual(self.daemon.do("get", "o4", "TUP1").stdout.split(), ["0", "55"])

    def test_a_late_scan_is_an_event(self):
        self.daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(1.5)  # the stall itself
        self.daemon.process.send_signal(signal.SIGCONT)
        until(lambda: "a scan was late" in self.daemon.do("events").stdout)

    def test_halt_stops_the_logic_and_blocked_does_not(self):
        self.restart("--halt")
        self.daemon.do("set", "P1", 1)
        self.daemon.scans(2)
        self.assertEqual(self.daemon.get("o5"), 0)
        self.daemon.do("mode", "blocked")
        self.daemon.expect("o5", 1)
        self.assertEqual(self.daemon.status()["mode"], "blocked")


class Damage(Configured):
    def setUp(self):
        super().setUp()
        self.daemon.do("set", "TUP1", 57)
        self.daemon.do("set", "TUP1", 58)

    def spoil_rows(self, first):
        sql(self.state, "UPDATE config_revision SET text = replace(text, 'AD1', 'AD2') WHERE id >= ?", first)

    def spoil_backup(self):
        backup = self.state / "config.backup"
        backup.write_bytes(backup.read_bytes().replace(b"= 58", b"= 59"))

    def after(self, *spoilers):
        self.daemon.stop()
        for spoil in spoilers:
            spoil()
        self.restart()
        self.assertIn("damaged", self.daemon.do("events").stdout)
        return self.daemon.get("TUP1")

    def test_the_second_copy_makes_up_for_every_row(self):
        self.assertEqual(self.after(lambda: self.spoil_rows(1)), 58)

    def test_an_earlier_revision_serves_when_both_copies_of_the_newest_fail(self):
        self.assertEqual(self.after(lambda: self.spoil_rows(3), self.spoil_backup), 57)

    def test_the_plant_file_comes_last(self):
        self.assertEqual(self.after(lambda: self.spoil_rows(1), self.spoil_backup), 55)

    def test_with_nothing_left_it_waits_in_first_start(self):
        self.after(lambda: self.spoil_rows(1), self.spoil_backup, self.path.unlink)
        self.assertEqual(self.daemon.status()["mode"], "FIRST START")
        self.daemon.do("config", "apply", self.plant(PLANT, "spare.ini"))
        self.assertEqual((self.daemon.status()["mode"], self.daemon.get("TUP1")), ("run", 55))

    def test_a_damaged_database_is_set_aside_whole(self):
        ruin = b"not a database" * 100
        self.assertEqual(self.after(lambda: (self.state / "promos.db").write_bytes(ruin)), 58)
        self.assertEqual([path.read_bytes() for path in self.state.glob("promos.db.damaged-*[0-9]")], [ruin])
        until(lambda: "database" in [alarm["alarm"] for alarm in self.daemon.status()["alarms"]])
        self.daemon.do("ack")
        until(lambda: not self.daemon.status()["alarms"])

    def test_damaged_retained_values_give_a_cold_start(self):
        self.daemon.do("set", "R1", 5)
        self.after(lambda: sql(self.state, "UPDATE retained SET text = replace(text, 'R1 5', 'R1 7')"))
        self.assertEqual(self.daemon.get("R1"), 0)

    def test_all_three_copies_are_mended_while_it_runs(self):
        self.spoil_rows(3)
        self.spoil_backup()
        until(lambda: all(text in self.daemon.log() for text in ("stored configuration is damaged", "config.backup is damaged")))
        until(lambda: zlib.crc32(self.revisions()[-1][1].encode()) == self.revisions()[-1][2])
        pid = self.daemon.process.pid
        try:
            memory = open(f"/proc/{pid}/mem", "r+b", buffering=0)
        except PermissionError:
            self.skipTest("this system does not let a parent write its child's memory")
        with memory:
            for start, end in re.findall(r"(?m)^(\w+)-(\w+) rw-p", pathlib.Path(f"/proc/{pid}/maps").read_text()):
                start, size = int(start, 16), int(end, 16) - int(start, 16)
                with contextlib.suppress(OSError):  # a mapping may have gone meanwhile
                    memory.seek(start)
                    for found in re.finditer(b"= 58   ; the kitchen", memory.read(size if size < 1 << 24 else 0)):
                        memory.seek(start + found.start() + 3)
                        memory.write(b"9")
        until(lambda: "running configuration is damaged" in self.daemon.log())
        self.assertIn("= 58 ", self.daemon.do("config", "show").stdout)


class Formats(Case):
    def test_a_newer_format_is_refused_untouched(self):
        self.start(self.plant("")).stop()
        sql(self.state, "PRAGMA user_version = 99")
        before = (self.state / "promos.db").read_bytes()
        for words in [("run", self.plant("")), ("simulate", self.plant("")), ("events",), ("config", "show"), ("config", "apply", self.plant(""))]:
            self.assertIn("newer", promos(*words, "--state", self.state, status=1).stderr)
        self.assertEqual((self.state / "promos.db").read_bytes(), before)
