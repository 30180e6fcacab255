"""A state folder that the real release 0.1.0 has written, taken over by this program."""
import signal
import subprocess
import time

from figures import RELEASED, report
from harness import Daemon, Process, sql, until

OLD_PROGRAM, PLANT = RELEASED / "build/promos", RELEASED / "examples/school.ini"
TABLES = ["history_detail", "events", "config_revision"]


def old_command(*words):
    return subprocess.run([OLD_PROGRAM, *words], capture_output=True).returncode == 0


def measure(folder):
    state = folder / "state"
    assert old_command("simulate", PLANT, "--from", "2026-01-01", "--days", "100", "--state", state)
    old = Process([OLD_PROGRAM, "run", PLANT, "--state", state], folder / "old.log")
    try:
        until(lambda: old_command("set", "R99", "12.5", "--state", state), "the released controller")
    finally:
        old.stop(signal.SIGKILL)
    before = {table: set(sql(state, f"SELECT * FROM {table}")) for table in TABLES}
    report("A store of release 0.1.0", (state / "promos.db").stat().st_size / 1e6, "MB")

    started = time.monotonic()
    daemon = Daemon(PLANT, state)
    try:
        until(lambda: daemon.do("set", "R98", 1, status=None).returncode == 0, "the first stored change")
        report("From the start to the first stored change", time.monotonic() - started, "s")
        assert daemon.get("R99") == 12.5, daemon.log()
    finally:
        daemon.finish()
    assert sql(state, "SELECT * FROM pragma_user_version, pragma_page_size") == [(2, 512)], daemon.log()
    lost = sum(len(before[table] - set(sql(state, f"SELECT * FROM {table}"))) for table in TABLES)
    report(f"Rows changed or lost, of {sum(map(len, before.values())):,}", lost, at_most=0)
