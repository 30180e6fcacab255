"""A program in a real terminal, by way of tmux."""
import re
import shlex
import subprocess

from harness import PROMOS, until


class Terminal:
    def __init__(self, socket, *words, size=(80, 24), environment=("LC_ALL=C.UTF-8",)):
        self.command = ["tmux", "-u", "-f", "/dev/null", "-S", str(socket)]
        line = shlex.join(["env", *environment, PROMOS, *map(str, words)])
        self.tmux("new-session", "-d", "-x", size[0], "-y", size[1], f"{line}; echo status $?; exec cat")

    def tmux(self, *words):
        return subprocess.run([*self.command, *map(str, words)], capture_output=True, check=True).stdout.decode()

    def screen(self, *options):
        return self.tmux("capture-pane", "-p", *options)

    def keys(self, keys):
        self.tmux("send-keys", "--", *keys.split())
        return self

    def see(self, pattern, *options):
        try:
            until(lambda: re.search(pattern, self.screen(*options)))
        except AssertionError:
            raise AssertionError(f"no {pattern!r} in\n{self.screen()}") from None
        return self

    def pid(self):
        shell = self.tmux("display", "-p", "#{pane_pid}").strip()
        with open(f"/proc/{shell}/task/{shell}/children") as children:
            return int(children.read().split()[0])

    def close(self):
        subprocess.run([*self.command, "kill-server"], capture_output=True)
