"""What systemd, the shell and a newcomer see."""
import os
import re
import signal
import socket
import subprocess

from harness import PROMOS, ROOT, Case, promos, until

COMMANDS = re.findall(r"(?m)^  ([a-z]+) ", promos("--help").stdout)


class Service(Case):
    def test_systemd_hears_of_readiness_of_scans_and_of_the_stop(self):
        systemd = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        systemd.bind(str(self.folder / "notify"))
        systemd.settimeout(30)
        daemon = self.start(self.plant(""), env=dict(os.environ, NOTIFY_SOCKET=str(self.folder / "notify"), WATCHDOG_USEC="2000000"))
        self.assertEqual([systemd.recv(99) for _ in range(3)], [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"])
        daemon.process.terminate()
        self.assertEqual(next(heard for heard in iter(lambda: systemd.recv(99), None) if heard != b"WATCHDOG=1"), b"STOPPING=1")

    def test_the_unit_waits_for_the_modules_of_the_ports_that_it_allows(self):
        unit = (ROOT / "install/promos.service").read_text()
        built_in, modules = {"ttyS", "ttyAMA", "gpiochip"}, {"ttyUSB": "usbserial", "ttyACM": "cdc_acm"}
        for group in set(re.findall(r"(?m)^DeviceAllow=char-(\w+)", unit)) - built_in:
            for key in ("Wants", "After"):
                self.assertRegex(unit, rf"(?m)^{key}=.*modprobe@{modules[group]}\.service")

    def test_removing_the_package_stops_the_service_and_an_upgrade_does_not(self):
        script = (ROOT / "debian/promos.prerm").read_text().replace("/run/systemd/system", str(self.folder))
        self.write("deb-systemd-invoke", f'#!/bin/sh\necho "$@" >>{self.folder}/calls\n').chmod(0o755)
        for action in ("upgrade", "remove"):
            subprocess.run(["/bin/sh", "-c", script, "prerm", action], env={"PATH": str(self.folder)}, check=True)
        self.assertEqual((self.folder / "calls").read_text(), "stop promos.service\n")

    def test_removing_the_timezone_returns_to_the_computers(self):
        plain = {key: value for key, value in os.environ.items() if key != "TZ"}
        for number, env in enumerate((plain, dict(plain, TZ="Asia/Kathmandu"))):
            def agrees(env):
                local = subprocess.run(["date", "+%H:%M"], capture_output=True, text=True, env=env).stdout.strip()
                return local in daemon.do("status").stdout
            daemon = self.start(self.write("plant.ini", "[station]\ntimezone = Pacific/Marquesas\n"), state=self.folder / str(number), env=env)
            until(lambda: agrees({"TZ": "Pacific/Marquesas"}), "the plant's zone")
            self.write("plant.ini", "[station]\n")
            daemon.process.send_signal(signal.SIGHUP)
            until(lambda: agrees(env), "the computer's zone")

    def test_every_command_has_help_a_place_in_the_manual_and_the_same_usage_error(self):
        manual = subprocess.run([ROOT / "install/make-manual", PROMOS, "docs"], capture_output=True, text=True, check=True).stdout
        self.assertGreater(len(COMMANDS), 20)
        for command in COMMANDS:
            self.assertRegex(promos(command, "--help").stdout, rf"^Usage: promos {command} ")
            self.assertIn(f"promos {command}: cannot use the option", promos(command, "--nonsense", status=2).stderr)
            self.assertIn(f'.SS "{command} ', manual)

    def test_completion(self):
        for words, wanted in (("si", "simulate"), ("simulate --wea", "--weather")):
            script = f'. {ROOT}/install/completion.bash; COMP_WORDS=(promos {words}); COMP_CWORD={len(words.split())}; _promos {PROMOS}; echo "${{COMPREPLY[@]}}"'
            self.assertEqual(subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout, wanted + "\n")

    def test_the_docs_name_every_key_and_their_links_lead_somewhere(self):
        pages = {path: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
        words = set(re.findall(r"\w+", " ".join(pages.values())))
        for path in ROOT.glob("[!bt]*/**/*.c"):
            keys = re.findall(r'(?m)^    (?:NUMBER|INTEGER|DURATION|FLAG|CHOICE|TEXT|POINT|POINT_SET|CUSTOM)\(struct \w+, (\w+)|^    SETTING\("(\w+)",', path.read_text())
            self.assertEqual({one or other for one, other in keys} - words, set(), path)
        for path, text in pages.items():
            for target in re.findall(r"\]\((?!https://)([^)#]+)", text):
                self.assertTrue((path.parent / target).exists(), f"{path.name}: {target}")

    def test_endless_input_is_refused(self):
        plant = self.plant("")
        for words in (["check", "/dev/zero"], ["test", plant, "/dev/zero"], ["simulate", plant, "--weather", "/dev/zero"], ["decode", "mbus", "/dev/zero"]):
            self.assertIn("/dev/zero", promos(*words, status=1).stderr)
