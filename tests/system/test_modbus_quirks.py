"""The Modbus driver against adapters and modules as they are found in the field, judged by what the module holds."""
import struct

from harness import Case, promos, promos_json, until
from module import BUSY, Module, exception, point
from wires import Script

QUICK = "answer_time = 150ms\n"
ON = "[gates]\nL1 = 1 -> o1\n"
ACKNOWLEDGE = 5


def lacking(*functions, code=1):
    return lambda request: (exception(request, code) if code else b"") if request[0] in functions else None


def ignoring(address, *functions):
    def fault(request):
        function, first, count = struct.unpack(">BHH", request[:5])
        end = first + (1 if function in (5, 6) else count)
        return b"" if function in functions and first <= address < end else None
    return fault


class Quirks(Case):
    def setUp(self):
        super().setUp()
        self.module = Module(self)

    def run_plant(self, text, keys=""):
        self.daemon = self.start(self.plant(self.module.section(keys=QUICK + keys) + text))

    def go_serial(self):
        self.module.link = Script(self, self.module.answer_rtu).link

    def device(self):
        return self.daemon.status()["devices"][0]

    def polls(self, count, outcome="answers"):
        first = self.device()[outcome]
        until(lambda: self.device()[outcome] >= first + count, "more polls")

    def probe(self, text, **options):
        return promos_json("probe", self.plant(self.module.section(keys=QUICK) + text), **options)["devices"][0]


class Lines(Quirks):
    def test_echo_and_noise_are_passed_over_and_the_port_is_exclusive(self):
        self.go_serial()
        self.module.echo, self.module.before, self.module.after = True, b"\0\1", b"\xff"
        self.module.registers[0] = 215
        text = point("AD1", "holding 0") + point("o1", "coil 3") + ON
        self.run_plant(text)
        self.daemon.expect("AD1", 215)
        until(lambda: self.module.coils[3], "the relay")
        self.assertIn("Detected on io: the adapter echoes", self.daemon.do("status").stdout)
        self.assertIn("in use", self.probe(text, status=1)["error"])
        self.daemon.stop()
        self.assertIn("stopped, outputs safe", self.daemon.log())
        self.assertEqual(self.probe(text)["detected"], "the adapter echoes")

    def never_confirmed(self, keys=""):
        self.module.echo = True
        self.module.fall_silent()
        self.run_plant(point("o1", "coil 3") + ON, keys + "timeout = 1s")
        until(lambda: sum(request[0] == 5 for request in self.module.requests) > 1, "a repeated write")
        self.assertEqual((self.device()["answers"], self.device()["unconfirmed"]), (0, ["o1"]))
        self.module.recover()
        until(lambda: self.module.coils[3] and not self.device()["unconfirmed"], "the relay")

    def test_an_echo_confirms_no_write(self):
        self.go_serial()
        self.never_confirmed()

    def test_nor_through_a_gateway(self):
        self.module.rtu = True
        self.never_confirmed("rtu = yes\n")

    def test_nor_to_a_bridge_that_ignores_function_6(self):
        self.go_serial()
        self.module.echo = True
        self.module.fault = lacking(6, code=None)
        board = f"[device io]\ndriver = pbio-03\naddress = 82h\nlink = {self.module.link}\n{QUICK}"
        self.daemon = self.start(self.plant(board + "[gates]\nL1 = 1 -> o17\n"))
        until(lambda: self.module.registers[0x82] == 1, "the relay, by function 16")

    def test_a_module_that_answers_only_writes_works_without_an_echo(self):
        self.go_serial()
        self.module.fault = lacking(1, 3, code=None)
        self.run_plant(point("o1", "coil 3") + ON, "refresh = off")
        until(lambda: self.device()["answers"] > 3, "confirmations")
        self.assertEqual((self.module.coils[3], self.device()["unconfirmed"]), (1, []))

    def test_a_module_that_is_deaf_at_first_and_hangs_up_after_each_answer(self):
        self.module.deaf_seconds, self.module.hangs_up = 0.25, True
        self.module.registers.update({0: 11, 9: 22})
        self.run_plant(point("AD1", "holding 0") + point("AD2", "holding 9"), "period = 1h")
        self.daemon.expect("AD2", 22)
        self.assertRegex(self.device()["detected"], "closes after each answer; deaf")

    def test_long_reads_are_shortened(self):
        self.go_serial()
        self.module.fault = lambda request: b"" if request[4] > 8 else None
        self.module.registers.update({n: 100 + n for n in range(30)})
        found = self.probe("".join(point(f"AD{n + 1}", f"holding {n}") for n in range(30)))
        self.assertEqual([item["value"] for item in found["points"]], list(range(100, 130)))
        self.assertIn("holding is read by 7", found["detected"])

    def test_an_outage_teaches_nothing(self):
        self.module.fall_silent()
        self.run_plant(point("AD1", "holding 0") + point("AD2", "holding 1")
                       + point("DA1", "holding 4", keys="format = float32"))
        self.polls(1, "errors")
        self.module.recover()
        self.polls(2)
        self.assertNotRegex(self.device()["detected"], "lacks|long")
        self.assertIn(self.module.requests[-1][:5], (b"\3\0\0\0\2", b"\x10\0\4\0\2"))


class Functions(Quirks):
    def all_arrive(self, fault, detected):
        self.module.fault = fault
        self.run_plant(point("o1", "coil 0") + point("o2", "coil 1") + point("o3", "coil 5") + point("DA1", "holding 0")
                       + point("DA2", "holding 4", keys="format = float32") + ON
                       + "L2 = 1 -> o2\nL3 = 1 -> o3\nL4 = 40 -> DA1\nL5 = 21.3 -> DA2\n")
        held = lambda: [*map(self.module.coils.get, (0, 1, 5)), *map(self.module.registers.get, (0, 4, 5))]  # noqa
        until(lambda: held() == [1, 1, 1, 40, 0x41AA, 0x6666], "the outputs")
        until(lambda: self.device()["detected"] == detected, "the note")

    def test_without_5_and_16(self):
        self.all_arrive(lacking(5, 16), "lacks function 5, so gets 15; lacks function 16, so gets 6")

    def test_ignoring_15_and_6(self):
        self.all_arrive(lacking(6, 15, code=None), "lacks function 15, so gets 5; lacks function 6, so gets 16")

    def test_a_refused_address_spoils_only_its_own_output(self):
        def fault(request):
            function, first, count = struct.unpack(">BHH", request[:5])
            return exception(request, 2) if first <= 1 < first + (count if function == 15 else 1) else None
        self.module.fault = fault
        self.run_plant("".join(point(f"o{n + 1}", f"coil {n}") for n in range(3)) + ON + "L3 = 1 -> o3", "timeout = 1s")
        until(lambda: self.device()["unconfirmed"] == ["o2"], "the lost output")
        self.assertEqual((self.module.coils[0], self.module.coils[2], self.device()["detected"]), (1, 1, ""))
        self.assertIn("coil 1 is refused", self.device()["last_error"])

    def test_busy_is_retried_and_spoils_points_only_when_it_lasts(self):
        self.module.fault = lambda request: [None, exception(request, BUSY), exception(request, ACKNOWLEDGE)][
            len(self.module.requests) % 3]
        self.run_plant(point("AD1", "holding 0") + point("AD2", "holding 1") + point("o1", "coil 3") + ON,
                       "timeout = 1s")
        until(lambda: self.module.coils[3], "the relay")
        self.assertEqual([self.daemon.get("AD1"), *map(self.device().get, ("last_error", "detected"))], [0, "", ""])
        self.module.fault = lacking(3, code=BUSY)
        self.daemon.expect("AD1", None)
        self.assertEqual({request for request in self.module.requests if request[0] == 3}, {b"\3\0\0\0\2"})


class IgnoredAddresses(Quirks):
    def spoils_only_its_own_input(self, address):
        self.module.registers.update({n: 10 + n for n in range(4)})
        self.module.fault = ignoring(address, 3)
        self.run_plant("".join(point(f"AD{n + 1}", f"holding {n}") for n in range(4)), "timeout = 1s")
        until(lambda: f"holding {address} gets no answer" in self.device()["last_error"], "its name")
        for n in range(4):
            self.daemon.expect(f"AD{n + 1}", None if n == address else 10 + n)

    def test_the_first_of_a_block(self):
        self.spoils_only_its_own_input(0)

    def test_one_within_a_block_on_a_serial_line(self):
        self.go_serial()
        self.spoils_only_its_own_input(2)

    def test_the_outputs_after_it_are_written(self):
        self.module.fault = ignoring(0, 1, 5, 15)
        self.run_plant("".join(point(f"o{n + 1}", f"coil {n}") for n in range(3)) + ON + "L3 = 1 -> o3", "timeout = 1s")
        until(lambda: self.module.coils[2] and self.device()["unconfirmed"] == ["o1"], "the other relay")
        until(lambda: "coil 0 gets no answer" in self.device()["last_error"], "its name")
        self.module.coils[0] = 1
        self.module.recover()
        self.daemon.stop()
        self.assertEqual(self.module.coils[0], 0)

    def test_a_bit_is_written_where_only_reads_of_its_register_are_ignored(self):
        self.module.fault = ignoring(3, 3)
        self.run_plant(point("o1", "holding 3.1") + ON, "timeout = 1s")
        until(lambda: self.module.registers[3] == 2, "the bit")
        until(lambda: "other bits are written as 0" in self.device()["detected"], "the note")

    def test_but_not_to_a_module_that_is_silent_altogether(self):
        self.module.registers[3] = 0x0104
        self.module.fall_silent()
        self.run_plant(point("o1", "holding 3.1") + ON, "timeout = 1s")
        self.polls(3, "errors")
        self.module.recover()
        until(lambda: self.module.registers[3] == 0x0106, "the bit among the others")


class Registers(Quirks):
    def test_a_rounded_value_is_written_again_once_it_is_lost(self):
        def round_down(request):
            if request[0] == 6:
                self.module.registers[0] = request[4] // 5 * 5
                return request
        self.module.fault = round_down
        self.run_plant(point("DA1", "holding 0") + "[gates]\nL1 = 47 -> DA1\n", "refresh = off")
        until(lambda: self.module.registers[0] == 45, "the value")
        self.polls(2)
        self.module.registers[0] = 0
        until(lambda: self.module.registers[0] == 45, "the value again")

    def test_other_bits_stay_as_the_module_has_them(self):
        self.module.registers[3] = 0x0104
        self.run_plant(point("o1", "holding 3.1") + point("o2", "holding 3.2") + point("i1", "holding 3.15")
                       + "[gates]\nL1 = not i1 -> o1\n")
        until(lambda: self.module.registers[3] == 0x0102, "our bits")
        self.module.registers[3] = 0x8012
        until(lambda: self.module.registers[3] == 0x8010, "our bit to drop")

    def test_an_unchanged_raw_value_is_written_again_only_once_it_is_lost(self):
        text = (point("DA1", "holding 0") + point("DA2", "holding 1")
                + "[gates]\nL1 = 45 + R1 / 100 -> DA1\nL2 = R1 -> DA2\n")
        self.run_plant(text, "refresh = off")
        self.daemon.do("set", "R1", 7)
        until(lambda: self.module.registers[1] == 7, "the neighbour")
        self.module.fall_silent()
        self.polls(1, "errors")
        self.module.recover()
        self.plant(self.module.section(keys=QUICK + "refresh = 1d") + point("AD1", "input 9") + text)
        self.daemon.do("config", "apply")
        self.daemon.expect("AD1", 0)
        self.polls(3)
        self.assertEqual((self.module.writes(0), self.device()["unconfirmed"]), (1, []))
        self.module.registers.clear()
        until(lambda: (self.module.registers[0], self.module.registers[1]) == (45, 7), "the restarted module")

    def test_a_value_that_the_module_limits_is_not_written_for_ever(self):
        self.module.fault = lambda request: b"\3\2\0\x50" if request[0] == 3 else None
        self.run_plant(point("DA1", "holding 0") + "[gates]\nL1 = 90 -> DA1\n", "refresh = off")
        until(lambda: self.module.writes(0) and self.module.requests[-2:] == [b"\3\0\0\0\1"] * 2, "two read-backs")
        self.polls(2)
        self.assertEqual(self.module.writes(0), 1)

    def test_outputs_carry_any_number_within_their_own_range(self):
        self.module.registers.update({20: 0xFFFF, 21: 0xFFFF, 22: 0xFFED, 23: 0x2979})
        self.run_plant(point("DA1", "holding 0", keys="scale = 0.1\nmin = -20\nmax = 120\nsafe = -1")
                       + point("DA2", "holding 1", keys="min = 30\nmax = 500\ninvert = yes")
                       + point("DA3", "holding 2", keys="min = 20\nmax = 60\ninvert = yes")
                       + point("DA4", "holding 3") + point("DA5", "holding 4", keys="format = uint64\nmax = 1e12")
                       + point("AD1", "holding 20", keys="format = int64")
                       + "[gates]\nL1 = -7.5 -> DA1\nL2 = 130 -> DA2\nL3 = 90 -> DA3\nL4 = 130 -> DA4\n"
                       + "L5 = 4294967298 -> DA5\n")
        held = lambda: [self.module.registers[n] for n in range(8)]  # noqa
        until(lambda: held() == [0xFFB5, 400, 40, 100, 0, 1, 0, 2], "the values")
        self.daemon.expect("AD1", -1234567)
        self.daemon.stop()
        self.assertEqual(held(), [0xFFF6, 500, 100, 0, 0, 0, 0, 0])

    def test_ranges_that_cannot_work_are_named(self):
        self.assertIn("drives it from 0 to 100", self.errors("[DA1]\nmin = 30\nmax = 120\n[tuv1]\nsensor = AD1\n"
                                                             "valve = DA1\n"))
        plant = self.plant(self.module.section() + point("DA1", "holding 0", keys="format = uint16\nmin = -20"))
        done = promos("check", plant)
        self.assertIn("uint16 cannot hold", done.stdout + done.stderr)
