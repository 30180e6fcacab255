"""Fits measured buildings from their imported logs, and holds the predictions against the files."""
import csv
import datetime
import math
import statistics

from harness import SHARED, Case, promos, promos_json

DARKGREYBOX = SHARED / "data/buildings/darkgreybox_demo_data.csv"
L12 = SHARED / "data/buildings/xai4heat_2024-25_L12.csv"
FLATS = {f"temperature_{flat}": f"AD{5 + i}" for i, flat in enumerate(("19_1", "19_2", "19_18", "21_2", "21_18"))}
PLANT = "[station]\ntimezone = UTC\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npower_sensor = AD4\nroom_sensor = "
DAY = 86400


def unix(text):
    return int(datetime.datetime.fromisoformat(text).replace(tzinfo=datetime.timezone.utc).timestamp())


def date(time):
    return f"{datetime.datetime.fromtimestamp(time, datetime.timezone.utc):%F %T}"


def readings(path, title):
    with open(path) as file:
        titles, *rows = csv.reader(file)
    column = titles.index(title)
    return {unix(row[0]): float(row[column]) for row in rows if row[column]}


def rms(errors):
    return math.sqrt(statistics.fmean(error ** 2 for error in errors))


class MeasuredBuildings(Case):
    def imported(self, name, log, columns, room="AD3"):
        options = [word for title, point in columns.items() for word in ("--column", f"{title}={point}")]
        promos("import", self.write("plant.ini", PLANT + room), log, *options, "--state", self.folder / name)
        return self.folder / name

    def fit(self, state, start, fitted, tested):
        end, last = start + fitted * DAY, start + (fitted + tested) * DAY - 3600
        span = "--from", date(start), "--to", date(end), "--predict-to", date(last)
        fit = promos_json("fit", "ut1", *span, "--state", state)
        self.assertEqual([time for time, _ in fit["prediction"]], list(range(end, last + 1, 3600)))
        return fit

    def errors(self, state, room, start, fitted, tested):
        """Of the prediction, and of the fitted days' mean."""
        prediction = self.fit(state, start, fitted, tested)["prediction"]
        mean = statistics.fmean(value for time, value in room.items() if start <= time < start + fitted * DAY)
        pairs = [(value, room[time]) for time, value in prediction if time in room]
        return rms(value - true for value, true in pairs), rms(mean - true for _, true in pairs)

    def test_darkgreybox_is_predicted_better_than_by_its_published_models(self):
        room = readings(DARKGREYBOX, "Ti")
        for title, point in ("Ph", "AD4"), ("Th", "AD2"):
            state = self.imported(title, DARKGREYBOX, {"Ta": "AD1", "Ti": "AD3", title: point})
            error, constant = self.errors(state, room, min(room), 28, 5)
            earlier = [self.errors(state, room, min(room), days, 5) for days in range(12, 28, 2)]
            ours, constants = map(statistics.fmean, zip(*earlier))
            print(f"darkgreybox from {title}: {error:.3f} K, a constant {constant:.3f} K; "
                  f"earlier splits {ours:.3f} K, a constant {constants:.3f} K")
            self.assertLess(error, 0.338)
            self.assertLess(ours, constants / 2)

    def test_each_flat_of_l12_is_predicted_better_than_by_a_constant(self):
        for flat in FLATS:
            room = readings(L12, flat)
            state = self.imported(flat, L12, {"t_amb": "AD1", "t_sup_sec": "AD2", flat: "AD3"})
            errors = [self.errors(state, room, unix("2024-11-18") + day * DAY, 28, 7) for day in (0, 25, 50, 75, 98)]
            ours, constant = map(statistics.fmean, zip(*errors))
            worst = max(error for error, _ in errors)
            print(f"L12 {flat}: {ours:.2f} K, a constant {constant:.2f} K; at worst {worst:.2f} K; "
                  f"better in {sum(error < other for error, other in errors)} of {len(errors)}")
            self.assertLess(ours, constant)
            self.assertLess(worst, 1.5)

    def test_ten_days_of_l12_do_not_run_away_through_the_rest_of_the_winter(self):
        columns = {"t_amb": "AD1", "t_sup_sec": "AD2", "qizm": "AD4", **FLATS}
        state = self.imported("all", L12, columns, " ".join(list(FLATS.values())[:4]))
        rooms = [room for _, room in self.fit(state, unix("2024-11-18"), 10, 123)["prediction"]]
        # The flats kept between 16.0 and 25.6 °C.
        self.assertTrue(16 < min(rooms) and max(rooms) < 28, (min(rooms), max(rooms)))

    def test_the_room_after_the_fitted_days_changes_nothing(self):
        titles, *rows = (line.split(",") for line in DARKGREYBOX.read_text().splitlines())

        def fit_with(name, later):
            changed = [row if hour < 28 * 24 else [*row[:2], later(row[2]), *row[3:]] for hour, row in enumerate(rows)]
            log = self.write("log.csv", "".join(",".join(row) + "\n" for row in (titles, *changed)))
            state = self.imported(name, log, {"Ta": "AD1", "Ti": "AD3", "Ph": "AD4", "Th": "AD2"})
            return self.fit(state, unix(rows[0][0]), 28, 5)
        usual = fit_with("usual", lambda cell: cell)
        self.assertEqual(fit_with("dropped", lambda cell: ""), usual)
        self.assertEqual(fit_with("changed", lambda cell: f"{float(cell) + 5:.2f}"), usual)
