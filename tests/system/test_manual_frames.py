"""Each protocol against frames and tables copied from its manual. Nothing here comes from a codec or an emulation."""
import termios

from harness import Case, promos, promos_json, until
from test_epsnet import data, frame as epsnet, points
from test_meters import request, telegram
from test_promos_protocol import frame, server
from wires import Script, cable, connect, exchange, free_port, open_serial

# 3916.84 GJ and 123.82 °C are the manual's; between them 1.5 m³, 2 kW and 0.25 m³/h, and last 60 °C.
CF50 = "0C0F 84163900  0413 DC050000  042B D0070000  043B FA000000  0259 5E30  025D 7017"
BAFALLM = "04FA0500 96000000 C8000000 19000000 5E30 7017"


class Meters(Case):
    def read(self, protocol, answers, more=""):
        """The requests must be exactly those of `answers`, in that order."""
        self.script = Script(self, answers.get)
        found = promos_json("probe", self.plant(request(protocol, self.script.link, more)))
        self.assertEqual(self.script.heard, list(answers))
        return [item["value"] for item in found["devices"][0]["points"]]

    def test_hygrometers(self):
        keys = "address = 2\nvalues = temperature humidity dew_point moisture"
        hw3dp = {b"#020\r": b">020+021.5\r", b"#021\r": b">021+045.0\r",
                 b"#022\r": b">022-003.2\r", b"#023\r": b">023+007.1\r"}
        hd3dp = {b"#02TD9\r": b">02T+021.515\r", b"#02HCD\r": b">02H+045.00A\r",
                 b"#02DC9\r": b">02D-003.204\r", b"#02MD2\r": b">02M+007.10E\r"}
        for protocol, answers in (("03", hw3dp), ("04", hd3dp)):
            self.assertEqual(self.read(protocol, answers, keys), [21.5, 45, -3.2, 7.1])

    def test_every_code_of_the_mt200(self):
        frames = {"volume": "043000CC", "flow": "043100CB", "flow_l_min": "043200CA", "return_temperature": "043300C9",
                  "flow_temperature": "043400D0", "difference": "043500CF", "energy_gj": "043600CE",
                  "energy_mwh": "043700CD", "states": "043800C4", "operating_time": "043900C3", "idle_time": "043A00C2"}
        answers = {bytes.fromhex(sent): b"\0%d.5\0" % i for i, sent in enumerate(frames.values())}
        for protocol in ("06", "07"):
            found = self.read(protocol, answers, "values = " + " ".join(frames))
            self.assertEqual(found, [i + 0.5 for i in range(11)])
        self.assertTrue(termios.tcgetattr(self.script.slave)[2] & termios.CSTOPB)

    def test_the_order_of_a_multical_s_values(self):
        first = "energy_gj volume flow_temperature return_temperature difference flow "
        for protocol, names in (("0A", first + "info operating_time id"),
                                ("0B", first + "power peak_power info operating_time id")):
            names = names.split()
            row = b" ".join(b"%d.0" % i for i in range(len(names))) + b"\r"
            found = self.read(protocol, {b"\0": row}, "values = " + " ".join(reversed(names)))
            self.assertEqual(found, list(reversed(range(len(names)))))

    def test_a_cf50_gets_one_frame(self):
        found = self.read("05", {bytes.fromhex("10 7B 01 7C 16"): telegram(CF50)})
        self.assertEqual([round(value, 6) for value in found], [3916.84, 1.5, 2, 0.25, 123.82, 60])

    def test_the_order_of_an_svm_840_s_values(self):
        records = CF50 + "0426 64000000  0422 67000000  844013 C4090000  0261 EE18"
        answers = {bytes.fromhex("10 40 01 41 16"): b"\xe5", bytes.fromhex("10 7B 01 7C 16"): telegram(records)}
        self.assertEqual([round(value, 6) for value in self.read("10", answers)],
                         [1, 12345678, 100, 3, 3916.84, 1.5, 2.5, 123.82, 60, 63.82, 2, 0.25])


class Memory(Case):
    def begin(self, text=""):
        port = free_port()
        self.daemon = self.start(self.plant(text + server(f"tcp://127.0.0.1:{port}")))
        self.line = connect(self, port).fileno()

    def read(self, address, content):
        head = f"51 4E 40 {address & 255:02X} {address >> 8:02X} {len(bytes.fromhex(content)):02X}"
        exchange(self, self.line, frame(1, "59 02 01 02" + head), frame(2, "79 01 02 01" + head + content))

    def store(self, address, content):
        head = f"51 6E 40 {address & 255:02X} {address >> 8:02X} {len(bytes.fromhex(content)):02X}"
        exchange(self, self.line, frame(1, "59 02 01 02" + head + content), frame(2, "79 01 02 01" + head))

    def test_bafallm_ends_in_its_status(self):
        script = Script(self, lambda heard: telegram(CF50))
        self.begin(request("05", script.link, "period = 1s\nanswer_time = 300ms\nretries = 0"))
        self.daemon.expect("R6", 60)
        self.read(0xFEC9, BAFALLM + "00")
        self.read(0xFED9, "5E30")
        script.answer = lambda heard: telegram(CF50, "08 01 72 78563412 2440 01 04 00 08 0000")
        self.daemon.expect("SYS_FAULTS", 1)
        self.read(0xFEC9, BAFALLM + "01")
        script.answer = lambda heard: telegram(CF50[:-9])
        self.daemon.expect("R6", None)
        self.read(0xFEC9, BAFALLM[:-4] + "0000 01")
        self.read(0xFEDD, "01")

    def test_bytes_and_words_in_the_spare_cell_outlive_a_restart(self):
        self.begin()
        self.store(0x9380, "01")
        self.store(0x9381, "00 00")
        self.read(0x9380, "01 00 00")
        self.store(0x9381, "AC 00")
        self.store(0x9380, "44")
        self.assertEqual(self.daemon.get("TUP9"), 21.5)
        self.store(0x9380, "FF")
        self.daemon.stop()
        self.begin()
        self.read(0x9380, "FF AC 00")
        self.daemon.do("set", "TUP9", 1)
        self.read(0x9380, "40 80 00")

    def test_a_meter_s_values_land_from_tup9_on(self):
        row = b"3916.0 2.0 21.5 4.0 5.0 6.0 7.0 8.0 9.0 10.0 11.0\r"
        for to in ("9380h", "0901h"):
            script = Script(self, {b"\0": row}.get)
            text = request("0B", script.link, "period = 1s\nanswer_time = 500ms\nretries = 0", to=to)
            self.assertIn("TUP9 is read-only", self.errors(text + server("tcp://127.0.0.1:1")))
            port = free_port()
            self.daemon = self.start(self.plant(text + server(f"tcp://127.0.0.1:{port}").replace("TUP9", "")))
            self.line = connect(self, port).fileno()
            self.daemon.expect("TUP9", 3916)
            self.assertEqual(self.daemon.get("TUV_SPARE11"), 11)
            self.assertIn("the same as: TUV_SPARE1", self.daemon.do("why", "TUP9").stdout)
            for address in (0x9380, 0x0901):
                self.read(address, "4B F4 C0  41 80 00  44 AC 00")
            script.answer = lambda heard: None
            self.daemon.expect("TUP9", None)
            self.daemon.stop()

    def test_ad25_by_its_address_and_its_pointer(self):
        for to in ("D662h", "0019h"):
            script = Script(self, {b"!": b"1 2 3\r"}.get)
            found = promos_json("probe", self.plant(request("09", script.link, to=to)))["devices"][0]["points"]
            self.assertEqual([item["point"] for item in found], ["AD25", "AD26", "AD27"])

    def test_the_master_writes_a_block(self):
        script = Script(self, lambda heard: None)
        self.start(self.plant(f"[request1]\nprotocol = 02\nlink = {script.link}\nsender = 2\nperiod = 1s\n"
                              "write = AD8\nfrom = R1\n[R1]\ninitial = 0.96877\n"))
        self.assertEqual(until(lambda: script.heard)[0].hex(), frame(1, "59 02 01 02 51 6E 40 2F D6 03 3F F8 01"))


class Teco(Case):
    def device(self, driver, answers, more):
        self.answers = {epsnet("01 7E" + sent): answer for sent, answer in answers.items()}
        self.far = Script(self, self.answer)
        return self.plant(f"[device d]\ndriver = {driver}\nlink = {self.far.link}\n{more}")

    def answer(self, heard):
        return bytes.fromhex(self.answers.get(heard.hex(), "E5" if heard[6] == 0x63 else ""))

    def hears(self, sent):
        until(lambda: bytes.fromhex(epsnet("01 7E" + sent)) in self.far.heard, sent)

    def test_the_examples_of_the_tecomat_manual(self):
        _, near, far = cable(self)
        daemon = self.start(self.plant(f"[AD1]\ninitial = 21.5\n[server teco]\nprotocol = epsnet\n"
                                       f"listen = serial://{near}\nallow_clock = yes\nallow_control = yes\n"))
        line = open_serial(self, far)
        for sent, answer in (("63 09 00 00", "E5"), ("6C 0A", data("00 00")), ("63 11 00 00 00 80", "E5"),
                             ("6C 0A", data("00 80")), ("63 09 00 81", "E5"),
                             ("6C 0B 03 00 00 0A", data("00 00 AC 41 00 00 00 00 00 00")),
                             ("6C 0F 03 02 00 02", data("FF")), ("63 08 62 0B 03 0A 2D 00 02", "E5")):
            exchange(self, line, epsnet("01 7E" + sent), answer)
        until(lambda: daemon.status()["time"].startswith("1998-11-03 10:4"), "the year 1998")
        daemon.expect("DENT_3BF", 2)
        exchange(self, line, epsnet("01 7E 6C 0B 02 09 00 04"), data("02 03 0B 62"))

    def test_a_pcio31s_s_last_channel_and_its_flash(self):
        process = data("80 00 80 00 00 00" + "00" * 14 + "07 01" + "00" * 62 + "FA 00")
        answers = {"6C 0B 01 00 00 20": data("0A 26 58 02" + "00" * 4 + "05" * 24), "6C 0B 02 00 00 56": process}
        plant = self.device("pcio-31s", answers, "save = yes\nanswer_delay = 20ms\nfilter_low = 9ms\n"
                            + points("d", i1="input 7", i2="raw 7", c1="counter 7", AD1="period 7"))
        found = promos_json("probe", plant)["devices"][0]["points"]
        self.assertEqual({item["point"]: item["raw"] for item in found}, {"i1": 1, "i2": 1, "c1": 263, "AD1": 250})
        self.start(plant)
        for sent in ("63 0C 01 00 00 01 14", "63 0C 01 08 00 08" + "09" * 8, "63 0C 01 04 00 04 73 61 76 65"):
            self.hears(sent)

    def test_a_tc600_s_outputs(self):
        answers = {"6C 0B 01 00 00 04": data("00" * 4), "6C 0B 00 00 00 01": data("00")}
        self.start(self.device("tc600", answers, "[gates]\nL1 = 1 -> o1\nL2 = 37 -> DA1\n"
                               + points("d", i1="X0.0", o1="Y0.2", o2="Y1.7", DA1="Y2\nscale = 0.01")))
        for sent in ("63 10 01 00 00 82", "63 10 01 01 00 07", "63 0C 01 02 00 02 74 0E"):
            self.hears(sent)

    def test_every_error_code_of_a_cd_zone(self):
        plant = self.device("cd-7251", {}, "input_zone = 0\nreceive = 1\nsend = 1\n" + points("d", i1="0:0.0"))
        for code, words in {"01": "wrong parameters", "03": "its CPU", "08": "too much data", "09": "no data",
                            "10": "first character", "11": "parity", "12": "length", "18": "checksum",
                            "20": "service", "30": "CRC", "50": "no answer"}.items():
            self.answers[epsnet("01 7E 6C 0B 03 00 00 05")] = data(f"22 {code} 01 00 01")
            done = promos("probe", plant, status=None)
            self.assertIn(words, done.stdout + done.stderr)
