import signal
import subprocess

from harness import SCHOOL, Case, ask, promos, sql, until


class Running(Case):
    def test_the_school_runs_answers_and_records(self):
        daemon = self.start(SCHOOL)
        self.assertAlmostEqual(daemon.get("south_room"), 21, delta=1)
        self.assertEqual(daemon.do("get", "TUP1", "regtv").stdout, "55\n1\n")
        daemon.do("set", "R1", "-2,5")
        self.assertEqual(daemon.get("R1"), -2.5)
        self.assertIn("Classrooms", daemon.do("status").stdout)
        self.assertEqual([device["state"] for device in daemon.status()["devices"]][:2], ["ok", "ok"])

        def through_the_shell():
            query = "SELECT value FROM history WHERE point = 'AD4'"
            return subprocess.run(["sqlite3", self.state / "promos.db", query], capture_output=True, text=True).stdout
        self.assertAlmostEqual(float(until(through_the_shell, "a sample", 70).split()[0]), 55, delta=2)
        self.assertEqual(sql(self.state, "PRAGMA journal_mode"), [("wal",)])
        self.assertEqual(daemon.stop(), 0)
        self.assertIn("outputs safe", daemon.log())
        self.assertIn("R1 set to -2.5", sql(self.state, "SELECT text FROM events WHERE point = 'R1' AND who NOT NULL")[0][0])

    def test_a_wrong_write_is_refused_with_the_reason(self):
        daemon = self.start(self.plant("[TUP1]\nmin = 40\nmax = 70\n[tuv1]\nsensor = AD1\nvalve = DA1\n"))
        for point, value, cause in [("TUP1", 90, "40 to 70"), ("TVP1", 1, "read-only"), ("DA1", 5, "hand"), ("TPU1", 1, "TUP1")]:
            self.assertIn(cause, daemon.do("set", point, value, status=1).stderr)
        self.assertEqual(daemon.get("TUP1"), 55)

    def test_a_second_instance_is_refused_and_a_killed_one_is_replaced(self):
        plant = self.plant("")
        state = self.folder / ("long" * 40)
        first = self.start(plant, state=state)
        self.assertIn("already running", promos("run", plant, "--state", state, status=1).stderr)
        first.scans(1)
        first.stop(signal.SIGKILL)
        self.assertIn("no controller is running", first.do("status", status=1).stderr)
        self.start(plant, state=state)

    def test_scans_keep_count_with_the_clock(self):
        daemon = self.start(self.plant(""))
        daemon.scans(6)
        status = daemon.status()
        self.assertLessEqual(status["scans"], status["uptime_s"] * 2 + 1)

    def test_rude_clients_disturb_nobody(self):
        daemon = self.start(self.plant(""))
        idlers = [self.enterContext(daemon.connect()) for _ in range(100)]
        idlers[-1].sendall(b'{"do": "status"}\n' * 5000)
        idlers[-2].sendall(b'{"do": "sta')
        with daemon.connect() as client:
            for request in [{}, {"do": 5}, {"do": "get", "points": [3]}, {"do": "set", "point": "R1", "value": "x"}]:
                self.assertIn("error", ask(client, **request))
            with self.assertRaises(OSError):
                for _ in range(1000):
                    client.sendall(b"x" * 65536)
        daemon.scans(2)
