import datetime
import zoneinfo

from harness import SCHOOL, Case, promos, promos_json, sql

PRAGUE = zoneinfo.ZoneInfo("Europe/Prague")
ZONE = "[model]\nsensor_noise = 0\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o1\n"


def epw(zone, temperature):
    head = f"LOCATION,Town,,,,,50,15,{zone},200\nCOMMENTS 1,none\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
    return head + "".join(f"1999,1,{day},{hour},0,?,{temperature(day, hour)},0,80,99000,0,0,300,0,9999,0,0,0,0,0,0,999\n"
                          for day in range(1, 6) for hour in range(1, 25))


class Simulate(Case):
    def outdoor_at(self, moment):
        return sql(self.state, "SELECT value FROM history WHERE point = 'AD1' AND time = ?", moment.timestamp())[0][0]

    def test_the_demo_without_a_terminal_prints_a_summary(self):
        self.assertRegex(promos("demo").stdout, r"(?s)Classrooms.*Heat: \d+ kWh")

    def test_heat_matches_the_building_s_loss(self):
        # 36 kW over 36 K is 1 kW/K. The logger's file has no wind, and no draught is lost to it here.
        plant = self.plant(ZONE + "[model ut1]\nbuilding = light\nheat_loss = 36000\ngains = 0\nwind_loss = 0\noversize = 1\n")
        result = promos_json("simulate", plant, "--weather", self.write("w.csv", "2026-01-01,-4\n2026-01-04,-4\n"))
        self.assertAlmostEqual(result["loops"][0]["mean"], 21, delta=0.5)
        self.assertAlmostEqual(result["heat_kwh"], 25 * 72, delta=25 * 72 * 0.04)

    def test_a_curve_that_is_too_low_shows_as_cold(self):
        low = promos_json("simulate", self.plant(ZONE + "design_flow = 45\ndesign_return = 38\n"), "--days", 2)
        usual = promos_json("simulate", self.plant(ZONE), "--days", 2)
        self.assertGreater(low["cold_kh"], 20 + usual["cold_kh"])
        self.assertLess(low["heat_kwh"], usual["heat_kwh"])

    def test_an_epw_is_read_in_its_own_zone_and_its_gaps_are_bridged(self):
        weather = self.write("w.epw", epw(-5, lambda day, hour: 99.9 if hour == 7 else hour / 2))
        done = promos("simulate", self.plant(ZONE), "--weather", weather, "--from", "2026-01-02", "--days", 1, "--state", self.state)
        self.assertIn("5 temperatures are marked as missing", done.stderr)
        self.assertAlmostEqual(self.outdoor_at(datetime.datetime(2026, 1, 2, 12, tzinfo=datetime.timezone.utc)), 3.5, places=3)

    def test_days_that_the_weather_lacks_are_refused(self):
        for name, content in [("w.epw", epw(1, lambda day, hour: 1)), ("w.csv", "2026-01-01,1\n2026-01-03,2\n")]:
            done = promos("simulate", SCHOOL, "--weather", self.write(name, content), "--from", "2026-03-01", "--days", 1, status=1)
            self.assertIn(f"{name}: the weather", done.stderr)

    def test_a_logger_s_file_is_in_local_time(self):
        weather = self.write("w.csv", "Čas;Teplota\n16.1.2026 0:00;6,0\n15.1.2026 6:00;-3,0\n15.1.2026 0:00;0\n".encode("cp1250"))
        promos("simulate", self.plant(ZONE), "--weather", weather, "--state", self.state)
        self.assertAlmostEqual(self.outdoor_at(datetime.datetime(2026, 1, 15, 2, tzinfo=PRAGUE)), -1, places=3)

    def test_the_same_run_gives_the_same_result(self):
        self.assertEqual(*(promos_json("simulate", SCHOOL, "--days", 0.2) for _ in range(2)))

    def test_the_alarms_that_it_counts_are_named(self):
        plant = self.plant(ZONE + "[h1]\ninput = L1\ntext = Half past\n[gates]\nL1 = MIN_3BF >= 30\n")
        result = promos_json("simulate", plant, "--days", 0.125)
        self.assertEqual(result["alarms"], 3)
        self.assertEqual([(one["point"], one["count"], one["first"][:16]) for one in result["alarms_raised"]], [("h1", 3, "2026-01-12 00:30")])
        for words in ([], ["--compare", plant]):
            self.assertRegex(promos("simulate", plant, "--days", 0.125, *words).stdout, "3× from 2026-01-12 00:30 .*Half past")

    def test_a_run_after_a_simulation_is_a_first_start_and_no_edit(self):
        promos("simulate", plant := self.plant(ZONE), "--days", 0.01, "--state", self.state)
        for _ in range(2):
            self.start(plant).stop()
        self.assertEqual(sql(self.state, "SELECT text FROM events WHERE kind = 'config'"), [("revision 2: first start from the plant file",)])
