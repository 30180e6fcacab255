"""The PROMOS protocol. Frames are the manual's, or built here by its rules."""
import functools
import operator

from harness import Case, promos_json, until
from wires import Script, cable, connect, exchange, free_port, open_serial

SET = "E1 5C 01 08 59 02 01 02 62 01 03 31", "E1 5C 02 08 79 01 02 01 62 01 03 11"
READ = "E1 5C 01 0B 59 02 01 02 51 4E 40 1A D6 03 C2", "E1 5C 02 0E 79 01 02 01 51 4E 40 1A D6 03 3F F8 01 21"
READING = "[request1]\nprotocol = 01\nlink = {}\naddress = 1\nsender = 2\nread = AD1\nto = AD5\n"


def frame(receiver, rest):
    body = bytes([receiver, len(bytes.fromhex(rest)) + 1]) + bytes.fromhex(rest)
    return (b"\xe1\x5c" + body + bytes([functools.reduce(operator.xor, body)])).hex()


def server(listen, address=1, name="net"):
    return f"[server {name}]\nprotocol = promos\nlisten = {listen}\naddress = {address}\nwritable = P1 P2 TUP9 REGTUV\n"


class Promos(Case):
    def test_the_slave_gives_the_manuals_frames_and_is_silent_on_the_rest(self):
        daemon = self.start(self.plant("[AD1]\ninitial = 0.96877\n[c1]\ninitial = 258\n[gates]\nL1 = 1 / R1 -> AD2\n" + server(f"tcp://127.0.0.1:{(port := free_port())}")))
        line = connect(self, port).fileno()
        exchange(self, line, *SET)
        exchange(self, line, "00 E1 " + SET[0][:-2] + "30" + READ[0][:17] + READ[0], READ[1])
        exchange(self, line, frame(1, "59 02 01 02 51 6E 40 80 93 03 44 AC 00"), frame(2, "79 01 02 01 51 6E 40 80 93 03"))
        exchange(self, line, frame(1, "59 02 01 02 51 4E 40 01 09 03"), frame(2, "79 01 02 01 51 4E 40 01 09 03 44 AC 00"))
        exchange(self, line, frame(1, "59 02 01 02 51 4E 40 6C F2 02"), frame(2, "79 01 02 01 51 4E 40 6C F2 02 02 01"))
        for unanswered in ("51 4E 40 00 80 01", "51 4E 40 1D D6 03", "51 4E 41 1A D6 03", "62 01 04", "51 6E 40 1A D6 03 44 AC 00", "51 6E 40 6C F2 01 45"):
            exchange(self, line, frame(1, "59 02 01 02" + unanswered) + READ[0], READ[1])
        self.assertEqual([daemon.get(name) for name in ("P1", "P2", "P3", "TUP9")], [1, 1, 0, 21.5])

    def test_the_master_sends_the_manuals_frames_and_sets_its_flags(self):
        answers = {bytes.fromhex(request): bytes.fromhex(answer) for request, answer in (SET, READ)}
        script = Script(self, answers.get)
        sending = f"link = {script.link}\nsender = 2\nwrite = P1\nfrom = i97 i97\n"
        daemon = self.start(self.plant(READING.format(script.link) + f"answer_time = 300ms\nretries = 1\n[request2]\nprotocol = promos\n{sending}"
                                       f"[request3]\nprotocol = 02\n{sending}[i97]\ninitial = 1\n"))

        def request(number):
            script.heard.clear()
            daemon.do("set", f"F{15 + 2 * number}", 1)
            daemon.expect(f"F{15 + 2 * number}", 0)
            return [heard.hex(" ").upper() for heard in script.heard], daemon.get(f"F{16 + 2 * number}")
        self.assertIsNone(daemon.get("AD5"))
        self.assertEqual((request(1), request(2)), (([READ[0]], 0), ([SET[0]], 0)))
        daemon.expect("AD5", 0.96877, 1e-5)
        answers.clear()
        self.assertEqual((request(1), request(3)), (([READ[0]] * 2, 1), ([SET[0]], 0)))
        self.assertIsNone(daemon.get("AD5"))

    def test_the_master_reads_words_bytes_and_the_meters_buffer(self):
        meter = "04 FA 05 00 39 30 00 00 9C FF FF FF 00 00 00 00 7E 1D 06 FF"
        for keys, head, answer, values in [
                ("read = c2\ncount = 2", "6E F2 04", "02 01 FF FF", [258, 65535]), ("read = REGTUV", "01 D0 01", "01", [1]),
                ("read = 8000h\nformat = byte\ncount = 2", "00 80 02", "FE 07", [254, 7]), ("read = 8000h", "00 80 03", "44 AC 00", [21.5]),
                ("read = BAFALLM", "C9 FE 15", meter + "00", [3916.84, 123.45, -1, 0, 75.5, -2.5, 0]),
                ("read = BAFALLM", "C9 FE 15", meter + "01", [None] * 6 + [1])]:
            script = Script(self, {bytes.fromhex(frame(1, "59 02 01 02 51 4E 40" + head)): bytes.fromhex(frame(2, "79 01 02 01 51 4E 40" + head + answer))}.get)
            found = promos_json("probe", self.plant(READING.format(script.link).replace("read = AD1", keys)))
            self.assertEqual([item["value"] for item in found["devices"][0]["points"]], values, keys)
        self.assertIn("from c47 on there are only 2, not 3", self.errors(READING.format("emulated").replace("AD1", "c47\ncount = 3")))

    def test_the_master_writes_words_and_bytes_but_nothing_that_they_cannot_hold(self):
        script = Script(self, lambda heard: bytes.fromhex(frame(2, "79 01 02 01" + heard[8:14].hex())))
        cases = [("REGTUV\nfrom = R1", "01 D0 01 01"), ("c1\nfrom = R1 R2", "6C F2 04 02 01 00 00"), ("TUP9\nformat = word\nfrom = R1", "80 93 02 02 01"),
                 ("9380h\nformat = byte\nfrom = R1", None)]
        requests = "".join(f"[request{i + 1}]\nprotocol = 01\nlink = {script.link}\nsender = 2\nwrite = {keys}\n"
                           for i, (keys, _) in enumerate(cases))
        daemon = self.start(self.plant("[R1]\ninitial = 258\n" + requests))
        for i, (_, sent) in enumerate(cases):
            script.heard.clear()
            daemon.do("set", f"F{17 + 2 * i}", 1)
            daemon.expect(f"F{17 + 2 * i}", 0)
            self.assertEqual(([heard.hex() for heard in script.heard], daemon.get(f"F{18 + 2 * i}")),
                             ([frame(1, "59 02 01 02 51 6E 40" + sent)], 0) if sent else ([], 1))

    def test_one_controller_reads_anothers_counter_and_switches_its_hot_water(self):
        link = f"tcp://127.0.0.1:{free_port()}"
        far = self.start(self.plant("[c1]\ninitial = 4711\n" + server(link), "far.ini"), state=self.folder / "far")
        near = self.start(self.plant(READING.format(link).replace("AD1", "c1") + "period = 1s\n"
                                     f"[request2]\nprotocol = promos\nlink = {link}\nsender = 2\nperiod = 1s\nwrite = REGTUV\nfrom = i97\n"))
        near.expect("AD5", 4711)
        far.expect("REGTUV", 0)

    def test_two_controllers_exchange_a_temperature_and_a_command_through_a_third(self):
        _, near, far = cable(self)
        link = f"tcp://127.0.0.1:{free_port()}"
        boiler = self.start(self.plant("[AD1]\ninitial = -12.5\n" + server(f"serial://{far}?turn=20ms"), "far.ini"), state=self.folder / "far")
        self.start(self.plant(server(link, 5) + server(f"serial://{near}", 5, "radio"), "relay.ini"), state=self.folder / "relay")
        school = self.start(self.plant(READING.format(link) + "via = 5\nperiod = 1s\n"
                                       f"[request2]\nprotocol = promos\nlink = {link}\nsender = 2\nvia = 5\nperiod = 1s\nwrite = P1\nfrom = L1\n[gates]\nL1 = AD5 < 0\n"))
        school.expect("AD5", -12.5)
        boiler.expect("P1", 1)
        boiler.do("set", "AD1", 3.3)
        school.expect("AD5", 3.3)
        boiler.expect("P1", 0)

    def test_a_relay_on_one_line_rewrites_the_first_two_addresses(self):
        _, near, far = cable(self)
        self.start(self.plant(server(f"serial://{near}", 5)))
        line = open_serial(self, far)
        exchange(self, line, frame(5, "59 02 01 02 62 01 03"), frame(1, "59 05 01 02 62 01 03"))
        exchange(self, line, frame(5, "79 01 02 01 62 01 03"), frame(2, "79 05 02 01 62 01 03"))

    def test_dialling(self):
        answers = {b"AT\r": b"AT\r\r\nOK\r\n", b"ATDT0321555\r": b"\r\nCONNECT 9600\r\n", bytes.fromhex(READ[0]): bytes.fromhex(READ[1]),
                   b"+++": b"\r\nOK\r\n", b"ATH0\r": b"\r\nOK\r\n"}
        modem = Script(self, answers.get)
        plant = self.plant(READING.format(modem.link) + "dial = T0321555\n")
        self.assertAlmostEqual(promos_json("probe", plant)["devices"][0]["points"][0]["value"], 0.96877, 4)
        until(lambda: modem.heard == list(answers))
        answers[b"ATDT0321555\r"] = b"\r\nBUSY\r\n"
        self.assertEqual(promos_json("probe", plant, status=1)["devices"][0]["error"], "dialling T0321555: BUSY")
