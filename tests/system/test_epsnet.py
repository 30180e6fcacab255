"""EPSNET. The frames are put together here from the manuals' tables."""
import re
import socket
import struct
import time

from harness import SCHOOL, Case, promos, promos_json, sql, until
from wires import Script, cable, connect, exchange, free_port, open_serial, serve


def frame(body):
    body = bytes.fromhex(body)
    head = b"\x10" if len(body) == 3 else bytes([0x68, len(body), len(body), 0x68])
    return (head + body + bytes([sum(body) % 256, 0x16])).hex()


def data(content):
    return frame("7E 01 08" + content)


def refusal(reason):
    return frame(f"7E 01 0C 30 {reason:02X}")


def real(value):
    return struct.pack("<f", value).hex()


def points(device, **addresses):
    return "".join(f"[{name}]\ndevice = {device}\naddress = {address}\n" for name, address in addresses.items())


PLANT = "[AD1]\ninitial = 21.5\n[i2]\ninitial = 1\n[h2]\ninput = i9\n[gates]\nL1 = 1 -> o9\n[server teco]\nprotocol = epsnet\nlisten = {}\nwritable = R1 o1 TUP1\n"
R1, TUP1 = "03 60 22 04", "03 70 30 04"  # slots 2200 and 3100


class Server(Case):
    def begin(self, more=""):
        _, near, far = cable(self)
        self.daemon = self.start(self.plant(PLANT.format(f"serial://{near}") + more))
        self.line = open_serial(self, far)

    def ask(self, request, answer):
        exchange(self, self.line, frame("01 7E" + request), answer)

    def test_reading_and_writing(self):
        self.begin()
        exchange(self, self.line, "68 05 FF" + frame("02 7E 69") + "10 01 7E 69 E9 16  10 01 7E 69 E8 16", "10 7E 01 00 7F 16")
        self.ask("6E", frame("7E 01 00 06 01 03 03" + (b"PROMOSB1.0" + promos("--version").stdout.split()[1][:3].encode()).hex()))
        self.ask("6C 0B 03 00 00 04  00 00 00 01  01 01 00 01", data("00 00 AC 41 02 01"))
        self.ask("6C 0F 00 00 00 01  00 00 00 00", data("FF 00"))
        self.ask(f"63 0C {R1} {real(7)} {TUP1} {real(50)}", "E5")
        self.ask("63 10 01 00 00 80", "E5")
        self.ask(f"6C 0D {R1} {R1} {real(8)}", data(real(8)))
        self.ask(f"63 0C {R1} {real(9)} {TUP1} {real(1e9)}", refusal(6))
        for request, reason in ((f"63 0C 03 00 00 04 {real(1)}", 5), ("63 0C 03 60 22 02 00 00", 4), ("63 0C 01 00 00 01 03", 5), ("6C 0B 03 00 00 F6", 3), ("6C 0B 00 20 00 01", 4),
                                (f"6C 91 {R1}", 5), ("63 09 00 00", 5), ("63 08 1E 01 01 00 00 00 02", 5)):
            self.ask(request, refusal(reason))
        self.ask("6C 55", "10 7E 01 02 81 16")
        self.assertEqual([self.daemon.get(name) for name in ("R1", "TUP1", "o1")], [8, 50, 1])
        self.daemon.do("set", "i9", 1)
        until(lambda: sql(self.state, "SELECT 1 FROM events WHERE kind = 'alarm'"))
        self.ask("6C 0E", data("00" * 28 + "A0 01 55 0B"))
        self.ask("6C 0A", data("01 80"))
        self.assertRegex(promos("map", "--protocol", "epsnet").stdout, r"o9 +Y1\.0")

    def test_what_must_be_allowed(self):
        self.begin("allow_clock = yes\nallow_control = yes\nallow_clearing = yes\n")
        self.ask(f"6C 93 {R1} {R1} {real(3)}", data(real(3)))
        self.ask(f"6C 91 {R1}", data(real(0)))
        self.ask("63 10 01 00 00 80", "E5")
        self.ask("6C 90 01 00 00 00  01 00 00 00", data("FF FF"))
        self.ask("6C 91 03 00 00 04", refusal(5))
        self.assertEqual(self.daemon.get("o1"), 0)
        for request, mode in (("63 11 00 00 00 40", "blocked"), ("63 11 00 80 00 00", "halt"), ("63 09 00 80", "run")):
            self.ask(request, "E5")
            self.assertEqual(self.daemon.status()["mode"], mode)
        self.ask("63 08 1F 02 1E 0A 2D 00 02", refusal(6))
        before = time.time()
        self.ask("63 08 23 0B 03 0A 2D 00 06", "E5")
        self.daemon.stop()
        self.assertRegex(self.start(self.folder / "plant.ini").status()["time"], "2035-11-03 10:4")
        self.assertLess(time.time() - before, 86400)

    def test_udp(self):
        self.start(self.plant(PLANT.format(f"udp://127.0.0.1:{(port := free_port(socket.SOCK_DGRAM))}")))
        client = connect(self, port, socket.SOCK_DGRAM).fileno()
        exchange(self, client, "01 00 02 00 00 06 10 00 7E 69 E7 16", "01 00 02 00 00 06 10 7E 00 00 7E 16")
        exchange(self, client, "12 35 02 00 00 15" + frame("01 7E 69") + frame("01 7E 63 0C 01 00 00 01 01") + "00", "12 35 02 00 00 07 10 7E 01 00 7F 16 E5")


class Drivers(Case):
    def script(self, answers):
        self.answers = {frame("01 7E" + request): answer for request, answer in answers.items()}
        self.far = Script(self, lambda heard: bytes.fromhex(self.answers.get(heard.hex(), "E5" if heard[6] == 0x63 else "")))
        return f"link = {self.far.link}\n"

    def hears(self, request):
        until(lambda: bytes.fromhex(frame("01 7E" + request)) in self.far.heard, request)

    def test_pcio31s(self):
        process = data("00 00 04 00 00 00 00 00 34 12" + "00" * 62 + "E8 03" + "00" * 12)
        link = self.script({"6C 0B 01 00 00 20": data("0A 26 58 02" + "00" * 4 + "05" * 24), "6C 0B 02 00 00 56": process, "6C 0D 02 00 00 56 02 04 00 02 80 00": process})
        plant = self.plant(f"[device p]\ndriver = pcio-31s\n{link}watchdog = 2550ms\nfilter_high = 20ms\n[gates]\nL1 = 1 -> o1\n"
                           + points("p", i1="input 2", i2="raw 2", c1="counter 1", AD1="period 1", o1="output 7"))
        self.assertEqual({item["point"]: item["raw"] for item in promos_json("probe", plant)["devices"][0]["points"]}, {"i1": 1, "i2": 0, "c1": 0x1234, "AD1": 1000, "o1": 0})
        self.start(plant)
        self.hears("6C 0D 02 00 00 56 02 04 00 02 80 00")
        self.assertEqual({heard[7:-2].hex() for heard in self.far.heard if heard[6] == 0x63}, {"0c010200020a00", "0c01180008" + "14" * 8})

    def test_tc600(self):
        link = self.script({"6C 0B 00 00 00 0E 03 64 00 04": data("08 00 85 FF FF 7F 01 80 88 13 00 40 FF FF" + real(2.5)),
                            "6C 0E": data("00" * 24 + "10 00 00 00 81 00 40 A0")})
        plant = self.plant(f"[device t]\ndriver = tc600\n{link}" + points("t", i1="X0.3", AD1="X2 units", AD2="X4 units", AD3="X6 pid", AD4="X8 pid\nlow = -50\nhigh = 150",
                                                                         AD5="XW10 fs\nhigh = 655.35", AD6="X12 fs", R1="R100\nformat = float32"))
        found = promos_json("probe", plant)["devices"][0]
        self.assertEqual([item["value"] for item in found["points"]], [1, -12.3, None, None, 50, 163.84, None, 2.5])
        self.assertIn("error 10 00 00 00: division by zero\nerror 81 00 40 A0: inputs do not respond", promos("probe", plant).stdout)
        for answer, words in (("10 7E 01 09 88 16", "not ready"), ("10 7E 01 02 81 16", "does not know"), (refusal(1), "refuses the parameters")):
            self.far.answer = lambda heard: bytes.fromhex(answer)
            self.assertIn(words, promos("probe", plant, status=1).stderr)

    def test_a_cd7251_command(self):
        link = self.script({"6C 0B 03 E8 03 06": data("22 00 02 00 D7 00"), "6C 0B 03 EE 03 01": data("80")})
        daemon = self.start(self.plant(f"[device cd]\ndriver = cd-7251\n{link}input_zone = 1000\nreceive = 2\nsend = 1\nstale = 4s\n[gates]\nL1 = 1 -> o1\n"
                                       + points("cd", AD1="0:0", R1="0:result", o1="0:0.1")))
        self.hears("63 0C 03 F2 03 01 02")
        self.hears("63 0C 03 EE 03 04 05 00 01 00")
        daemon.expect("R1", 1)
        self.answers[frame("01 7E 6C 0B 03 E8 03 06")] = data("43 00 02 00 D7 00")
        daemon.expect("R1", 0)
        daemon.expect("AD1", 215)
        daemon.expect("AD1", None)
        self.assertIn("stands still", daemon.status()["devices"][0]["last_error"])

    def test_a_tc605_has_4095_steps_and_the_last_is_over_range(self):
        link = self.script({"6C 0B 00 02 00 08": data("00 00 33 03 FE 0F FF 0F"), "6C 0E": data("00" * 32)})
        plant = self.plant(f"[device t]\ndriver = tc600\n{link}"
                           + points("t", AD1="X2 fs12\nlow = -30", AD2="X4 fs12\nhigh = 10", AD3="X6 fs12\nhigh = 4095", AD4="X8 fs12"))
        self.assertEqual([item["value"] for item in promos_json("probe", plant)["devices"][0]["points"]], [-30, 2, 4094, None])

    def test_a_cd7251_sets_dcm_and_disc_with_a_change_of_alts(self):
        link = self.script({"6C 0B 03 00 00 05": data("22 00 01 00 07")})
        control, commands = [0x00], []

        def module(heard, answer=self.far.answer):  # Cont is R5
            if heard[6:11] == bytes.fromhex("63 0C 03 05 00"):
                control.append(heard[12])
            elif heard[6:11] == bytes.fromhex("63 0C 03 09 00"):
                commands.append(heard[12])
            return bytes.fromhex(data(f"{control[-1]:02X}")) if heard[6:11] == bytes.fromhex("6C 0B 03 05 00") else answer(heard)
        self.far.answer = module
        daemon = self.start(self.plant(f"[device cd]\ndriver = cd-7251\n{link}input_zone = 0\nreceive = 1\nsend = 1\nconfirm = no\n"
                                       + points("cd", AD1="0:0\nformat = uint8", o1="0:0.0", o2="0:dcm\ninitial = 1", o3="0:disc")))
        until(lambda: control == [0x00, 0x88, 0x09], "DCM, and then a command that keeps it")
        daemon.expect("AD1", 7)
        daemon.do("set", "o3", 1)
        daemon.expect("AD1", None)
        daemon.do("set", "o1", 1)
        daemon.scans(3)
        self.assertEqual((control[3:], commands), ([0x8A], [0]))
        control.append(0x00)  # the PLC restarts
        until(lambda: control[5:] == [0x8A], "both bits again")
        daemon.do("set", "o3", 0)
        until(lambda: control[6:] == [0x08, 0x89] and commands == [0, 1], "the command that had to wait")
        daemon.expect("AD1", 7)

    def test_a_cd7252_acknowledges(self):
        link = self.script({"6C 0B 03 00 00 05": data("26 00 01 00 01"), "6C 0B 03 05 00 01": data("00")})
        self.start(self.plant(f"[device cd]\ndriver = cd-7252\n{link}input_zone = 0\nreceive = 1\nsend = 1\n" + points("cd", i1="0:0.0"))).expect("i1", 1)
        self.hears("63 0C 03 05 00 04 81 00 01 00")

    def test_the_size_rule(self):
        text = "[device cd]\ndriver = cd-7251\nlink = udp://127.0.0.1:1\ninput_zone = 0\nreceive = 236 1\nsend = 114 {}\n"
        promos("check", self.plant(text.format(115)))
        self.assertRegex(self.errors(text.format(116)), "plant.ini:9: .*the limit is 229")


class Emulations(Case):
    def test_a_cd_network_with_a_silent_and_two_refusing_outstations(self):
        plant = self.plant(f"[device cd]\ndriver = cd-7251\nlink = udp://127.0.0.1:{free_port(socket.SOCK_DGRAM)}\ninput_zone = 200\nreceive = 2 2 2 2\nsend = 1 1 1 1\n"
                           "emulate_silent = 1\nemulate_rejecting = 2\nemulate_busy = 3\n"
                           + "".join(points("cd", **{f"AD{i + 1}": f"{i}:0\ninitial = 40", f"o{i + 1}": f"{i}:0.0", f"R{i + 1}": f"{i}:result"}) for i in range(4)))
        serve(self, plant)
        daemon = self.start(plant)
        for name, value in {"R4": 3, "R3": 2, "R1": 0, "AD1": 40, "AD2": None, "AD3": 40}.items():
            daemon.expect(name, value)
        until(lambda: re.search("1: no answer; outstation 2: command rejected.*3: too busy", daemon.log()), "the event")

    def test_the_schools_loops_run_on_a_pcio31s_and_a_tc600(self):
        link, sections = f"link = serial://{self.folder}/bus?baud=38400\n", re.split(r"(?m)^(?=\[)", SCHOOL.read_text())
        text, taken = f"[device pcio]\ndriver = pcio-31s\n{link}[device plc]\ndriver = tc600\n{link}unit = 2\n", {}
        for section in sections:
            kind = re.match(r"\[(AD|DA|i|o)\d+\]", section)
            if kind and "masked" not in section:
                number = taken[kind[1]] = taken.get(kind[1], -1) + 1
                place = {"AD": f"plc\naddress = X{2 * number} units", "DA": f"plc\naddress = Y{2 * number + 2}\nscale = 0.01", "i": f"pcio\naddress = input {number}",
                         "o": f"pcio\naddress = output {number}" if number < 6 else f"plc\naddress = Y0.{number - 6}"}[kind[1]]
                section += f"\ndevice = {place}\n"
            text += "" if section.startswith("[device") else section
        serve(self, plant := self.write("school.ini", text))
        daemon = self.start(plant)
        daemon.scans(4)
        status = daemon.status()
        self.assertEqual(([device["errors"] for device in status["devices"]], status["alarms"]), ([0, 0, 0], []))
        self.assertAlmostEqual(status["loops"][-1]["measured"], status["loops"][-1]["wanted"], delta=5)
        for point, value in (("o5", 1), ("o19", 1), ("DA1", 37)):
            daemon.do("hand", point, value)
        daemon.scans(3)
        daemon.stop(9)
        found = {item["point"]: item["value"] for device in promos_json("probe", plant, status=None)["devices"] for item in device["points"]}
        self.assertEqual([found[point] for point in ("o5", "o19", "DA1")], [1, 1, 37])
