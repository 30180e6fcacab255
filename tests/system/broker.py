"""A real Mosquitto on loopback, and its own clients."""
import contextlib
import getpass
import select
import socket
import subprocess
import threading

from harness import Case, Process, until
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

    def device(self, keys=""):
        return f"[device radio]\ndriver = mqtt\nlink = tcp://127.0.0.1:{self.port}\n{keys}"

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


class OldBroker:
    """Stands before a broker and lets only MQTT 3.1.1 through. To version 5 it says `refusal`, and hangs up."""

    def __init__(self, broker, refusal):
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.port, self.behind, self.refusal = self.socket.getsockname()[1], broker.port, refusal
        threading.Thread(target=self.accept, daemon=True).start()

    def close(self):
        self.socket.shutdown(socket.SHUT_RDWR)
        self.socket.close()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                threading.Thread(target=self.relay, args=[self.socket.accept()[0]], daemon=True).start()

    def relay(self, client):
        with contextlib.suppress(OSError), client:
            if b"MQTT\4" not in (first := client.recv(4096)):
                return client.sendall(self.refusal)
            with socket.create_connection(("127.0.0.1", self.behind)) as broker:
                broker.sendall(first)
                while data := (source := select.select([client, broker], [], [])[0][0]).recv(65536):
                    (broker if source is client else client).sendall(data)


def make_certificate(folder, name):
    """NAME.pem and NAME.key, signed by itself, for 127.0.0.1."""
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1",
                    "-keyout", f"{name}.key", "-out", f"{name}.pem"], cwd=folder, check=True, capture_output=True)


class BrokerCase(Case):
    def broker(self, *arguments):
        self.mqtt = Broker(self.folder, *arguments).start()
        self.addCleanup(self.mqtt.close)
        return self.mqtt

    def retains(self, topic, payload):
        until(lambda: self.mqtt.retained(topic) == payload, f"{topic} to be {payload}")
