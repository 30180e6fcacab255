import csv
import datetime
import zoneinfo

from harness import SHARED, Case, promos_json, sql

PLANT = ("[station]\ntimezone = Europe/Belgrade\n[AD3]\nunit = °C\n[AD4]\nunit = kW\n"
         "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = o1 o2\npump = o3\n")


class RealLogs(Case):
    def take(self, name, columns):
        """Imports a log, and gives each of its rows with what the history has for that time, by the column's title."""
        path = SHARED / "data/buildings" / name
        words = ["import", self.write("plant.ini", PLANT), path, "--state", self.state,
                 *[f"--column={title}={point}" for title, point in columns.items()]]
        result = promos_json(*words)
        self.assertEqual(promos_json(*words)["added"], 0)
        stored = {(point, time): value for time, point, value in sql(self.state, "SELECT * FROM history")}
        with open(path) as file:
            rows = list(csv.DictReader(file))
        self.assertEqual((result["rows"], len(stored)),
                         (len(rows), sum(row[title] != "" for row in rows for title in columns)))
        for row in rows:
            moment = datetime.datetime.fromisoformat(next(iter(row.values())))
            if not moment.tzinfo:
                moment = moment.replace(tzinfo=zoneinfo.ZoneInfo("Europe/Belgrade"))
            if moment.timestamp() == moment.replace(fold=1).timestamp():
                yield row, {title: stored[point, moment.timestamp()] for title, point in columns.items() if row[title]}

    def test_sound_logs_arrive_value_for_value(self):
        for name, columns in [("darkgreybox_demo_data.csv", {"Ta": "AD1", "Th": "AD2", "Ti": "AD3", "Ph": "AD4"}),
                              ("xai4heat_2024-25_L12.csv",
                               {"t_amb": "AD1", "t_sup_sec": "AD2", "temperature_21_18": "AD3"})]:
            self.state = self.folder / name
            for row, stored in self.take(name, columns):
                self.assertEqual(stored, {title: float(row[title]) for title in stored})

    def test_the_five_year_log_loses_its_faults_and_nothing_else(self):
        for row, stored in self.take("xai4heat_scada_L17.csv",
                                     {"t_amb": "AD1", "t_sup_sec": "AD2", "t_ret_sec": "AD3", "pe": "AD4"}):
            pipes = [float(row[title]) for title in ("t_sup_prim", "t_ret_prim", "t_sup_sec", "t_ret_sec")]
            for title, found in stored.items():
                value = float(row[title])
                if max(pipes) <= 0 or value == -39.9 or value >= 8e6 or (value == 0 and title.endswith("sec")):
                    self.assertIsNone(found, (title, row))
                elif value or min(pipes) > 0:  # beside a failed sensor, 0 °C outdoors may be true or not
                    self.assertEqual(found, value, (title, row))
