"""The meters over pseudo-terminals: against frames written from the manuals, and against their emulations."""
import random
import re
import termios

from harness import SCHOOL, Case, promos, promos_json, sql, until
from test_promos_protocol import frame, server
from wires import Script, connect, exchange, free_port, serve


def telegram(records, head="08 01 72 78563412 2440 01 04 00 00 0000"):
    body = bytes.fromhex(head + records)
    return bytes([0x68, len(body), len(body), 0x68]) + body + bytes([sum(body) % 256, 0x16])


def request(protocol, link, more="", number=1, to="R1"):
    return f"[request{number}]\nprotocol = {protocol}\nlink = {link}\nto = {to}\n{more}\n"


class Meters(Case):
    def read(self, protocol, answer, more=""):
        self.script = Script(self, answer)
        return [item["value"] for item in promos_json("probe", self.plant(request(protocol, self.script.link, more)))["devices"][0]["points"]]

    def decode(self, *telegrams):
        return promos_json("decode", "mbus", self.write("t.hex", "\r\n".join(one.hex(" ") for one in telegrams)))

    def test_ascii_meters(self):
        self.assertEqual(self.read("03", {b"#0A0\r": b"\xff>0A1+099.0\r>0A0-012.5\r", b"#0A1\r": b">0A1+045.0\r"}.get, "address = 10\nvalues = temperature humidity"), [-12.5, 45])
        self.assertEqual(self.read("04", {b"#01TD8\r": b">01T+031.514\r>01T+021.514\r"}.get), [21.5])
        self.assertEqual(self.read("06", {b"\x04\x36\x00\xce": b"\x00\x0012\xff\x00123.4567\x00"}.get), [123.4567])
        self.assertEqual(self.read("09", {b"!": b"!12.5 1,5 7\r\n"}.get), [12.5, 1.5, 7])
        row = b"0391684 0012345 0007550 0005940 0001610 0000302 "
        self.assertEqual(self.read("0A", {b"\0": row + b"0000000 0008760 1234567\r"}.get), [3916.84, 123.45, 75.5, 59.4, 16.1, 302, 0, 8760, 1234567])
        self.assertEqual(self.read("0B", {b"\0": row + b"0000055 0000120 0 8760 1\r"}.get)[6:8], [5.5, 12])
        cut = iter([row[3:] + row[:32], row + row[:32]])
        self.assertEqual(self.read("0C", lambda heard: next(cut) if heard == b"/#1" else None)[:4], [3916.84, 123.45, 7550, 59.4])
        self.assertEqual(termios.tcgetattr(self.script.slave)[4], termios.B1200)

    def test_mbus_records(self):
        found = self.decode(telegram("4C06 11110000  8C1006 22220000  8C4006 33330000  1C2B 44440000  0E03 129078563412  0A5A 2501  0A5E 25F0"
                                     "3C2B 05000000  0B3B BDEBDD  2F 0DFD11 024142  1F"), telegram("04 93 74 39300000  02FB28 0300  04AB15 01000000"))
        self.assertEqual([found[key] for key in ("energy_wh", "volume_m3", "power_w", "flow_m3h", "flow_c", "return_c")], [123456789012, 0.12345, 300000, None, 12.5, -2.5])
        self.assertEqual([(one["storage"], one["tariff"], one["subunit"]) for one in found["records"][:3]], [(1, 0, 0), (0, 1, 0), (0, 0, 1)])
        self.assertEqual((found["id"], found["maker"], found["records"][9]["text"], found["records"][-1]["value"]), ("12345678", "PAD", "BA", None))
        fixed = self.decode(telegram("31650000 69000000", "08 01 73 93929190 10 00 05 69"))
        self.assertEqual((fixed["energy_wh"], fixed["volume_m3"]), (6531000, 0.069))

    def test_spoilt_telegrams_name_their_fault(self):
        good = telegram("0406 01000000").hex()
        for text, cause in ((good[:-4] + "0016", "checksum"), (good[:-6], "cut short"), ("68 3G", "line 1"), ("", "no M-Bus telegram"), (telegram("0406 01").hex(), "record 1")):
            self.assertIn(cause, promos("decode", "mbus", self.write("t.hex", text), status=1).stderr)

    def test_encrypted_telegrams_are_refused_by_name(self):
        noise = random.Random(1)
        for signature in ("2005", "0005", "F005", "2002", "2003", "2004", "2007", "2008", "2009", "200A", "000D", "200F", "20A5"):
            for head in ("72 78563412 2440 01 04 00 00", "7A 00 00"):
                text = telegram(noise.randbytes(32).hex(), f"08 01 {head} {signature}").hex()
                self.assertIn("encrypted", promos("decode", "mbus", "-", stdin=text, status=1).stderr)
        secret = telegram("0406 0A000000 0F" + "A7" * 9, "08 01 72 78563412 2440 01 04 00 00 1005")
        script = Script(self, lambda heard: secret if heard[1] == 0x7B else b"\xe5" if heard[2] == 1 else None)
        plant = self.plant(request("mbus", script.link, "period = 1s"))
        self.assertIn("encrypted (mode 5, AES)", promos("probe", plant, status=1).stderr)
        self.assertEqual(promos_json("probe", "--scan", script.link, "--last", 1)["meters"][0]["secondary"], "12345678")
        self.assertIn("medium 4; encrypted", promos("probe", "--scan", script.link, "--last", 1).stdout)
        daemon = self.start(plant)
        daemon.expect("F18", 1)
        self.assertIsNone(daemon.get("R1"))
        self.assertIn("encrypted", str(daemon.status()["alarms"]))

    def test_junk_in_the_signature_and_a_gateways_plain_text_are_read(self):
        records = "0406 0A000000 0413 07000000 0A5A 5507"
        for signature, data in (("27B6", records), ("FFFF", records), ("0005", records), ("A5A5", records), ("0102", records), ("2005", "2F2F" + records + "2F" * 14)):
            self.assertEqual(self.decode(telegram(data, "08 01 72 78563412 2440 01 04 00 00" + signature))["energy_wh"], 10000)

    def test_high_byte_first(self):
        mode_2 = telegram("0406 00012345  0C13 12345678  052B 449A5000  025A FF83  0B3B F00123  046D 1A2F0C1E  0DFD11 024142", "08 01 76 12345678 4024 01 04 00 00 0000")
        found = self.decode(mode_2)
        self.assertEqual([found[key] for key in ("id", "maker", "energy_wh", "volume_m3", "power_w", "flow_c", "flow_m3h", "detected")],
                         ["12345678", "PAD", 74565000, 12345.678, 1234.5, -12.5, -0.123, "high byte first"])
        self.assertEqual([one["text"] for one in found["records"][5:]], ["2009-10-15 12:30", "AB"])
        fixed = self.decode(telegram("00006531 00000069", "08 01 77 90919293 10 00 05 69"))
        self.assertEqual((fixed["id"], fixed["energy_wh"], fixed["volume_m3"]), ("90919293", 6531000, 0.069))
        answers = {"680b0b6853fd5612345678ffffffffb616": b"\xe5", "107bfd7816": mode_2}
        self.assertEqual(self.read("mbus", lambda heard: answers.get(heard.hex()), "secondary = 12345678\nvalues = energy\nanswer_time = 300ms\nretries = 0"), [74565])

    def test_a_permanent_error_is_an_alarm_and_a_temporary_one_is_only_shown(self):
        status = ["08"]
        script = Script(self, lambda heard: telegram("0406 0A000000", f"08 01 72 78563412 2440 01 04 00 {status[0]} 0000") if heard[1] == 0x7B else b"\xe5")
        daemon = self.start(self.plant(request("mbus", script.link, "period = 1s\nvalues = energy")))
        daemon.expect("SYS_FAULTS", 1)
        self.assertIn("permanent error", str(daemon.status()["alarms"]))
        self.assertEqual(daemon.get("R1"), 10)
        status[0] = "14"
        until(lambda: daemon.status()["devices"][0]["detected"] == "temporary error, power low")
        daemon.expect("SYS_FAULTS", 0)

    def test_mbus_through_an_echoing_converter_by_secondary_address(self):
        answers = {"680b0b6853fd5278563412ffffffffb216": b"\xe5", "107bfd7816": telegram("0406 0A000000 1F"), "105bfd5816": telegram("C41013 07000000")}
        self.assertEqual(self.read("mbus", lambda heard: [heard, b"\x00\x68", answers[heard.hex()]], "secondary = 12345678\nvalues = energy | volume storage 1 tariff 1"), [10, 0.007])

    def test_an_mt200s_date_and_time(self):
        for date, time, wanted in [(b"16.12.98", b"09:15:19", [19981216, 91519]), (b"2026-01-05", b"23:59", [20260105, 235900]),
                                   (b" 5. 1. 26", b"9.15.00", [20260105, 91500]), (b"161298", b"9.15", [161298, 9.15])]:
            answers = {bytes.fromhex("04 42 00 BA"): b"\0" + date + b"\0", bytes.fromhex("04 43 00 B9"): b"\0" + time + b"\0"}
            self.assertEqual(self.read("mt200", answers.get, "values = date time"), wanted)
        for value, text in [("date", b"16.13.98"), ("time", b"24:00:00"), ("volume", b"09:15:19")]:
            script = Script(self, lambda heard, text=text: b"\0" + text + b"\0")
            promos("probe", self.plant(request("mt200", script.link, f"values = {value}\nretries = 0\nanswer_time = 100ms")), status=1)

    def test_a_failed_read_leaves_a_gap_and_totals_keep_their_digits(self):
        answers = {"1040014116": b"\xe5", "107b017c16": telegram("0C0F 84163900  0E13 129078563412  0A2D 0000  0A3B 0000  0A5A 5507  0A5E 9405")}
        script = Script(self, lambda heard: answers.get(heard.hex()))
        daemon = self.start(self.plant(request("05", script.link, "period = 1s\nanswer_time = 200ms\nretries = 0") + "[bank1]\nperiod = 1s\n" + server(f"tcp://127.0.0.1:{(port := free_port())}")))
        daemon.expect("R2", 123456789.012)
        exchange(self, connect(self, port).fileno(), frame(1, "59 02 01 02 51 4E 40 C9 FE 04"), frame(2, "79 01 02 01 51 4E 40 C9 FE 04 04 FA 05 00"))
        daemon.scans(4)
        answers.clear()
        daemon.expect("F18", 1)
        daemon.scans(4)
        daemon.stop()
        self.assertEqual(set(sql(self.state, "SELECT value FROM history WHERE point = 'R2'")), {(123456789.012,), (None,)})

    def test_a_changed_request_forgets_what_it_read_and_why_tells_how_it_stands(self):
        script = Script(self, lambda heard: telegram("0406 0A000000 0A5A 5507") if heard[1] == 0x7B else b"\xe5")
        daemon = self.start(self.plant(request("mbus", script.link, "values = energy | flow_temperature")))
        daemon.do("set", "F17", 1)
        daemon.expect("R1", 10)
        self.plant(request("mbus", script.link, "values = flow_temperature | pressure"))
        daemon.process.send_signal(1)
        daemon.expect("R1", None)
        self.assertIn("has not been read yet", daemon.do("why", "R1").stdout)
        daemon.do("set", "F17", 1)
        daemon.expect("R1", 75.5)
        self.assertIn('no sound "pressure"', daemon.do("why", "R2").stdout)
        self.assertIn("result of [request1]", daemon.do("why", "F18").stdout)

    def test_the_emulations_share_a_line(self):
        link, kinds = f"serial://{self.folder}/bus", ["hw3dp", "mt200", "tonava", "multical-2", "multical-3", "svm-840", "cf50"]
        for group in (kinds, ["hd3dp", "multical-2x"]):
            text = "".join(request(kind, link, f"address = {i + 1}", i + 1, f"R{20 * i + 1}") + f"[R{20 * i + 1 + 10 * (kind == 'svm-840')}]\ninitial = {i + 10.5}\n" for i, kind in enumerate(group))
            model = serve(self, plant := self.plant(text))
            for i, device in enumerate(promos_json("probe", plant)["devices"]):
                self.assertAlmostEqual(device["points"][10 * (group[i] == "svm-840")]["value"], i + 10.5, 4, group[i])
            model.stop()
            (self.folder / "promos.log").unlink()

    def test_scanning(self):
        link = f"serial://{self.folder}/bus?baud=38400"
        serve(self, self.plant(request("mbus", link, "address = 3\nsecondary = 12345678") + request("mbus", link, "address = 7\nsecondary = 17000001", 2, "R20")))
        for words in (["--last", 9], ["--secondary"]):
            self.assertEqual([(one["address"], one["secondary"]) for one in promos_json("probe", "--scan", link, *words)["meters"]], [(3, "12345678"), (7, "17000001")])

    def test_the_report_has_the_heat_that_the_model_used(self):
        heat = promos_json("simulate", SCHOOL, "--from", "2026-01-15", "--days", 2, "--state", self.state)
        promos("report", "--state", self.state, "--output", self.folder / "report.html")
        page = (self.folder / "report.html").read_text()
        self.assertAlmostEqual(float(re.search(r"(\d+) kWh \(", page).group(1)) / heat["heat_kwh"], 1, delta=0.01)
        self.assertIn("kWh for each degree-day", page)
        for zone in heat["loops"][:2]:
            self.assertAlmostEqual(float(re.search(rf"room error of {zone['loop']}: (\S+) K", page).group(1)), zone["room_error"], delta=0.1)

    def test_mistakes_name_their_place(self):
        errors = self.errors(request("cf50", "emulated", to="AD62") + request("mbus", "emulated", "values = enrgy", 2) + request("modbus", "emulated", "", 3) + request("03", "emulated", "", 4, "o1"))
        for wanted in ('plant.ini:7: ', 'ends before "flow"', "energy", "needs a [device] section", "not o1"):
            self.assertIn(wanted, errors)
