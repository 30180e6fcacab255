"""The Modbus server beside a plain libmodbus one, and the scan under a crowd of clients."""
import concurrent.futures
import contextlib
import socket
import statistics

from figures import program, report
from harness import ROOT, SCHOOL, Daemon, Process, until
from wires import free_port, listening


def stalled(port):
    """It asks until its socket is full, and reads nothing."""
    client = socket.create_connection(("127.0.0.1", port))
    client.setblocking(False)
    with contextlib.suppress(BlockingIOError):
        while True:
            client.send(bytes.fromhex("000100000006010300000064") * 100)
    return client


def measure(folder):
    ours, plain = free_port(), free_port()
    with contextlib.ExitStack() as stack:
        mute = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        (folder / "served.ini").write_text(SCHOOL.read_text() + f"[server bench]\nprotocol = modbus\nlisten = tcp://127.0.0.1:{ours}\n"
                                           f"[device dead]\ndriver = modbus\nlink = tcp://127.0.0.1:{mute.getsockname()[1]}\n[AD40]\ndevice = dead\naddress = input 0\n")
        daemon = Daemon(folder / "served.ini", folder / "served").ready()
        stack.callback(daemon.finish)
        stack.callback(Process([ROOT / "build/release/tests/bench/plain_server", "serve", plain], folder / "plain.log").stop)
        until(lambda: listening(plain))
        ratios = [program("plain_server", "ask", ours, 1) / program("plain_server", "ask", plain, 1) for _ in range(7)]
        report("Modbus server against plain libmodbus, requests a second", statistics.median(ratios), "×", at_least=1)
        for _ in range(10):
            stack.enter_context(stalled(ours))
        with concurrent.futures.ThreadPoolExecutor(32) as pool:
            list(pool.map(lambda _: program("plain_server", "ask", ours, 15), range(32)))
        report("Latest scan with 32 busy and 10 stalled clients and a dead device", daemon.status()["worst_lateness_ms"], "ms", at_most=50)
