"""Ports, serial cables and scripted far ends, all on this computer."""
import os
import select
import socket
import threading
import tty

from harness import PROMOS, Process, until


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def background(case, *command, **options):
    process = Process(command, case.folder / f"{os.path.basename(command[0])}.log", **options)
    case.addCleanup(process.stop)
    return process


def cable(case, name="line"):
    """Two serial ports joined by socat."""
    ends = [case.folder / f"{name}-{end}" for end in "ab"]
    process = background(case, "socat", *(f"pty,raw,echo=0,link={end}" for end in ends))
    until(lambda: all(end.exists() for end in ends), "socat")
    return process, *ends


def serve(case, plant, *words):
    process = background(case, PROMOS, "simulate", plant, "--serve", *words)
    until(lambda: "Ready" in process.log() or process.process.poll() is not None, "the model")
    assert "Ready" in process.log(), process.log()
    return process


def read_exactly(port, count, seconds=10):
    """From a descriptor. It gives less if no more comes."""
    data = b""
    while len(data) < count and select.select([port], [], [], seconds)[0] and (more := os.read(port, count - len(data))):
        data += more
    return data


def open_serial(case, path):
    port = os.open(path, os.O_RDWR | os.O_NOCTTY)
    case.addCleanup(os.close, port)
    tty.setraw(port)
    return port


def connect(case, port, kind=socket.SOCK_STREAM):
    client = case.enterContext(socket.socket(type=kind))
    client.settimeout(20)
    client.connect(("127.0.0.1", port))
    return client


def exchange(case, port, request, answer):
    """Both are hex. `port` is a descriptor."""
    os.write(port, bytes.fromhex(request))
    wanted = bytes.fromhex(answer)
    case.assertEqual(read_exactly(port, len(wanted)).hex(" "), wanted.hex(" "))


class Script:
    """A device on a pseudo-terminal. `answer` gets each request and gives bytes, pieces with pauses between, or None."""

    def __init__(self, case, answer):
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        self.path, self.answer, self.heard, self.over = os.ttyname(self.slave), answer, [], threading.Event()
        self.link = f"serial://{self.path}"
        self.thread = threading.Thread(target=self.run)
        self.thread.start()
        case.addCleanup(self.close)

    def run(self):
        while not self.over.is_set():
            if request := read_exactly(self.master, 4096, 0.015):
                self.heard.append(request)
                reply = self.answer(request)
                for piece in [reply] if isinstance(reply, bytes) else reply or []:
                    os.write(self.master, piece) if isinstance(piece, bytes) else self.over.wait(piece)

    def close(self):
        self.over.set()
        self.thread.join()
        os.close(self.master)
        os.close(self.slave)
