"""A real Mosquitto on loopback, and its own clients."""
import getpass
import subprocess

from harness import Process, until
from wires import free_port, listening


class Broker:
    def __init__(self, folder, lines="allow_anonymous true\n", words=()):
        self.folder, self.port = folder, free_port()
        self.words = ["-h", "127.0.0.1", "-p", str(self.port), *map(str, words)]
        (folder / "broker.conf").write_text(f"user {getpass.getuser()}\nlistener {self.port} 127.0.0.1\nmax_queued_messages 0\n"
                                            f"persistence true\npersistence_location {folder}/\n{lines}")
        self.listeners = []

    def start(self):
        self.process = Process(["/usr/sbin/mosquitto", "-c", self.folder / "broker.conf"], self.folder / "broker.log")
        until(lambda: listening(self.port), "mosquitto")
        return self

    def close(self):
        for process in [*self.listeners, self.process]:
            process.stop(9)

    def section(self, topic="town/a"):
        return f"[mqtt]\nbroker = tcp://127.0.0.1:{self.port}\ntopic = {topic}\n"

    def retained(self, topic):
        return subprocess.run(["mosquitto_sub", *self.words, "-t", topic, "-C", "1", "-W", "1", "--retained-only"], capture_output=True, text=True).stdout.strip()

    def publish(self, topic, payload, *words):
        subprocess.run(["mosquitto_pub", *self.words, "-q", "1", "-t", topic, "-m", payload, *words], check=True)

    def listen(self, topic):
        """A receiver whose session the broker keeps. Returns a function that gives the messages so far."""
        words = ["mosquitto_sub", *self.words, "-c", "-i", "receiver", "-q", "1", "-v", "-t", topic]
        subprocess.run([*words, "-E"], check=True, stdout=subprocess.DEVNULL)
        self.listeners.append(listener := Process(words, self.folder / "received.log"))
        return lambda: [line.split(" ", 1) for line in listener.log().split("\n")[:-1] if " {" in line]
