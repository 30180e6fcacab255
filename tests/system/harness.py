"""Runs the built program as a user would."""
import contextlib
import json
import os
import pathlib
import signal
import socket
import sqlite3
import subprocess
import tempfile
import time
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROMOS = str(pathlib.Path(os.environ.get("PROMOS", ROOT / "build/promos")).resolve())
SHARED = pathlib.Path(os.environ.get("SHARED", ROOT / "../shared")).resolve()
SCHOOL = ROOT / "examples/school.ini"
STATION = "[station]\nname = Test\ntimezone = Europe/Prague\n"

# A sanitizer's report must never pass for the program's own status 1.
for sanitizer in ("ASAN", "UBSAN", "TSAN"):
    os.environ.setdefault(sanitizer + "_OPTIONS", "exitcode=99")


def promos(*words, status=0, stdin=None):
    done = subprocess.run([PROMOS, *map(str, words)], input=stdin, capture_output=True, text=True, timeout=400)
    assert status is None or done.returncode == status, f"{words}: status {done.returncode}\n{done.stdout}{done.stderr}"
    return done


def promos_json(*words, **options):
    return json.loads(promos(*words, "--json", **options).stdout)


def until(condition, what="the condition", seconds=30):
    """Waits for something that a real process does. The limit is a guard, not a measurement."""
    started = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - started
        assert waited < seconds, f"gave up waiting for {what}"
        # Each look may start a sanitized program, so a long wait looks less often.
        time.sleep(min(0.05 + waited / 4, 0.3))
    return result


def sql(state, query, *parameters):
    with contextlib.closing(sqlite3.connect(pathlib.Path(state) / "promos.db", timeout=10)) as db, db:
        return db.execute(query, parameters).fetchall()


class Process:
    """A program in the background, with its output in a file."""

    def __init__(self, command, log, **options):
        self.log_path = pathlib.Path(log)
        with open(log, "ab") as out:
            self.process = subprocess.Popen(list(map(str, command)), stdin=subprocess.DEVNULL, stdout=out, stderr=out,
                                            **options)

    def log(self):
        return self.log_path.read_text(errors="replace")

    def stop(self, number=signal.SIGTERM):
        if self.process.poll() is None:
            self.process.send_signal(number)
        return self.process.wait(60)


class Daemon(Process):
    def __init__(self, plant, state, *words, wrapper=(), log=None, **options):
        self.state = pathlib.Path(state)
        super().__init__([*wrapper, PROMOS, "run", plant, "--state", state, *words], log or f"{state}.log", **options)

    def ready(self):
        def scanning():
            assert self.process.poll() is None, self.log()
            done = self.do("status", "--json", status=None)
            return done.returncode == 0 and json.loads(done.stdout)["settled"]
        until(scanning, "the first scan")
        return self

    def do(self, *words, **options):
        return promos(*words, "--state", self.state, **options)

    def status(self):
        return json.loads(self.do("status", "--json").stdout)

    def get(self, point):
        text = self.do("get", point).stdout.strip()
        return None if text == "bad" else float(text)

    def expect(self, point, wanted, tolerance=1e-6, seconds=30):
        """Waits until the point has that value; None is a bad one."""
        seen = []

        def matches():
            seen[:] = [self.get(point)]
            return seen[0] is wanted if None in (seen[0], wanted) else abs(seen[0] - wanted) <= tolerance
        try:
            until(matches, seconds=seconds)
        except AssertionError as error:
            raise AssertionError(f"{point} is {seen}, not {wanted}: {error}\n{self.log()}") from None

    def scans(self, count):
        first = self.status()["scans"]
        until(lambda: self.status()["scans"] >= first + count, "more scans")

    def connect(self):
        client = socket.socket(socket.AF_UNIX)
        client.connect(str(self.state / "control.sock"))
        client.settimeout(30)
        return client

    def finish(self):
        status = self.stop()
        assert status in (0, -signal.SIGKILL), f"status {status}\n{self.log()}"


def ask(client, **request):
    client.sendall(json.dumps(request).encode() + b"\n")
    with client.makefile("rb") as lines:
        return json.loads(lines.readline())


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory(prefix="promos-")))
        self.state = self.folder / "state"

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def plant(self, text, name="plant.ini"):
        return self.write(name, STATION + text)

    def start(self, plant, *words, state=None, **options):
        daemon = Daemon(plant, state or self.state, *words, **options)
        self.addCleanup(daemon.finish)
        return daemon.ready()

    def mount_a_small_disk(self, size):
        """As the state folder."""
        self.state.mkdir(exist_ok=True)
        mount = ["mount", "-t", "tmpfs", "-o", f"size={size}", "tmpfs", self.state]
        if subprocess.run(mount, capture_output=True).returncode:
            self.skipTest("this user cannot mount a small disk")
        # The daily diagnosis is killed at a stop, and not waited for.
        self.addCleanup(subprocess.run, ["umount", "--lazy", self.state])

    def scenario(self, plant, scenario, status=0):
        return promos("test", self.plant(plant) if isinstance(plant, str) else plant, "-", stdin=scenario, status=status)

    def errors(self, text):
        """What `promos check` refuses the plant with. The text begins on line 4."""
        return promos("check", self.plant(text), status=1).stderr.replace(f"{self.folder}/", "")
