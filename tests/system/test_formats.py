"""State folders of every format, and the upgrade from format 1."""
import contextlib
import json
import pathlib
import resource
import shutil
import signal
import sqlite3
import time
import zlib

from harness import ROOT, Case, Daemon, promos, sql, until

OLD_SAMPLES = """WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 50000)
INSERT INTO sample SELECT 1797756130 - i, 0, 1, json_array(53000000 + i, 55000000, -i) FROM n"""
OLD = "time BETWEEN 1797700000 AND 1797756137"
KEPT = [f"SELECT count(*), total(value), total(value * time) FROM history WHERE {OLD}",
        f"SELECT * FROM events WHERE {OLD}",
        "SELECT * FROM config_revision WHERE id <= 2"]


def children(daemon):
    return pathlib.Path(f"/proc/{daemon.process.pid}/task/{daemon.process.pid}/children").read_text().split()


class Formats(Case):
    def lay(self, number, *statements):
        """Gives the plant file that the folder was started with."""
        self.state.mkdir(exist_ok=True)
        shutil.copy(ROOT / f"tests/formats/{number}/config.backup", self.state)
        with contextlib.closing(sqlite3.connect(self.state / "promos.db")) as db:
            db.executescript(";".join([(ROOT / f"tests/formats/{number}/promos.sql").read_text(), *statements]))
        return self.write("plant.ini", sql(self.state, "SELECT text FROM config_revision WHERE id = 1")[0][0])

    def lay_a_large_format_1(self):
        self.plant_file = self.lay(1, OLD_SAMPLES, "PRAGMA journal_mode = WAL")
        self.before = self.old_rows()

    def old_rows(self):
        return [sql(self.state, query) for query in KEPT]

    def assert_settings(self, daemon):
        self.assertEqual(daemon.do("get", "TUP1", "R1", "o5", "h1").stdout.split(), ["57", "12.5", "1", "1"])
        self.assertNotIn("damaged", daemon.log())

    def assert_whole(self, daemon, page_size):
        """Stops the controller, once it has shown that it can store."""
        self.assert_settings(daemon)
        daemon.do("set", "R2", page_size)
        daemon.stop()
        self.assertEqual(self.old_rows(), self.before)
        self.assertEqual(sql(self.state, "SELECT * FROM pragma_user_version, pragma_page_size, pragma_integrity_check"),
                         [(2, page_size, "ok")], daemon.log())
        self.assertFalse(list(self.state.glob("promos.db.*")))

    def test_each_format_opens_whole(self):
        for number in (1, 2):
            shutil.rmtree(self.state, ignore_errors=True)
            plant = self.lay(number)
            history = sql(self.state, "SELECT * FROM history")
            self.assertIn(",53", promos("history", "AD1", "--csv", "--from", "2026-12-01", "--to", "2027-01-01",
                                        "--state", self.state).stdout)
            self.assertEqual(sql(self.state, "PRAGMA user_version"), [(number,)])
            daemon = self.start(plant)
            self.assert_settings(daemon)
            self.assertTrue(history and set(history) <= set(sql(self.state, "SELECT * FROM history")))
            self.assertEqual(len(json.loads(daemon.do("config", "log", "--json").stdout)["revisions"]), 2)
            self.assertNotIn("large pages", daemon.log())
            daemon.stop()

    def test_kills_during_the_copy_lose_nothing(self):
        self.lay_a_large_format_1()
        draft, whole = self.state / "promos.db.new", (self.state / "promos.db").stat().st_size

        def has_copied(share):
            with contextlib.suppress(FileNotFoundError):
                if draft.stat().st_size >= share * whole:
                    return True
            return "started" in daemon.log()

        for share in (0, 0.4, 0.8):
            daemon = Daemon(self.plant_file, self.state)
            self.addCleanup(daemon.finish)
            while not has_copied(share):
                self.assertIsNone(daemon.process.poll())
                time.sleep(0.001)
            daemon.stop(signal.SIGKILL)
            daemon.log_path.unlink()
        self.assert_whole(self.start(self.plant_file), 512)

    def test_others_can_read_on_a_full_disk(self):
        self.mount_a_small_disk("16m")
        daemon = self.start(self.lay(2))
        until(lambda: daemon.do("set", "R2", time.time() % 1000) and not (self.state / "promos.db-shm").stat().st_size)
        with contextlib.suppress(OSError):
            (self.state / "filler").write_bytes(bytes(17_000_000))
        self.assertIn("TUP1 set to 57", daemon.do("config", "log").stdout)
        self.assertEqual(sql(self.state, "SELECT count(*) FROM config_revision"), [(2,)])

    def test_a_copy_that_outgrows_max_size_costs_no_history(self):
        # A row of 270 bytes fills a small page, and seven share a large one.
        plant = self.lay(1, OLD_SAMPLES.replace("50000", "6000"), "PRAGMA journal_mode = WAL",
                         "UPDATE sample SET readings = printf('%-260s', readings)")
        limited = plant.read_text() + "[history]\nmax_size = 4\n"
        sql(self.state, "INSERT INTO config_revision(id, time, author, reason, text, crc) VALUES (3, 0, '', '', ?, ?)",
            limited, zlib.crc32(limited.encode()))
        before = self.old_rows()
        daemon = self.start(self.write("plant.ini", limited))
        daemon.do("set", "R2", 1)
        daemon.stop()
        self.assertEqual(self.old_rows(), before)
        self.assertRegex(daemon.log(), "keeps its large pages.*max_size")

    def test_a_disk_too_full_for_two_copies_keeps_the_large_pages_until_there_is_room(self):
        self.mount_a_small_disk("16m")
        self.lay_a_large_format_1()
        filler = self.state / "filler"
        filler.write_bytes(bytes(shutil.disk_usage(self.state).free - 500_000))
        daemon = self.start(self.plant_file)
        self.assert_whole(daemon, 2048)
        self.assertRegex(daemon.log(), r"keeps its large pages.*needs \d+ MB free")
        filler.unlink()
        self.assert_whole(self.start(self.plant_file), 512)

    def test_a_copy_that_runs_out_of_room_half_way_is_dropped(self):
        self.lay_a_large_format_1()
        half = (self.state / "promos.db").stat().st_size // 2
        daemon = self.start(self.plant_file, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (half, -1)))
        until(lambda: "keeps its large pages" in daemon.log())
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
        self.assert_whole(daemon, 2048)

    def test_a_program_that_is_reading_puts_the_copy_off(self):
        self.lay_a_large_format_1()
        with contextlib.closing(sqlite3.connect(self.state / "promos.db")) as reader:
            reader.execute("SELECT * FROM events").fetchall()
            self.assert_whole(self.start(self.plant_file), 2048)
            self.assertEqual(reader.execute(KEPT[0]).fetchall(), self.before[0])

    def test_a_program_that_still_has_the_old_file_open_cannot_write(self):
        self.lay_a_large_format_1()
        with contextlib.closing(sqlite3.connect(self.state / "promos.db", timeout=0)) as late:
            daemon = self.start(self.plant_file)
            daemon.do("set", "R2", 1)
            self.assertRaisesRegex(sqlite3.DatabaseError, "locked", late.execute, "CREATE TABLE note(text)")
            # A reader at the stop would keep the journal from being emptied.
            until(lambda: (self.state / "findings.json").exists() and not children(daemon), "the daily diagnosis")
            self.assert_whole(daemon, 512)
            self.assertRaises(sqlite3.DatabaseError, late.execute, "CREATE TABLE note(text)")
        self.assert_whole(self.start(self.plant_file), 512)
