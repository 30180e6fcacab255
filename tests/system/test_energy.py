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


class Meters(Case):
    """A building that takes 240 kWh a day, read at midnight."""

    def sums(self, reading, station="heat_meter = R1\n", loop=""):
        rows = [f"2026-01-{day:02} {hour:02}:00,0,{'' if hour else reading(day)},{day * 0.18},10"
                for day in range(1, 21) for hour in range(24)]
        plant = self.plant(PLANT.format(station, loop))
        promos("import", plant, self.write("log.csv", "\n".join(["time,AD1,R1,R2,AD5", *rows])), "--state", self.state)
        page = promos("report", "--from", "2026-01-01", "--to", "2026-01-16", "--state", self.state).stdout
        days, _, heat = re.search(r"2025/26 +(\d+) +(\S+) +(\d+)", re.sub(r"\s*<[^>]*>\s*", " ", page)).groups()
        return int(days), int(heat)

    def test_the_last_day_ends_with_the_next_reading(self):
        self.assertEqual(self.sums(lambda day: 50 + 0.24 * day), (15, 15 * 240))

    def test_a_zero_and_a_spike_are_no_heat(self):
        self.assertEqual(self.sums(lambda day: {5: 0, 10: 999}.get(day, 50 + 0.24 * day)), (15, 15 * 240))

    def test_a_new_meter_loses_one_day(self):
        self.assertEqual(self.sums(lambda day: 0.24 * day + (50 if day < 8 else -1.5)), (14, 14 * 240))

    def test_days_between_readings_a_week_apart_are_not_compared(self):
        self.assertEqual(self.sums(lambda day: "" if 3 < day < 10 else 50 + 0.24 * day), (8, 8 * 240))

    def test_metered_hot_water_adds_to_the_power_of_a_zone(self):
        self.assertEqual(self.sums(lambda day: "", "hot_water_meter = R2\n", "power_sensor = AD5\n"),
                         (15, 15 * (240 + 50)))
