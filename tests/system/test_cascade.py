"""The cascade's default tuning, on the model."""
import sqlite3

from harness import Case, promos_json

PLANT = """[ut1]
outdoor = AD1
flow = AD2
valve = DA4
pump = o4
setback = U1
source = cascade1
[U1]
periods = mon-sun 22:00-05:00
value = 4
[cascade1]
sources = boiler1 boiler2 boiler3
sensor = AD5
max = 88
[model cascade1]
volume = 1500
[model ut1]
heat_loss = 240000
""" + "".join(f"[boiler{n}]\nenable = o{n}\nmodulation = DA{n}\nfault = i{n}\npower = 100\n" for n in (1, 2, 3))


class Cascade(Case):
    def test_three_boilers_hold_the_flow_through_two_days_of_a_fault(self):
        plant = self.plant(PLANT)
        state = f"{plant}.state"
        sources = promos_json("simulate", plant, "--days", 7, "--break", "boiler2 after 3d for 2d",
                              "--state", state)["sources"]
        store = sqlite3.connect(f"{state}/promos.db")
        self.addCleanup(store.close)
        wanted, flow, header = (dict(store.execute("SELECT time, value FROM history WHERE point = ?", [point]))
                                for point in ("TVP1", "AD2", "AD5"))
        self.assertGreaterEqual(sum(abs(flow[time] - wanted[time]) <= 3 for time in wanted) / len(wanted), 0.95)
        self.assertLessEqual(sum(header[time] - wanted[time] for time in wanted) / len(wanted), 8)
        self.assertLessEqual(sum(source["starts"] for source in sources), 8 * 7)
        hours = [source["hours"] for source in sources]
        self.assertGreaterEqual(min(hours), sum(hours) / 5)
