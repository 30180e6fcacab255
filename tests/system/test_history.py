import csv
import html.parser
import re
import subprocess

from harness import ROOT, SCHOOL, Case, promos, promos_json, sql

# A logger's file that rises by 1 K an hour, so that every mean is known.
RAMP = "2026-01-15 00:00,-20\n2026-01-17 00:00,28\n"
PLANT = ("[model]\nsensor_noise = 0\n[AD1]\nname = outdoor\n[ut1]\nname = <script>alert(1)</script>\noutdoor = AD1\nflow = AD2\n"
         "valve = o1 o2\npump = o3\nheating_limit = off\nroom_stop = off\n[bank1]\nkeep = 6h\n[U1]\nperiods = 06:00-12:00\n"
         "[h1]\ninput = U1\ntext = =cmd(), \"<b>\"\n[gates]\nL1 = U1 -> o4\n")
MIDNIGHT = 1768431600  # 2026-01-15 in Prague


class History(Case):
    def simulate(self, plant, *words):
        promos("simulate", plant, "--state", self.state, *words)

    def ramp(self):
        self.simulate(self.plant(PLANT), "--weather", self.write("w.csv", RAMP))

    def ask(self, *words, **options):
        return promos(*words, "--state", self.state, **options)

    def test_the_first_bank_may_be_slower_than_the_second(self):
        self.simulate(self.plant(PLANT.replace("keep = 6h", "period = 15m")), "--weather", self.write("w.csv", RAMP), "--days", 0.5)
        times = sql(self.state, "SELECT time FROM history_detail WHERE point = 'AD1' AND bank = 1 ORDER BY time")
        self.assertEqual(times, [(MIDNIGHT + 900 * i,) for i in range(48)])
        rows = list(csv.reader(self.ask("history", "AD1", "o4", "--from", "2026-01-15 01:00", "--to", "2026-01-15 09:00", "--every", "1h", "--csv").stdout.splitlines()))[1:]
        self.assertEqual([row[2] for row in rows], ["0"] * 5 + ["1"] * 3)
        for hour, row in enumerate(rows, 1):
            self.assertAlmostEqual(float(row[1]), -19.5 + hour, delta=0.125)  # a sample is at most 15 minutes old

    def test_the_view_gives_each_moment_once_from_the_finest_bank(self):
        self.ramp()
        times = [time for time, in sql(self.state, "SELECT time FROM history WHERE point = 'AD1' ORDER BY time")]
        steps = [b - a for a, b in zip(times, times[1:])]
        self.assertEqual((times[0], times[-1]), (MIDNIGHT, MIDNIGHT + 2 * 86400 - 10))
        self.assertEqual(steps, sorted(steps, reverse=True))
        self.assertEqual(set(steps), {600, 10})
        (low, mean, high), = sql(self.state, "SELECT min, value, max FROM history_detail WHERE point = 'AD1' AND time = ?", MIDNIGHT + 3600)
        for found, minute in [(low, 0), (mean, 4.5), (high, 9)]:  # the model's weather moves once a minute
            self.assertAlmostEqual(found, -19 + minute / 60, places=4)
        self.assertEqual(sql(self.state, "SELECT (time - ?) / 3600, value FROM history WHERE point = 'o4'", MIDNIGHT),
                         [(0, 0), (6, 1), (12, 0), (30, 1), (36, 0)])

    def test_times_as_people_type_them_and_every_output_form(self):
        self.ramp()
        for start, end in [("2026-01-15", "2026-01-16"), ("15.1.2026", "15. 1. 2026"), ("2026-01-14T23:00Z", "16.1.2026 0:00")]:
            rows = list(csv.reader(self.ask("history", "outdoor", "o4", "--from", start, "--to", end, "--every", "12h", "--csv").stdout.splitlines()))
            self.assertEqual([(row[0], round(float(row[1]), 1), row[2]) for row in rows[1:]],
                             [("2026-01-15 00:00:00", -14, "0.5"), ("2026-01-15 12:00:00", -2, "0")])
        samples = promos_json("history", "AD1", "--from", "2026-01-15", "--every", "1d", "--state", self.state)["points"][0]["samples"]
        self.assertEqual([(sample["time"] - MIDNIGHT, round(sample["min"])) for sample in samples], [(0, -20), (86400, 4)])
        self.assertRegex(self.ask("history", "AD1", "--plot").stdout, r"(?s)\*.*2026-01-16.*\* AD1 outdoor")
        self.ask("history", "AD1", "--from", "last week", status=2)
        self.assertIn("has not been recorded", self.ask("history", "AD9", status=1).stderr)

    def test_steps_keep_to_the_local_clock_when_it_changes(self):
        self.simulate(self.plant("[AD1]\n"), "--from", "2026-03-29", "--days", 1)
        self.assertEqual(re.findall(r" (\d\d):00", self.ask("history", "AD1", "--every", "6h").stdout), ["00", "06", "12", "18", "00"])

    def test_a_running_controller_s_newest_samples_show_at_once(self):
        daemon = self.start(self.plant("[AD1]\ninitial = 4.5\n"))
        for start in ("yesterday", "-6h"):
            self.assertIn(" 4.5\n", daemon.do("history", "AD1", "--from", start, "--to", "now").stdout)
        daemon.stop()
        self.assertIn("real controller", promos("simulate", SCHOOL, "--state", self.state, status=1).stderr)

    def test_users_text_stays_text_in_events_and_the_report(self):
        self.ramp()
        events = list(csv.DictReader(self.ask("events", "h1", "--kind", "alarm", "--from", "16.1.2026", "--csv").stdout.splitlines()))
        self.assertEqual([(event["time"], event["text"]) for event in events], [("2026-01-16 06:00:00", 'h1: =cmd(), "<b>"')])
        tags, texts = set(), []
        page = html.parser.HTMLParser()
        page.handle_starttag = lambda tag, attributes: tags.update([tag], dict(attributes))
        page.handle_data = lambda text: texts.append(text.strip())
        page.feed(self.ask("report").stdout)
        self.assertFalse(tags & {"script", "b", "src", "href"})
        text = " ".join(filter(None, texts))
        # Day one has a mean of -8 °C, and day two is over 13 °C.
        for expected in ["29.0 degree-days", "ut1 <script>alert(1)</script>", "heating curve", "o3 48.0 100", "o4 12.0 25 2", '"<b>" 2']:
            self.assertIn(expected, text)

    def test_a_clock_set_back_overwrites_nothing(self):
        for outdoor in (1, 2):
            self.simulate(self.plant(PLANT), "--weather", self.write("w.csv", f"2026-01-15 00:00,{outdoor}\n2026-01-15 01:00,{outdoor}\n"))
        self.assertEqual(sql(self.state, "SELECT value, count(*) FROM history WHERE point = 'AD1' GROUP BY 1"), [(1, 360), (2, 360)])

    def test_the_file_stays_under_its_size_and_keeps_the_newest(self):
        self.simulate(self.plant("[history]\nmax_size = 4\npoints = AD1-AD64 R1-R255\n"), "--from", "2026-01-15", "--days", 1)
        self.assertLess(sum(path.stat().st_size for path in self.state.iterdir()), 4e6)
        self.assertLess(sql(self.state, "SELECT count(*) FROM history WHERE point = 'AD64'")[0][0], 8000)
        self.assertEqual(sql(self.state, "SELECT min(time), max(time) FROM history WHERE point = 'AD64'"), [(MIDNIGHT, MIDNIGHT + 86390)])

    def test_the_recipes_of_the_manual_run(self):
        plant = self.write("school.ini", SCHOOL.read_text().replace("\nroom_sensor", "\noptimum_start = off\nroom_sensor"))
        self.simulate(plant, "--weather", self.write("w.csv", "2026-01-14,-4\n2026-01-15 06:00,-4\n"), "--days", 1.2)
        self.assertEqual(self.ask("history", "pump_a", "--from", "2026-01-15", "--csv").stdout, "time,pump_a\n2026-01-15 00:00:00,1\n")
        recipes = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/history.md").read_text(), re.S)
        answers = [subprocess.run(["sqlite3", "-bail", self.state / "promos.db", recipe], capture_output=True, text=True, check=True,
                                  env={"TZ": "Europe/Prague", "PATH": "/usr/bin"}).stdout for recipe in recipes]
        patterns = [r"2026-01-15 04:47:50\|-(3\.9|4)", r"2026-01-14\|-4.0\|25.0", r"^5\.0", r"^5[5-9]\.", r"\|simulate\|"]
        self.assertEqual(len(answers), len(patterns))
        for answer, pattern in zip(answers, patterns):
            self.assertRegex(answer, pattern)
