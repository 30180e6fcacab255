import datetime

from harness import SCHOOL, SHARED, Case, promos_json, sql

FILES = sorted((SHARED / "data/weather").glob("*.epw"))


class RealWeather(Case):
    def test_the_school_stays_warm_through_a_january_week(self):
        self.assertEqual(len(FILES), 2)
        for weather in FILES:
            for day in (1, 8, 15, 22):
                result = promos_json("simulate", SCHOOL, "--weather", weather, "--from", f"2026-01-{day:02}", "--days", 7)
                for zone in result["loops"][:2]:
                    self.assertLess(zone["cold_kh"], 20, (weather.name, day, zone))

    def test_the_history_holds_the_file_s_temperatures_at_the_file_s_times(self):
        for weather in FILES:
            rows = [line.split(",") for line in weather.read_text(errors="replace").splitlines()]
            zone = datetime.timezone(datetime.timedelta(hours=float(rows[0][8])))
            state = self.folder / weather.stem
            promos_json("simulate", SCHOOL, "--weather", weather, "--from", "2026-07-01", "--days", 2, "--state", state)
            for row in (row for row in rows[8:] if row[1:3] == ["7", "1"]):
                moment = datetime.datetime(2026, 7, 1, tzinfo=zone) + datetime.timedelta(hours=int(row[3]))
                (value,), = sql(state, "SELECT value FROM history WHERE point = 'AD1' AND time = ?", moment.timestamp() + 10)
                self.assertAlmostEqual(value, float(row[6]), delta=0.2)
