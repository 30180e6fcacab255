"""The Modbus driver against pymodbus, and against scripted faults."""
import struct
import sys

from harness import ROOT, Case, promos, promos_json, until
from pymodbus.client import ModbusTcpClient
from pymodbus.utilities import computeCRC
from wires import Script, background, cable, free_port, listening

POINTS = {"AD1": ("input 0\nscale = 0.1", -12.3), "AD2": ("input 1\nformat = float32", 21.5),
          "AD3": ("input 3\nformat = float32\norder = cdab", 21.5), "AD4": ("input 5\nformat = float32\norder = badc", 21.5),
          "AD5": ("input 7\nformat = float32\norder = dcba", 21.5), "AD6": ("input 9\nformat = int32\noffset = 1", -99999),
          "AD7": ("input 11\nscale = 0.01\nsensor = pt100", 100), "AD8": ("input 12\nsensor = ni1000", 100),
          "i1": ("input 13.2", 1), "i2": ("discrete 1", 1), "i3": ("discrete 0", 0)}
OUTPUTS = "[o1]\ndevice = io\naddress = coil 1\n[DA1]\ndevice = io\naddress = holding 2\nscale = 0.1\nsafe = 10\n" \
          "[gates]\nL1 = 1 -> o1\nL2 = 42 -> DA1\n"


def device(link, name="io", more=""):
    return f"[device {name}]\ndriver = modbus\nlink = {link}\n{more}"


def point(name, address, of="io"):
    return f"[{name}]\ndevice = {of}\naddress = {address}\n"


def rtu(*body):
    return bytes(body) + struct.pack(">H", computeCRC(bytes(body)))


class Driver(Case):
    def module(self, where):
        process = background(self, sys.executable, ROOT / "tests/system/pymodbus_module.py", where)
        if isinstance(where, int):
            until(lambda: listening(where), "pymodbus")
        return process

    def test_formats_orders_and_thermometers_come_in_one_request(self):
        self.module(port := free_port())
        plant = self.plant(device(f"tcp://127.0.0.1:{port}") + "".join(point(name, keys) for name, (keys, _) in POINTS.items()))
        found = {item["point"]: item["value"] for item in promos_json("probe", plant)["devices"][0]["points"]}
        for name, (_, wanted) in POINTS.items():
            self.assertAlmostEqual(found[name], wanted, delta=0.04, msg=name)
        self.assertIn("[01][04][00][00][00][0E]", promos("probe", plant, "io").stdout)

    def test_outputs_reach_a_restarted_module_and_end_safe(self):
        def outputs():
            with ModbusTcpClient("127.0.0.1", port) as client:
                return client.read_coils(1, 1, slave=1).bits[0], client.read_holding_registers(2, 1, slave=1).registers[0]
        module = self.module(port := free_port())
        daemon = self.start(self.plant(device(f"tcp://127.0.0.1:{port}") + point("AD1", POINTS["AD1"][0]) + point("AD2", "input 99") + OUTPUTS))
        until(lambda: outputs() == (True, 420))
        self.assertEqual((daemon.get("AD1"), daemon.get("AD2")), (-12.3, None))
        self.assertIn("input 99 is refused", daemon.status()["devices"][0]["last_error"])
        module.stop()
        daemon.expect("AD1", None)
        until(lambda: any("io" in alarm["alarm"] + alarm["text"] for alarm in daemon.status()["alarms"]), "the alarm")
        self.module(port)
        daemon.expect("AD1", -12.3)
        until(lambda: outputs() == (True, 420))
        daemon.do("mode", "blocked")
        until(lambda: outputs() == (False, 100))
        daemon.do("mode", "run")
        until(lambda: outputs() == (True, 420))
        daemon.stop()
        self.assertEqual(outputs(), (False, 100))

    def test_a_serial_line_with_a_dead_unit_is_unplugged_and_comes_back(self):
        socat, near, far = cable(self)
        module = self.module(far)
        link = f"serial://{near}?parity=none"
        daemon = self.start(self.plant(device(link) + device(link, "dead", "unit = 9\n") + point("AD1", POINTS["AD1"][0]) + point("AD2", "input 0", "dead")))
        daemon.expect("AD1", -12.3)
        before = daemon.status()["devices"]
        until(lambda: daemon.status()["devices"][1]["errors"] >= before[1]["errors"] + 3)
        self.assertGreaterEqual(daemon.status()["devices"][0]["answers"], before[0]["answers"] + 4)
        self.assertEqual((daemon.get("AD1"), daemon.get("AD2")), (-12.3, None))
        socat.stop()
        module.stop(9)
        daemon.expect("AD1", None)
        self.module(cable(self)[2])
        daemon.expect("AD1", -12.3)

    def test_late_split_and_garbled_answers_never_land_in_the_wrong_point(self):
        def answer(request):
            sound, turn = rtu(1, 4, 2, 0, 11 if request[3] == 0 else 22), len(script.heard) % 9
            return {3: [0.26, sound], 5: [sound[:3], 0.01, sound[3:]], 7: b"\x01\x04\x02\x00\x63\xff\xff\x55"}.get(turn, sound)
        script = Script(self, answer)
        daemon = self.start(self.plant(device(script.link, more="answer_time = 200ms\n") + point("AD1", "input 0") + point("AD2", "input 50")
                                       + "[gates]\nL1 = latch(not bad(AD1) and AD1 != 11 or not bad(AD2) and AD2 != 22, 0)\n"))
        until(lambda: len(script.heard) > 30)
        self.assertEqual([daemon.get(name) for name in ("AD1", "AD2", "L1")], [11, 22, 0])
        self.assertGreater(daemon.status()["devices"][0]["errors"], 2)

    def test_mistakes_name_their_place(self):
        errors = self.errors(device("tcp://127.0.0.1:1") + point("o1", "input 0") + point("AD1", "input 0", "oi") + point("AD2", "holdng 0")
                             + point("DA1", "holding 0\nformat = int32") + point("DA2", "holding 1"))
        for wanted in ("plant.ini:9:", "needs a coil", "there is no [device oi]", "holding", "DA1 is already written there"):
            self.assertIn(wanted, errors)
