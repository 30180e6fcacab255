import datetime
import math
import re

from harness import Case, promos

PLANT = ("{}[R1]\nunit = MWh\n[R2]\nunit = GJ\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nroom = 20\n{}"
         "[tuv1]\nsensor = AD4\nvalve = DA2\n")
WATER = 120  # kWh a day


def log():
    """A building that loses 50 kWh a degree-day until the summer of 2025, and 40 after it."""
    rows, heat, water = ["time,AD1,R1,R2,AD5"], 0, 0
    for step in range(4 * 580):
        time = datetime.datetime(2024, 8, 1) + datetime.timedelta(hours=6 * step)
        outdoor = round(9 + 11 * math.cos(2 * math.pi * (step // 4 + 12) / 365), 1)
        day = WATER + (50 if time < datetime.datetime(2025, 7, 1) else 40) * (20 - outdoor) * (outdoor < 13)
        rows.append(f"{time:%Y-%m-%d %H:%M},{outdoor},{heat / 1000:.6f},{water * 0.0036:.6f},{day / 24:.3f}")
        heat, water = heat + day / 4, water + WATER / 4
    return "\n".join(rows) + "\n"


class Seasons(Case):
    def report(self, station, loop=""):
        promos("import", self.plant(PLANT.format(station, loop)), self.write("log.csv", log()), "--state", self.state)
        page = promos("report", "--from", "2026-01-01", "--to", "2026-02-01", "--state", self.state).stdout
        return re.sub(r"\s*<[^>]*>\s*", " ", page)

    def check(self, text, water):
        self.assertAlmostEqual(float(re.search(r"has taken (\S+) % less heat", text).group(1)), 20, delta=0.5)
        self.assertAlmostEqual(float(re.search(water, text).group(1)), 31 * WATER, delta=40)
        self.assertIn("A day&#39;s heat against its mean outdoor temperature", text)

    def test_two_meters(self):
        self.check(self.report("heat_meter = R1\nhot_water_meter = R2\n"), r"hot water (\d+) kWh by its own meter")

    def test_warm_days_tell_the_hot_water(self):
        self.check(self.report("heat_meter = R1\n"), r"hot water about (\d+) kWh")

    def test_a_power_sensor_stands_in_for_a_meter(self):
        self.check(self.report("", "power_sensor = AD5\n"), r"hot water about (\d+) kWh")

    def test_with_neither_only_the_weather_is_compared(self):
        text = self.report("")
        self.assertIn("The heat is not known", text)
        self.assertRegex(text, r"2025/26 +153 .* 2024/25 +153 ")
