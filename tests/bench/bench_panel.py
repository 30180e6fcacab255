from figures import cpu_share, report
from harness import SCHOOL, Daemon
from terminal import Terminal


def measure(folder):
    daemon = Daemon(SCHOOL, folder / "state").ready()
    panel = Terminal(folder / "tmux", "panel", "--state", daemon.state, size=(120, 36))
    try:
        report("Idle panel at 120×36, share of a core", cpu_share(panel.see("Locked").pid(), 30), "%", at_most=1)
    finally:
        panel.close()
        daemon.finish()
