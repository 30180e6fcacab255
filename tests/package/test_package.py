"""The Debian package, as "make upgrade" tests it. It is installed only in a scratch root, which holds no more than
apt, systemd and what the package asks for."""
import json
import os
import pathlib
import re
import shutil
import subprocess

from harness import Case, Process, until
from receivers import Webhook

PACKAGE, RELEASED_PACKAGE = os.environ["PACKAGE"], os.environ["RELEASED_PACKAGE"]
STATE = "/var/lib/promos"
ADDED_TO_THE_SCHOOL = "[bank1]\nperiod = 1s\n[h9]\ninput = P2\nacknowledge = yes\n"


def output(*words, status=0):
    done = subprocess.run(list(map(str, words)), stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert status is None or done.returncode == status, f"{words}: status {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout


class Package(Case):
    def test_lintian_has_no_error_but_the_missing_licence(self):
        report = output("lintian", "--fail-on", "none", PACKAGE)
        self.assertLessEqual(set(re.findall(r"(?m)^E: promos: (.*)", report)), {"no-copyright-file"}, report)


class Upgrade(Case):
    def setUp(self):
        super().setUp()
        self.folder.chmod(0o755)
        self.root = self.folder / "root"
        apt = pathlib.Path("/etc/apt")
        sources = [path for pattern in ("sources.list", "sources.list.d/*.list", "sources.list.d/*.sources")
                   for path in apt.glob(pattern)]
        # With no mounts of its own, nothing of this computer's can be left within the folder when that is removed.
        output("mmdebstrap", "--variant=apt", "--include=systemd,sqlite3", "--skip=chroot/mount",
               "--dpkgopt=force-unsafe-io", "bookworm", self.root, *sources)
        self.do("apt-get", "update")

    def inside(self, user):
        return ["unshare", "--mount-proc", "--root", self.root, "env", "-i", "PATH=/usr/sbin:/usr/bin", "LANG=C.UTF-8",
                f"PROMOS_STATE={STATE}", "DEBIAN_FRONTEND=noninteractive",
                "setpriv", "--reuid", user, "--regid", user, "--init-groups"]

    def do(self, *words, user="root", **options):
        return output(*self.inside(user), *words, **options)

    def promos(self, *words, **options):
        return self.do("promos", *words, user="caretaker", **options)

    def install(self, package):
        shutil.copy(package, self.root / "promos.deb")
        self.do("apt-get", "install", "-y", "--no-install-recommends", "/promos.deb")
        self.assertEqual(self.do("promos", "--version"), "promos " + output("dpkg-deb", "-f", package, "Version"))

    def start_service(self):
        """As systemd would, by the installed unit, but without its sandbox."""
        unit = dict(re.findall(r"(?m)^(\w+)=(.*)", (self.root / "lib/systemd/system/promos.service").read_text()))
        self.do("install", "-d", "-o", unit["User"], "-g", unit["User"], "-m", unit["StateDirectoryMode"], STATE)
        service = Process(self.inside(unit["User"]) + unit["ExecStart"].split(), self.folder / "log",
                          umask=int(unit["UMask"], 8))
        self.addCleanup(service.stop)

        def scanning():
            self.assertIsNone(service.process.poll(), service.log())
            return json.loads(self.promos("status", "--json", status=None) or "{}").get("settled")
        until(scanning, "the first scan")
        return service

    def watch_systemctl(self):
        """Makes the packages' scripts believe that systemd runs. Gives the file of what they ask of it."""
        (self.root / "run/systemd/system").mkdir(parents=True)
        (self.root / "usr/bin/systemctl").rename(self.root / "usr/bin/real-systemctl")
        (self.root / "usr/bin/systemctl").write_text('#!/bin/sh\necho "$@" >>/asked\n')
        (self.root / "usr/bin/systemctl").chmod(0o755)
        return self.root / "asked"

    def stored(self):
        queries = ("SELECT * FROM history", "SELECT * FROM events", "SELECT id, time, author, crc FROM config_revision")
        return [set(self.do("sqlite3", f"{STATE}/promos.db", query, user="promos").splitlines()) for query in queries]

    def use_the_release(self):
        self.install(RELEASED_PACKAGE)
        self.do("useradd", "--groups", "promos", "caretaker")
        school = (self.root / "usr/share/doc/promos/examples/school.ini").read_text()
        (self.root / "plant.ini").write_text(school + ADDED_TO_THE_SCHOOL)
        self.do("install", "-D", "-m", "640", "-g", "promos", "/plant.ini", "/etc/promos/plant.ini")
        self.do("systemctl", "enable", "promos")
        service = self.start_service()
        for point, value in ("TUP1", 58), ("R5", 123.5), ("P2", 1):
            self.promos("set", point, value)
        until(lambda: self.promos("get", "h9") == "1\n", "the alarm")
        self.promos("set", "P2", 0)
        until(lambda: self.promos("history", "outdoor", "--csv").count("\n") > 10, "some history")
        return service

    def test_an_upgrade_keeps_all_that_the_release_has_stored(self):
        service = self.use_the_release()
        asked = self.watch_systemctl()
        self.install(PACKAGE)
        calls = [line.split()[-2:] for line in asked.read_text().splitlines() if re.search("start|stop", line)]
        self.assertEqual(calls, [["try-restart", "promos.service"]])
        self.assertTrue((self.root / "etc/systemd/system/multi-user.target.wants/promos.service").is_symlink())
        self.assertIn("gpio", self.do("id", "-Gn", "promos").split())
        self.do("systemd-analyze", "verify", "--man=no", "promos.service")
        self.assertEqual(service.stop(), 0)
        before, shown = self.stored(), self.promos("history", "outdoor", "--csv")

        service = self.start_service()
        self.assertEqual(self.promos("get", "TUP1", "R5", "h9").split(), ["58", "123.5", "1"])
        self.promos("ack")
        self.promos("set", "TUP1", 56)
        until(lambda: self.promos("history", "outdoor", "--csv").count("\n") > shown.count("\n") + 5, "more history")
        self.assertEqual(json.loads(self.promos("status", "--json"))["alarms"], [])
        self.assertEqual(service.stop(), 0)
        self.assertIn("stopped, outputs safe", service.log().splitlines()[-1])
        self.assertIn(shown, self.promos("history", "outdoor", "--csv"))
        for old, new in zip(before, self.stored()):
            self.assertTrue(old)
            self.assertLess(old, new)

        self.check_what_is_new()
        self.do("apt-get", "purge", "-y", "promos")
        self.assertRegex(asked.read_text(), r"stop promos\.service")
        for kept in "var/lib/promos/promos.db", "etc/promos/plant.ini":
            self.assertTrue((self.root / kept).exists())

    def check_what_is_new(self):
        examples = "/usr/share/doc/promos/examples"
        self.promos("test", f"{examples}/boilers.ini", f"{examples}/boilers.scenario")
        # libcurl is loaded only when it is needed, so no tool can tell that the package depends on it.
        hook = self.enterContext(Webhook())
        (self.root / "hook.ini").write_text(f"[notify hook]\nurl = {hook.url}\n")
        self.promos("notify", "/hook.ini", "hook")
        self.assertEqual(len(hook.accepted), 1)
