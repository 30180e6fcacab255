"""Follows docs/tutorial.md as a reader would."""
import os
import re
import subprocess

from harness import PROMOS, ROOT, Case, Process, until
from wires import free_port


class Tutorial(Case):
    def type_in(self, command, shown):
        """Runs one line in a shell, and looks for the lines that the page shows under it."""
        options = {"cwd": self.folder, "env": self.environment}
        if command.endswith(" &"):
            log = self.folder / f"{len(self.running)}.log"
            self.running.append(process := Process(["bash", "-c", "exec " + command[:-2]], log, **options))
            self.addCleanup(process.stop)
            until(lambda: all(line in process.log() for line in shown), command)
            return

        def succeeds():
            done = subprocess.run(["bash", "-c", command], capture_output=True, text=True, **options)
            self.told = f"{command}\n{done.stdout}{done.stderr}"
            return done.returncode == 0 and all(line in done.stdout for line in shown)
        try:
            # A reader is slower than a controller's start.
            until(succeeds, seconds=30 if self.running else 0)
        except AssertionError:
            self.fail(self.told)

    def test_from_an_empty_file_to_a_running_plant(self):
        page = (ROOT / "docs/tutorial.md").read_text()
        page = page.replace("1502", str(free_port())).replace("8080", str(free_port()))
        (self.folder / "promos").symlink_to(PROMOS)
        self.environment = dict(os.environ, PATH=f"{self.folder}:{os.environ['PATH']}", PROMOS_STATE=str(self.state),
                                no_proxy="127.0.0.1")
        self.running = []
        for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page, re.M | re.S):
            if language == "console":
                for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.M):
                    self.type_in(command, shown.splitlines())
            else:
                with open(self.folder / {"ini": "plant.ini", "text": "plant.scenario"}[language], "a") as file:
                    file.write(block)
        self.assertEqual([process.process.poll() for process in self.running], [None, None])
        # Whether the loop wants its pump depends on the hour and the season.
        for word, value in ("off", "0"), ("on", "1"):
            self.type_in(f"promos hand pump {word} && promos get pump", [value])
        self.type_in("promos status --json | grep -c '\"unconfirmed\":\\s*\\[\\]'", ["2"])
        self.assertIn("Village hall", (self.folder / "trial.html").read_text())
