"""The history as a member of the service's group reads it, with both as real users."""
import contextlib
import json
import os
import shutil
import signal
import subprocess
import unittest

from harness import PROMOS, Case, Process, until

GROUP = 64100
SERVICE = dict(user=64100, group=GROUP, extra_groups=[], umask=0o007)
MEMBER = dict(user=64101, group=64101, extra_groups=[GROUP], umask=0o022)
STRANGER = dict(user=64102, group=64102, extra_groups=[])
QUERY = "SELECT text FROM events WHERE point = 'R1'"


@unittest.skipUnless(os.geteuid() == 0, "it takes root to become other users")
class Readers(Case):
    def setUp(self):
        super().setUp()
        self.folder.chmod(0o755)
        self.program = shutil.copy(PROMOS, self.folder)
        self.state.mkdir(0o750)
        os.chown(self.state, SERVICE["user"], GROUP)
        self.plant("[R1]\nname = wanted\n").chmod(0o644)

    def do(self, *words, who=MEMBER):
        return subprocess.run([self.program, *words, "--state", self.state], capture_output=True, text=True, **who)

    def shell(self):
        done = subprocess.run(["sqlite3", self.state / "promos.db", QUERY], capture_output=True, text=True, **MEMBER)
        return done.stdout + done.stderr

    def record(self, value, stop=signal.SIGTERM):
        """Runs the service until it has stored an event with that value."""
        command = [self.program, "run", self.folder / "plant.ini", "--state", self.state]
        service = Process(command, self.folder / "log", **SERVICE)
        self.addCleanup(service.stop)
        until(lambda: json.loads(self.do("status", "--json").stdout or "{}").get("settled"), "the first scan")
        self.assertEqual(self.do("set", "R1", value).stderr, "")
        until(lambda: value in self.shell(), "the event")
        service.stop(stop)

    def assert_commands_read(self, value):
        self.assertIn(value, self.do("events").stdout)
        for words in (["history", "R1"], ["config", "log"]):
            done = self.do(*words)
            self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual({path.stat().st_uid for path in self.state.iterdir()}, {SERVICE["user"]})

    def test_after_a_stop_and_after_a_crash(self):
        for mode, value, stop in ((0o750, "2.125", signal.SIGTERM), (0o750, "3.125", signal.SIGKILL),
                                  (0o770, "4.125", signal.SIGKILL), (0o770, "5.125", signal.SIGTERM)):
            self.state.chmod(mode)
            self.record(value, stop)
            self.assertIn(value, self.shell())
            self.assert_commands_read(value)
        self.assertIn("Permission denied", self.do("events", who=STRANGER).stderr)

    def test_commands_need_no_journal_files_and_make_none(self):
        for value, stop, gone in (("1.125", signal.SIGTERM, ["wal", "shm"]), ("2.125", signal.SIGKILL, ["shm"])):
            self.record(value, stop)
            for ending in gone:
                (self.state / f"promos.db-{ending}").unlink()
            for mode in (0o750, 0o770):
                self.state.chmod(mode)
                self.assert_commands_read(value)
            self.state.chmod(0o750)

    def test_a_reader_that_stays_does_not_keep_the_service_from_writing(self):
        self.record("1.125")
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        with subprocess.Popen(["sqlite3", self.state / "promos.db"], **pipes, **MEMBER) as reader, \
                contextlib.closing(reader.stdin):
            print(f"BEGIN; {QUERY};", file=reader.stdin, flush=True)
            self.assertIn("1.125", reader.stdout.readline())
            self.record("2.125")
        self.assert_commands_read("2.125")
