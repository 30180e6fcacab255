import contextlib
import resource
import sqlite3
import subprocess

from harness import Case, sql, until

PLANT = "[K1]\nvalue = 0\n[AD1]\n[gates]\nL1 = K1 + 1 -> R2\n"


class Disk(Case):
    def alarms(self, daemon):
        return [alarm["text"] for alarm in daemon.status()["alarms"] if alarm["alarm"] == "store"]

    def check_control_goes_on(self, daemon, value):
        self.assertIn("may not survive a restart", daemon.do("set", "K1", value, status=1).stderr)
        daemon.do("set", "K1", value, status=1)
        daemon.expect("R2", value + 1)
        self.assertTrue(self.alarms(daemon))

    def mount(self, *words):
        if subprocess.run(["mount", *words, self.state], capture_output=True).returncode:
            self.skipTest("this user cannot mount a small disk")

    def test_a_disk_that_takes_no_more_raises_an_alarm_and_catches_up_later(self):
        daemon = self.start(self.plant(PLANT))
        daemon.do("set", "R1", 1)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))
        self.check_control_goes_on(daemon, 7)
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        until(lambda: not self.alarms(daemon))
        self.assertIn("value = 7", sql(self.state, "SELECT text FROM config_revision ORDER BY id DESC")[0][0])
        self.assertFalse(list(self.state.glob("*damaged*")))

    def test_a_full_and_then_a_read_only_file_system(self):
        self.mount_a_small_disk("1m")
        plant = self.plant(PLANT)
        daemon = self.start(plant)
        daemon.do("set", "K1", 3)
        with contextlib.suppress(OSError):
            (self.state / "filler").write_bytes(bytes(2 << 20))
        self.check_control_goes_on(daemon, 7)
        daemon.stop()
        self.mount("-o", "remount,ro")
        daemon = self.start(plant)
        self.assertIn(daemon.get("K1"), (3, 7))
        self.check_control_goes_on(daemon, 9)
        daemon.stop()
        self.mount("-o", "remount,rw,size=4m")
        self.start(plant).do("set", "K1", 11)

    def test_a_reader_that_holds_on_raises_an_alarm_and_stops_no_write(self):
        daemon = self.start(self.plant(PLANT))
        with contextlib.closing(sqlite3.connect(self.state / "promos.db", isolation_level=None)) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT * FROM events").fetchall()
            daemon.do("set", "K1", 4)
            self.assertIn("transaction", until(lambda: self.alarms(daemon), seconds=90)[0])
            daemon.do("set", "K1", 5)
        until(lambda: not self.alarms(daemon))
