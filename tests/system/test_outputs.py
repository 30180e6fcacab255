"""Stops and reloads, judged by the coils of a module that misbehaves."""
import signal

from harness import Case, until
from module import BUSY, Module, exception, point

ON = "[gates]\nL1 = 1 -> o1\nL2 = 1 -> o2\n"


class Outputs(Case):
    def running(self, keys=""):
        self.module = Module(self)
        self.device = self.module.section(keys=keys)
        self.daemon = self.start(self.plant(self.device + point("o1", "coil 4") + point("o2", "coil 5") + ON))
        until(lambda: self.module.coils[4] and self.module.coils[5], "the relays")

    def reload(self, text):
        self.plant(text)
        self.daemon.do("config", "apply")

    def alarms(self):
        return {alarm["alarm"]: alarm["text"] for alarm in self.daemon.status()["alarms"]}

    def test_a_stop_outlasts_a_busy_module_whatever_its_period(self):
        self.running("period = 1h")
        before = len(self.module.requests)
        self.module.fault = lambda request: exception(request, BUSY) if len(self.module.requests) < before + 4 else None
        self.assertEqual(self.daemon.stop(), 0)
        self.assertEqual((self.module.coils[4], self.module.coils[5]), (0, 0))
        self.assertIn("stopped, outputs safe", self.daemon.log())

    def test_a_stop_names_what_it_could_not_reach(self):
        self.running()
        self.module.fall_silent()
        until(lambda: self.daemon.status()["devices"][0]["unconfirmed"] == ["o1", "o2"], "the lost outputs")
        self.assertIn("should have", self.daemon.do("why", "o1").stdout)
        self.assertEqual(self.daemon.stop(signal.SIGINT), 0)
        self.assertNotIn("outputs safe", self.daemon.log())
        self.assertIn("io has not confirmed as safe: o1, o2", self.daemon.log())

    def test_an_output_moved_while_its_module_is_silent_drops_when_that_answers(self):
        self.running()
        self.module.fall_silent()
        self.reload(self.device + point("o1", "coil 7") + point("o2", "coil 5") + ON)
        until(lambda: "o1 on io" in self.alarms().get("old-outputs", ""), "the alarm")
        self.module.recover()
        until(lambda: self.module.coils[7] and not self.alarms(), "the move")
        self.assertEqual((self.module.coils[4], self.module.dropped), (0, {4}))

    def test_so_do_those_of_a_removed_device_through_further_reloads(self):
        self.running()
        self.module.fall_silent()
        self.reload("[o1]\n")
        self.reload("[o2]\n")
        self.daemon.do("mode", "halt")
        until(lambda: "HALT, but outputs that were moved or removed" in self.daemon.log(), "the warning")
        self.assertNotIn("outputs safe", self.daemon.log())
        self.module.recover()
        until(lambda: "HALT, outputs safe" in self.daemon.log(), "the safe outputs")
        self.assertEqual((self.module.coils[4], self.module.coils[5]), (0, 0))

    def restart_with(self, text, number):
        self.daemon.stop(number)
        self.daemon = self.start(self.plant(text))

    def test_an_output_removed_after_a_crash_drops_at_the_next_start(self):
        self.running()
        self.restart_with(self.device + point("o2", "coil 5") + ON.replace("L1 = 1 -> o1\n", ""), signal.SIGKILL)
        until(lambda: not self.module.coils[4], "the old relay")
        until(lambda: self.module.coils[5], "the other relay")
        self.assertEqual(self.daemon.stop(), 0)
        self.assertFalse((self.state / "driven-outputs").exists())

    def test_its_neighbour_stays_on_while_that_start_waits_for_an_input(self):
        self.running()
        silent = Module(self)
        silent.fall_silent()
        self.restart_with(self.device + silent.section("far") + point("AD1", "holding 1", "far") +
                          point("o2", "coil 5") + ON.replace("L1 = 1 -> o1\n", ""), signal.SIGKILL)
        until(lambda: not self.module.coils[4] and self.module.coils[5], "the relays")
        self.assertEqual(self.module.dropped, {4})

    def left_on(self):
        self.running()
        self.module.fall_silent()
        self.reload("[o1]\n")
        until(lambda: "o1 on io, o2 on io" in self.alarms().get("old-outputs", ""), "the alarm")
        self.daemon.scans(2)

    def test_what_a_reload_left_on_is_retried_through_restarts(self):
        self.left_on()
        for text in ("[o1]\n", "[o2]\n"):
            self.restart_with(text, signal.SIGKILL)
            until(lambda: "o1 on io, o2 on io" in self.alarms().get("old-outputs", ""), "the alarm")
            self.daemon.scans(2)
        self.module.recover()
        until(lambda: not self.alarms(), "the module")
        self.assertEqual((self.module.coils[4], self.module.coils[5]), (0, 0))

    def test_acknowledging_lets_the_next_start_forget_them(self):
        self.left_on()
        self.daemon.do("ack", "old-outputs")
        until(lambda: not (self.state / "driven-outputs").exists(), "the file's removal")
        self.restart_with("[o1]\n", signal.SIGKILL)
        self.assertEqual(self.daemon.stop(), 0)
        self.assertIn("stopped, outputs safe", self.daemon.log())

    def test_a_damaged_list_of_them_is_logged_and_stops_nothing(self):
        self.running()
        self.daemon.stop()
        (self.state / "driven-outputs").write_text('[{"plant": "[o1')
        self.daemon = self.start(self.plant(self.device + point("o1", "coil 4") + point("o2", "coil 5") + ON))
        until(lambda: self.module.coils[4] and "driven-outputs is damaged" in self.daemon.log(), "relay and log")

    def test_an_output_that_is_put_back_is_not_dropped(self):
        self.running()
        self.module.fall_silent()
        self.reload(self.device + point("o1", "coil 4") + ON)
        self.reload(self.device + point("o1", "coil 4") + point("o2", "coil 5") + ON)
        until(lambda: self.daemon.status()["devices"][0]["state"] == "silent", "the silence")
        self.module.recover()
        until(lambda: not self.alarms(), "the module")
        self.daemon.scans(4)
        self.assertEqual(self.module.dropped, set())

    def test_a_link_that_is_only_spelled_anew_ends_with_the_live_value(self):
        self.running("refresh = 1h")
        self.module.fall_silent()
        respelled = self.device.replace("127.0.0.1", "localhost")
        self.reload(respelled + point("o1", "coil 4") + point("o2", "coil 5") + ON)
        until(lambda: "old-outputs" in self.alarms(), "the alarm")
        self.module.recover()
        until(lambda: not self.alarms() and self.module.dropped, "the old link to end")
        until(lambda: self.module.coils[4] and self.module.coils[5], "the relays")

    def test_a_hung_device_holds_up_neither_reloads_nor_halt_nor_other_links(self):
        self.running()
        hung = Module(self, lambda request: b"")
        others = self.device + point("o1", "coil 4") + point("o2", "coil 5") + ON
        self.reload(hung.section("new", "answer_time = 15s") + point("AD1", "input 0", "new") + others)
        until(lambda: hung.requests, "the first request")
        self.reload(hung.section("new", "answer_time = 15s") + point("AD1", "input 1", "new") + others)
        self.assertEqual(self.module.dropped, set())
        self.daemon.do("mode", "halt")
        until(lambda: self.module.dropped == {4, 5}, "HALT")
        self.assertEqual((len(hung.requests), self.module.connections), (1, 1))
        self.daemon.stop(signal.SIGKILL)
