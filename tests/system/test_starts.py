"""Starts that find the store locked, full or unreadable, and starts after a crash."""
import contextlib
import os
import pathlib
import resource
import shutil
import signal
import sqlite3
import subprocess

from harness import Case, sql, until

PLANT = "[K1]\nvalue = 0\n[K2]\nvalue = 0\n[h1]\ninput = i97\nacknowledge = yes\n[gates]\nL1 = latch(i98, i99)\n"
KEPT = ["12345", "1", "1", "3"]


def no_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, resource.RLIM_INFINITY))


class Started(Case):
    def setUp(self):
        super().setUp()
        self.path = self.plant(PLANT)
        self.daemon = self.start(self.path)

    def restart(self, *words, number=signal.SIGTERM, **options):
        self.daemon.stop(number)
        self.daemon = self.start(self.path, *words, **options)

    @contextlib.contextmanager
    def locked(self):
        with contextlib.closing(sqlite3.connect(self.state / "promos.db", isolation_level=None)) as lock:
            lock.executescript("PRAGMA locking_mode = exclusive; BEGIN EXCLUSIVE")
            yield

    def move_to_a_small_disk(self):
        self.daemon.stop()
        shutil.copytree(self.state, self.folder / "copy")
        self.mount_a_small_disk("1m")
        shutil.copytree(self.folder / "copy", self.state, dirs_exist_ok=True)

    def remount(self, how):
        subprocess.run(["mount", "-o", f"remount,{how}", self.state], check=True)


class Store(Started):
    def setUp(self):
        super().setUp()
        for point, value in [("c1", 12345), ("K1", 3), ("i97", 1), ("i98", 1)]:
            self.daemon.do("set", point, value)
        self.daemon.expect("h1", 1)
        self.daemon.expect("L1", 1)
        for point in ("i97", "i98"):
            self.daemon.do("set", point, 0)
        self.daemon.stop()

    def kept(self):
        return self.daemon.do("get", "c1", "h1", "L1", "K1").stdout.split()

    def remove_copies(self):
        for name in ("retained.backup", "config.backup"):
            (self.state / name).unlink()

    def stored(self, text):
        until(lambda: text in sql(self.state, "SELECT text FROM retained")[0][0], f"{text} to be stored")

    @contextlib.contextmanager
    def unreadable(self):
        """A link to itself cannot be opened, even by root."""
        database = self.state / "promos.db"
        database.rename(self.state / "away")
        database.symlink_to("promos.db")
        yield
        (self.state / "away").rename(database)

    def test_a_locked_database_is_read_and_changes_made_meanwhile_outlive_a_second_start(self):
        self.remove_copies()
        with self.locked():
            self.restart()
            self.assertEqual(self.kept(), KEPT)
            self.daemon.do("set", "R1", 8, status=1)
            self.restart(number=signal.SIGKILL)
            self.assertEqual((self.kept(), self.daemon.get("R1")), (KEPT, 8))
        self.stored("R1 8")
        self.assertEqual(sql(self.state, "SELECT id FROM config_revision"), [(1,), (2,)])
        self.assertNotIn("damaged", self.daemon.log())

    def test_the_journal_of_a_crash_is_read_with_no_room_on_the_disk(self):
        self.restart()
        self.daemon.do("set", "R1", 8)
        self.daemon.stop(signal.SIGKILL)
        self.remove_copies()
        (self.state / "promos.db-shm").unlink()
        self.restart(preexec_fn=no_room)
        self.assertEqual((self.kept(), self.daemon.get("R1")), (KEPT, 8))

    def test_a_full_and_then_a_read_only_disk_lose_nothing(self):
        self.move_to_a_small_disk()
        with contextlib.suppress(OSError):
            (self.state / "filler").write_bytes(bytes(2 << 20))
        self.restart()
        self.daemon.do("set", "R1", 8, status=1)
        self.daemon.stop()
        self.remount("ro")
        self.restart()
        self.assertEqual((self.kept(), self.daemon.get("R1")), (KEPT, 8))
        self.remount("rw,size=4m")
        self.restart()
        self.stored("R1 8")

    def test_with_nothing_to_read_alarms_stand_and_all_is_taken_up_later(self):
        self.remove_copies()
        with self.unreadable():
            self.restart()
            self.assertEqual(self.daemon.get("h1"), 1)
            for point, value in [("R1", 8), ("K2", 4)]:
                self.daemon.do("set", point, value, status=1)
        until(lambda: self.kept() == KEPT, "the stored values")
        self.stored("R1 8")
        self.restart()
        self.assertEqual((self.kept(), self.daemon.get("K2")), (KEPT, 4))
        newest = sql(self.state, "SELECT max(id) FROM config_revision")[0][0]
        self.assertIn(f"revision {newest}: the stored configuration was taken up", self.daemon.log())

    def test_runs_that_never_read_the_database_neither_overwrite_it_nor_lose_their_own(self):
        (self.state / "retained.backup").unlink()
        with self.unreadable():
            self.restart()
            self.daemon.do("set", "R1", 8, status=1)
            self.restart()
            self.daemon.stop()
        self.restart()
        self.assertEqual((self.kept(), self.daemon.get("R1")), (KEPT, 8))

    def test_the_second_copy_makes_up_for_a_database_that_is_set_aside(self):
        (self.state / "promos.db").write_bytes(b"not a database" * 100)
        self.restart()
        self.assertEqual(self.kept(), KEPT)

    def test_a_damaged_row_releases_no_alarm(self):
        sql(self.state, "UPDATE retained SET text = replace(text, 'h1.standing 1', 'h1.standing 0')")
        self.restart()
        self.assertEqual(self.daemon.get("h1"), 1)

    def test_first_start_keeps_the_stored_values_for_the_next_plant(self):
        (self.state / "config.backup").unlink()
        sql(self.state, "DELETE FROM config_revision")
        self.path.unlink()
        self.restart()
        self.daemon.do("config", "apply", self.plant(PLANT, "spare.ini"))
        until(lambda: self.kept()[:3] == KEPT[:3], "the stored values")

    def test_a_gate_latch_is_copied_without_waiting_for_the_next_write(self):
        self.path.write_text(self.path.read_text() + "L2 = latch(delay(P1, 2s, 0s), 0)\n")
        self.restart()
        self.daemon.do("set", "P1", 1)
        until(lambda: "L2.latch1.on" in (self.state / "retained.backup").read_text())


class Modes(Started):
    def mode_after(self, number, *words, **options):
        self.restart(*words, number=number, **options)
        return self.daemon.status()["mode"]

    def test_halt_and_blocked_outlive_crashes_but_not_a_stop(self):
        for mode in ("halt", "blocked"):
            self.daemon.do("mode", mode)
            self.assertEqual([self.mode_after(signal.SIGKILL) for _ in range(2)], [mode] * 2)
            self.assertEqual(self.mode_after(signal.SIGTERM), "run")
        self.assertIn("crashed in HALT", self.daemon.do("events").stdout)

    def test_a_flag_counts_too_and_run_ends_it(self):
        self.restart("--halt")
        self.assertEqual(self.mode_after(signal.SIGKILL, "--blocked", "--cold"), "halt")
        self.daemon.do("mode", "run")
        self.assertEqual(self.mode_after(signal.SIGKILL), "run")

    def test_a_reboot_ends_halt(self):
        self.daemon.do("mode", "halt")
        self.daemon.stop(signal.SIGKILL)
        boot = pathlib.Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        os.rename(self.state / f"last-run.halt.{boot}", self.state / "last-run.halt.another-boot")
        self.assertEqual(self.mode_after(signal.SIGKILL), "run")

    def test_halt_needs_neither_the_database_nor_room(self):
        self.daemon.stop()
        with self.locked():
            self.restart(preexec_fn=no_room)
            self.daemon.do("mode", "halt")
            self.assertEqual(self.mode_after(signal.SIGKILL), "halt")

    def test_nor_a_writable_disk(self):
        self.move_to_a_small_disk()
        self.remount("ro")
        self.restart()
        self.daemon.do("mode", "halt")
        self.assertEqual(self.mode_after(signal.SIGKILL), "halt")
        self.assertEqual(self.mode_after(signal.SIGTERM), "run")
        self.remount("rw")
        self.restart()
