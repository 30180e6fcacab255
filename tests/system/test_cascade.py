"""The cascade's default tuning, on the model."""
from harness import Case, promos_json, sql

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


def week_with_a_fault(plant, *words):
    """The flow's time within 3 K, the header's mean excess, starts a day, and the least share of the hours."""
    state = f"{plant}.state"
    result = promos_json("simulate", plant, "--days", 7, "--break", "boiler2 after 3d for 2d", "--state", state, *words)
    wanted, flow, header = (dict(sql(state, "SELECT time, value FROM history WHERE point = ?", point))
                            for point in ("TVP1", "AD2", "AD5"))
    hours = [source["hours"] for source in result["sources"]]
    return (sum(abs(flow[time] - wanted[time]) <= 3 for time in wanted) / len(wanted),
            sum(header[time] - wanted[time] for time in wanted) / len(wanted),
            result["starts"] / 7, min(hours) / sum(hours))


class Cascade(Case):
    def test_three_boilers_hold_the_flow_through_two_days_of_a_fault(self):
        held, excess, starts, share = week_with_a_fault(self.plant(PLANT))
        self.assertGreaterEqual(held, 0.95)
        self.assertLessEqual(excess, 8)
        self.assertLessEqual(starts, 8)
        self.assertGreaterEqual(share, 0.2)
