"""The ARM program under qemu, with the kernel's clock and the files' stamps past the end of a 32-bit time_t."""
import calendar
import json
import os
import subprocess

from harness import PROMOS, SCHOOL, Case, Process, until

LATER_S = calendar.timegm((2041, 1, 15, 12, 0, 0))


class After2038(Case):
    def words(self, *words):
        return [os.environ["EMULATOR"], "-U", "LD_PRELOAD", PROMOS, *map(str, words), "--state", str(self.state)]

    def do(self, *words):
        return subprocess.run(self.words(*words), capture_output=True, text=True).stdout

    def run_later(self):
        """libfaketime is loaded into qemu, so the program's own C library gets the time as from a kernel."""
        later = dict(os.environ, LD_PRELOAD="/usr/$LIB/faketime/libfaketimeMT.so.1", FAKETIME="@2041-01-15 12:00:00",
                     FAKETIME_DONT_FAKE_MONOTONIC="1", NO_FAKE_STAT="1")
        daemon = Process(self.words("run", SCHOOL), self.folder / "log", env=later)
        self.addCleanup(daemon.stop)
        until(lambda: daemon.process.poll() is not None or
              json.loads(self.do("status", "--json") or "{}").get("settled"))
        self.assertIsNone(daemon.process.poll(), daemon.log())
        return daemon

    def test_it_starts_warm_and_knows_the_date(self):
        daemon = self.run_later()
        self.do("set", "TUP1", 58)
        self.do("set", "R5", 7)
        self.assertEqual(daemon.stop(), 0)
        # Only the time of access outlasts a write. The C library refuses a file if any of its stamps is too late.
        for path in self.state, *self.state.iterdir():
            os.utime(path, (LATER_S, path.stat().st_mtime))
        self.run_later()
        self.assertEqual(self.do("get", "TUP1", "R5", "ROK_3BF", "MES_3BF").split(), ["58", "7", "2041", "1"])
        until(lambda: self.do("get", "north_pump") == "1\n", "the heating")
