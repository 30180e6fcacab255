"""The model's sources, its stated faults and its warnings."""
from harness import ROOT, Case, promos, promos_json

ZONE = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o1\n"


class Faults(Case):
    def run_with(self, text, *more):
        return promos_json("simulate", self.plant(text), "--days", 0.5, *more)

    def test_a_broken_pump_or_supply_delivers_nothing_until_it_is_mended(self):
        self.assertEqual(self.run_with(ZONE, "--break", "o1 after 0s")["heat_kwh"], 0)
        self.assertLessEqual(self.run_with(ZONE + "[model]\nfaults = supply after 0s\n")["heat_kwh"], 0)
        self.assertGreater(self.run_with(ZONE, "--break", "o1 after 0s for 6h")["heat_kwh"], 100)

    def test_a_sensor_breaks_and_a_contact_trips_at_the_stated_times(self):
        result = self.run_with(ZONE + "[h1]\ninput = i1\n[h2]\ninput = AD2\nabove = 99\non_when_bad = yes\n",
                               "--break", "AD2 at 2026-01-12 03:00 for 1h | i1 after 5h for 1m")
        first = {alarm["point"]: alarm["first"][11:16] for alarm in result["alarms_raised"]}
        self.assertEqual((first["h2"], first["h1"]), ("03:00", "05:00"))

    def test_a_wrong_fault_is_refused_by_name(self):
        for fault, cause in [("boiler9 after 1h", "not a source"), ("o1", "does not say when"), ("|", "is empty"),
                             ("o1 after 1h for ever", "not a length"), ("o7 after 1h", "does not use o7")]:
            self.assertIn(cause, promos("simulate", self.plant(ZONE), "--break", fault, status=2).stderr)

    def test_a_sensor_that_the_model_does_not_feed_draws_a_warning(self):
        self.assertEqual(promos("simulate", self.plant(ZONE), "--days", 0.01).stderr, "")
        warnings = promos("simulate", self.plant(ZONE + "setback = AD9\n"), "--days", 0.01).stderr
        self.assertIn("does not feed AD9, the setback of [ut1]", warnings)

    def test_a_twin_takes_over_from_a_broken_pump(self):
        twins = ZONE.replace("o1", "pumps1") + "[pumps1]\npumps = o1 o2\n"
        for witness in ["faults = i1 i2\n", "flow_switch = i1\n"]:
            sound, broken = self.run_with(twins + witness), self.run_with(twins + witness, "--break", "o1 after 1h")
            self.assertEqual(sound["alarms"], 0)
            self.assertGreater(broken["alarms"], 0)
            self.assertAlmostEqual(broken["heat_kwh"], sound["heat_kwh"], delta=0.02 * sound["heat_kwh"])

    def test_an_exchanger_passes_on_what_its_consumers_use(self):
        result = promos_json("simulate", ROOT / "examples/substation.ini", "--days", 0.5)
        self.assertLess(result["cold_kh"], 1)
        self.assertAlmostEqual(result["sources"][0]["heat_kwh"], result["heat_kwh"], delta=0.02 * result["heat_kwh"])

    def test_the_school_stays_warm_with_a_boiler_broken_and_burns_nothing_once_gas_trips(self):
        school = ["simulate", ROOT / "examples/boilers.ini", "--days", 0.5, "--break"]
        result = promos_json(*school, "boiler1 after 0s")
        self.assertEqual(result["sources"][0]["fuel_kwh"], 0)
        self.assertLess(result["cold_kh"], 3)
        self.assertTrue(0.8 < result["heat_kwh"] / result["fuel_kwh"] < 1)
        self.assertEqual(promos_json(*school, "gas_detector after 0s")["fuel_kwh"], 0)

    def test_the_demo_has_a_school_with_boilers(self):
        self.assertIn("boiler3", promos("demo", "--boilers").stdout)
