import csv
import datetime
import random
import resource
import signal
import subprocess
import time
import zoneinfo

from harness import PROMOS, Case, Process, promos, promos_json, sql, until

PLANT = ("[AD1]\nname = outdoor\n[AD2]\nname = flow\n[AD3]\nname = back\nunit = °C\n[AD4]\nname = power\nunit = kW\n"
         "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\npump = o3\n")
MIDNIGHT = 1768431600  # 2026-01-15 in Prague


def stamp(unix_s):
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(unix_s))


def ramp(start, count, step=600):
    """Rows of outdoor and flow temperature in which each value tells its row."""
    return [f"{stamp(start + i * step)},{i % 200 / 10},{40 + i % 300 / 10}" for i in range(count)]


class Import(Case):
    def setUp(self):
        super().setUp()
        self.file = self.plant(PLANT)

    def log(self, rows, titles="time,outdoor,flow"):
        return self.write("log.csv", "\n".join([titles, *rows, ""]))

    def take(self, rows, *words, titles="time,outdoor,flow", state=None):
        return promos_json("import", self.file, self.log(rows, titles), *words, "--state", state or self.state)

    def values(self, point="AD1", state=None):
        return sql(state or self.state, "SELECT time, value FROM history WHERE point = ? ORDER BY time", point)

    def test_any_order_gives_the_same_history_and_twice_adds_nothing(self):
        rows = ramp(MIDNIGHT, 1200)
        for name, order in [("up", rows), ("down", rows[::-1]), ("mixed", random.Random(1).sample(rows, len(rows)))]:
            state = self.folder / name / "new"
            result = self.take(order, state=state)
            self.assertEqual((result["rows"], result["added"], result["gaps"], result["from"]),
                             (1200, 2400, 0, MIDNIGHT))
            self.assertEqual(self.values(state=state), [(MIDNIGHT + 600 * i, i % 200 / 10) for i in range(1200)])
        tables = ["history_detail", "imports", "config_revision"]
        before = [sql(state, f"SELECT * FROM {table}") for table in tables]
        again = self.take(rows, state=state)
        self.assertEqual((again["import"], again["added"], again["already_imported"]), (None, 0, 2400))
        self.assertEqual(self.take([f"{stamp(MIDNIGHT)},7,7"], state=state)["differing"], 2)
        self.assertEqual([sql(state, f"SELECT * FROM {table}") for table in tables], before)
        self.assertEqual(self.take(ramp(MIDNIGHT, 1210), state=state)["added"], 20)
        promos("import", "--remove", 1, "--state", state)
        self.assertEqual(len(self.values(state=state)), 10)

    def test_uneven_steps_are_weighted_and_gaps_stay_empty(self):
        minutes = [*range(0, 720, 60), *range(720, 1440, 3), *range(2880, 4320, 60)]
        rows = [f"{stamp(MIDNIGHT + 60 * minute)},{10 if minute < 720 else -4},50" for minute in minutes]
        text = promos("import", self.file, self.log(rows, "time,Tamb,other"), "--column", "Tamb=outdoor", "--state",
                      self.state).stdout
        self.assertRegex(text,
                         r"(?s)Read 276 rows from 2026-01-15 00:00:00.*Tamb +AD1 outdoor +276 +0 +1.*"
                         "no point: other.*Added 276 readings")
        days = list(csv.reader(promos("history", "outdoor", "--from", "2026-01-15", "--every", "1d", "--csv", "--state",
                                      self.state).stdout.splitlines()))
        self.assertEqual({row[0][:10]: float(row[1]) for row in days[1:] if row[1] not in ("", "bad")},
                         {"2026-01-15": 3, "2026-01-17": -4})
        promos("report", self.folder / "report.html", "--from", "2026-01-15", "--state", self.state)
        self.assertIn("43.0 degree-days", (self.folder / "report.html").read_text())  # 21 - 3, and 21 + 4
        self.assertIn("imported log",
                      promos("why", "outdoor", "--at", "2026-01-15 06:00", "--state", self.state).stdout)

    def test_the_repeated_autumn_hour_keeps_both_passes(self):
        first = int(datetime.datetime(2025, 10, 25, 23, tzinfo=datetime.timezone.utc).timestamp())
        clock = [f"2025-10-26 0{hour}:{minute}" for hour in (1, 2, 2, 3) for minute in ("00", "30")]
        rows = [f"{local},{i + 1},50" for i, local in enumerate(clock)]
        for name, order in [("up", rows), ("down", rows[::-1]), ("sorted", sorted(rows)),
                            ("sorted-down", sorted(rows)[::-1])]:
            self.take(order, state=self.folder / name)
            self.assertEqual(self.values(state=self.folder / name), [(first + 1800 * i, i + 1) for i in range(8)], name)

    def test_doubled_rows_neither_move_nor_add_readings_in_the_repeated_autumn_hour(self):
        first, prague = 1761429600, zoneinfo.ZoneInfo("Europe/Prague")  # 2025-10-26 00:00
        for step in 3600, 900, 1000:
            truth = [(first + step * i, i + 1) for i in range(6 * 3600 // step)]
            rows = [f"{datetime.datetime.fromtimestamp(at, prague):%F %T},{value},50" for at, value in truth]
            doubled = [row for row in rows for _ in range(2)]
            for name, order in [("up", doubled), ("down", doubled[::-1]), ("joined", rows + rows)]:
                state = self.folder / f"{name}{step}"
                self.take(order, state=state)
                self.assertEqual(self.values(state=state), truth, (name, step))
                self.assertEqual(self.values("AD2", state), [(at, 50) for at, _ in truth], (name, step))

    def test_fault_values_are_bad_and_true_extremes_are_not(self):
        table = [("2,50,40,10", "2,50,40,10"), ("-39.9,50,40,11", ",50,40,11"), ("0,0,0,0", ",,,"),
                 ("0,50,40,0", "0,50,40,0"),
                 ("1,850,NaN,8000000", "1,,,"), ("1,50,77,12", "1,50,,12"), ("-38,50,40,9", "-38,50,40,9"),
                 ("-39.9,50,40,9", "-39.9,50,40,9")]
        result = self.take([f"{stamp(MIDNIGHT + 600 * i)},{row}" for i, (row, _) in enumerate(table)], "--bad", 77,
                           titles="time,outdoor,flow,back,power")
        found = list(zip(*[[value for _, value in self.values(f"AD{i}")] for i in (1, 2, 3, 4)]))
        self.assertEqual(found,
                         [tuple(float(cell) if cell else None for cell in wanted.split(",")) for _, wanted in table])
        self.assertEqual(result["bad"], 9)

    def test_a_room_that_leaps_to_zero_is_bad_and_a_pipe_is_not(self):
        self.file = self.plant(PLANT + "room_sensor = AD5\n")
        table = ["50,21", "50,0", "0,21", "50,#DIV/0!", "50,2", "50,0"]
        self.take([f"{stamp(MIDNIGHT + 600 * i)},5,{row}" for i, row in enumerate(table)], titles="time,AD1,AD2,AD5")
        self.assertEqual([value for _, value in self.values("AD5")], [21, None, 21, None, 2, 0])
        self.assertEqual([value for _, value in self.values("AD2")], [50, 50, 0, 50, 50, 50])

    def test_a_simulation_may_not_hide_an_imported_log(self):
        self.take(ramp(MIDNIGHT, 10))
        before = self.values()
        refusal = promos("simulate", self.file, "--from", "2026-01-15", "--state", self.state, status=1).stderr
        self.assertIn("holds an imported log of these days", refusal)
        self.assertEqual(self.values(), before)

    def test_a_failed_import_changes_nothing(self):
        rows = ramp(MIDNIGHT, 5000)
        wrong = self.log(rows + ["2026-03-01 00:00,warm,50"])
        self.assertIn('log.csv:5002: "warm" is not a number',
                      promos("import", self.file, wrong, "--state", self.state, status=1).stderr)
        with open(self.folder / "huge.csv", "wb") as huge:
            huge.truncate(10 ** 9 + 1)
        self.assertIn("larger than 1000 MB",
                      promos("import", self.file, huge.name, "--state", self.state, status=1).stderr)
        self.assertIn("there are: outdoor, flow",
                      promos("import", self.file, wrong, "--column", "T=AD1", "--state", self.state, status=1).stderr)
        self.assertFalse(self.state.exists())

        def fill_the_disk():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000))
        self.take(rows[:10])
        before = self.values(), sql(self.state, "SELECT * FROM imports")
        done = subprocess.run([PROMOS, "import", self.file, self.log(rows), "--state", self.state],
                              preexec_fn=fill_the_disk, capture_output=True, text=True)
        self.assertEqual((done.returncode, "cannot write" in done.stderr), (1, True), done.stderr)
        self.assertEqual((self.values(), sql(self.state, "SELECT * FROM imports")), before)

    def test_the_controller_s_own_record_stays(self):
        self.file = self.plant(PLANT + "[history]\nmax_size = 4\n")
        promos("simulate", self.file, "--from", "2026-01-15", "--days", 0.25, "--state", self.state)
        own = self.values()
        result = self.take(ramp(MIDNIGHT - 3600, 48))
        self.assertEqual((result["added"], result["already_recorded"]), (2 * 12, 2 * 36))
        self.assertEqual([row for row in self.values() if MIDNIGHT <= row[0] < MIDNIGHT + 6 * 3600], own)

    def test_beside_a_running_controller_a_kill_leaves_nothing_and_old_rows_push_nothing_out(self):
        self.file = self.plant(PLANT
                               + "[history]\nmax_size = 4\nkeep_changes = 2d\n[bank2]\nkeep = 2d\n[bank3]\nkeep = 3d\n")
        daemon = self.start(self.file)
        start, count = 1262304000, 50000  # from 2010, and more than max_size leaves room for
        log = self.log(ramp(start, count))
        killed = Process([PROMOS, "import", self.file, log, "--state", self.state], self.folder / "import.log")
        self.addCleanup(killed.stop)
        until(lambda: sql(self.state, "SELECT 1 FROM sqlite_schema WHERE name = 'import'"), "the import's first rows")
        killed.stop(signal.SIGKILL)
        self.assertEqual(sql(self.state, "SELECT count(*) FROM history WHERE time < 1400000000"), [(0,)])
        self.assertEqual(sql(self.state, "SELECT * FROM imports"), [])
        daemon.do("events")
        own = set(sql(self.state, "SELECT * FROM history")), set(sql(self.state, "SELECT * FROM events"))
        result = promos_json("import", self.file, log, "--state", self.state)
        self.assertEqual((result["added"], result["plant_stored"]), (2 * count, False))
        self.assertEqual(daemon.status()["lost_records"], 0)
        daemon.stop()
        self.start(self.file).stop()
        self.assertEqual(sql(self.state, "SELECT count(*) FROM history WHERE time < 1400000000"), [(2 * count,)])
        self.assertTrue(own[0] and own[0] <= set(sql(self.state, "SELECT * FROM history WHERE time > 1400000000")))
        self.assertTrue(own[1] and own[1] <= set(sql(self.state, "SELECT * FROM events")))

    def test_a_controller_starts_in_a_folder_that_an_import_made(self):
        self.take(ramp(1262304000, 10))
        daemon = self.start(self.plant(PLANT + "[gates]\nL1 = 1 -> o9\n", "later.ini"))
        daemon.expect("o9", 1)
        daemon.stop()
        self.assertEqual(self.values()[:10], [(1262304000 + 600 * i, i / 10) for i in range(10)])
