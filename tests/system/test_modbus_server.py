"""The Modbus server, with mbpoll as its client."""
import csv
import io
import os
import re
import subprocess
import time

from harness import Case, promos, sql, until
from module import with_crc
from wires import cable, connect, exchange, free_port, read_exactly

CELLS = "[AD1]\ninitial = -7.25\n[gates]\nL1 = 1 -> o2\nL2 = 1 / R9 -> AD2\n"


class Server(Case):
    def begin(self, more=""):
        self.port = free_port()
        self.daemon = self.start(self.plant(f"{CELLS}[server scada]\nprotocol = modbus\nlisten = tcp://127.0.0.1:{self.port}\nwritable = TUP1 P1 R1\n{more}"))
        self.target = ["-p", self.port, "127.0.0.1"]

    def mbpoll(self, kind, address, *values):
        done = subprocess.run(list(map(str, ["mbpoll", "-1", "-0", "-B", "-o", 10, "-t", kind, "-r", address, *self.target, *values])), capture_output=True, text=True)
        return done.stderr.strip() or "".join(re.findall(r"^\[\d+\]:\s*(\S+)", done.stdout, re.M))

    def test_reads_writes_and_exceptions(self):
        self.begin()
        self.assertEqual([self.mbpoll("3:float", 0), self.mbpoll("3:float", 2), self.mbpoll(0, 301), self.mbpoll(1, 10001)], ["-7.25", "nan", "1", "0"])
        self.assertEqual([self.mbpoll("4:float", 6200, 52.3), self.mbpoll(0, 2500, 1), self.mbpoll(4, 12200, 123)], [""] * 3)
        self.assertEqual([self.daemon.get(name) for name in ("TUP1", "P1", "R1")], [52.3, 1, 12.3])
        self.assertIn("Illegal data address", self.mbpoll("4:float", 6202, 50))
        self.assertIn("Illegal data address", self.mbpoll(4, 6200, 1))
        self.assertIn("Illegal data address", self.mbpoll(4, 9000))
        self.assertIn("Illegal data value", self.mbpoll("4:float", 6200, 1e9))
        self.assertIn("Illegal data address", self.mbpoll("4:float", 6200, 40, 40))
        self.assertEqual(self.daemon.get("TUP1"), 52.3)
        self.assertEqual(sql(self.state, "SELECT who FROM events WHERE point = 'TUP1'"), [("scada 127.0.0.1",)])
        exchange(self, connect(self, self.port).fileno(), "0007 0000 0002 01 2b", "0007 0000 0003 01 ab 01")

    def test_clients_are_capped_and_the_idle_and_the_garbled_dropped(self):
        self.begin("max_clients = 2\nidle_timeout = 2s\n")
        clients = [connect(self, self.port) for _ in range(6)]
        self.assertLessEqual(self.daemon.status()["servers"][0]["clients"], 2)
        self.assertEqual([client.recv(1) for client in clients], [b""] * 6)
        client = connect(self, self.port)
        client.sendall(b"GET / HTTP/1.0\r\n\r\n")
        self.assertEqual(client.recv(1), b"")
        self.assertEqual(self.mbpoll("3:float", 0), "-7.25")

    def test_rtu(self):
        _, near, far = cable(self)
        daemon = self.start(self.plant(f"{CELLS}[server scada]\nprotocol = modbus\nlisten = serial://{near}?parity=none\naddress = 7\n"))
        far.write_bytes(b"\x07\x04\x00\xff\xfe")
        self.target = ["-m", "rtu", "-P", "none", "-a", 7, far]
        self.assertEqual(self.mbpoll("3:float", 0), "-7.25")
        until(lambda: daemon.status()["servers"][0]["noise_bytes"] == 5)

    def test_rtu_passes_over_its_echo_and_noise_and_keeps_the_gap(self):
        far, near = os.openpty()
        self.addCleanup(lambda: (os.close(far), os.close(near)))
        daemon = self.start(self.plant(f"{CELLS}[server scada]\nprotocol = modbus\nwritable = R1\n"
                                       f"listen = serial://{os.ttyname(near)}?baud=1200\n"))
        write = with_crc(bytes.fromhex("01 06 2FA8 007B"))
        read = with_crc(bytes.fromhex("01 03 2FA8 0001")), with_crc(bytes.fromhex("01 03 02 007B"))
        for noise, (request, reply) in ((b"", (write, write)), (b"\0", read), (b"\xff\1\x10", (write, write)),
                                        (b"", (write, write)), (b"\1", read)):
            before = time.monotonic()
            os.write(far, noise + request + noise[:1])
            self.assertEqual(read_exactly(far, len(reply)), reply)
            self.assertGreater(time.monotonic() - before, 3.5 * 11 / 1200)  # a lower bound, which no load can break
            os.write(far, reply)
        self.assertEqual((daemon.get("R1"), daemon.status()["servers"][0]["requests"]), (12.3, 5))
        self.assertIn("Detected on scada: the adapter echoes", daemon.do("status").stdout)

    def test_the_map_gives_every_point_its_published_place(self):
        rows = list(csv.DictReader(io.StringIO(promos("map", "--csv").stdout)))
        floats = {row["point"]: row["address"] for row in rows if row["format"] == "float32"}
        self.assertEqual(len(set(floats.values())), len(floats))
        for name, register in {"AD1": 0, "AD64": 126, "DA1": 200, "o1": 600, "i1": 800, "L1": 2000, "R1": 4400, "h1": 5800, "TUP1": 6200}.items():
            self.assertEqual(floats[name], f"register {register}")
