"""Holds the findings in two substations' logs against the files themselves, which have no labels."""
import csv
import datetime
import statistics
import zoneinfo

from harness import SHARED, Case, promos, promos_json

PLANT = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nreturn_sensor = AD4\n"
COLUMNS = {"AD1": "t_amb", "AD2": "t_sup_sec", "AD4": "t_ret_prim", "TVP1": "t_ref"}
ZONE = zoneinfo.ZoneInfo("Europe/Belgrade")


class Substations(Case):
    def diagnose(self, name):
        path = SHARED / "data/buildings" / name
        plant = self.write("plant.ini", f"[station]\ntimezone = {ZONE}\n{PLANT}")
        promos("import", plant, path, "--state", self.state,
               *(word for point, title in COLUMNS.items() for word in ("--column", f"{title}={point}")))
        with open(path) as file:
            self.rows = [(datetime.datetime.fromisoformat(row["datetime"]).replace(tzinfo=ZONE), row)
                         for row in csv.DictReader(file)]
        self.times = [moment.timestamp() for moment, _ in self.rows]
        return promos_json("diagnose", "--state", self.state)["findings"]

    def rows_of(self, finding):
        return [row for time, row in zip(self.times, self.rows) if finding["from"] <= time < finding["to"]]

    def test_five_years_show_a_logger_that_repeats_itself_and_a_warm_primary_return(self):
        findings = self.diagnose("xai4heat_scada_L17.csv")
        self.assertLess(len(findings), 20)
        self.assertEqual({one["kind"] for one in findings} - {"heating_in_warm_weather"},
                         {"sensor_frozen", "poor_cooling"})
        for finding in findings:
            rows = [row for _, row in self.rows_of(finding)]
            if finding["kind"] == "sensor_frozen":
                self.assertEqual({float(row[COLUMNS[finding["point"]]]) for row in rows} - {0, -39.9},
                                 {finding["evidence"]["value"]})
            if finding["kind"] == "poor_cooling":
                # By a sensor that was not imported. A sound exchanger keeps its two returns within about 3 K.
                self.assertGreater(statistics.median(float(row["t_ret_prim"]) - float(row["t_ret_sec"])
                                                     for row in rows if float(row["t_ret_sec"]) > 35), 4)

    def test_a_sensor_in_the_sun_outruns_the_weather_service_by_day(self):
        finding, = self.diagnose("xai4heat_2024-25_L12.csv")
        self.assertEqual(finding["kind"], "outdoor_in_sun")

        def highest_excesses(hours):
            return statistics.quantiles((float(row["t_amb"]) - float(row["forecast_temp"])
                                         for moment, row in self.rows_of(finding)
                                         if moment.hour in hours and row["forecast_temp"]), n=10)[-1]
        peak = int(finding["evidence"]["hour_of_day"])
        self.assertGreater(highest_excesses([peak]), highest_excesses(range(4)) + 2)
