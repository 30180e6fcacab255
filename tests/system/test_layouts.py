"""The RTm, RT and RT40 stations."""
from harness import Case

SBPS = "[device base]\ndriver = sbps-02\nlink = emulated\n"


def board(driver, address):
    return f"[device x]\ndriver = {driver}\nlink = emulated\naddress = {address}\n"


class Layouts(Case):
    def test_an_rtm_keeps_80h_and_81h_for_its_central_board(self):
        for text in (SBPS + board("pcnt-02", "81h"), board("pcnt-02", "80h") + SBPS,
                     "layout = rtm\n" + board("pbio-03", "80h")):
            self.assertIn("boards begin at 82h", self.errors(text))
        self.assertIn("only an RTm has an SBPS-02", self.errors("layout = rt40\n" + SBPS))

    def test_a_new_layout_moves_the_counters_of_a_running_station(self):
        daemon = self.start(self.plant(board("pcnt-02", "80h")))
        self.assertIn("device x", daemon.do("why", "c5").stdout)
        daemon.do("config", "set", "station", "layout", "rt40")
        daemon.expect("c1", 0)
        self.assertIn("device x", daemon.do("why", "c1").stdout)
        self.assertNotIn("device x", daemon.do("why", "c5").stdout)
