"""The model's sources, its stated faults and its warnings."""
from harness import ROOT, Case, promos, promos_json

ZONE = "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o1\n"
BUFFERED = ZONE + "source = buffer1\n[buffer1]\ntop = AD3\nbottom = AD4\npump = o2\nsource = "


class Faults(Case):
    def run_with(self, text, *more):
        return promos_json("simulate", self.plant(text), "--days", 0.5, *more)

    def test_a_broken_pump_or_supply_delivers_nothing_until_it_is_mended(self):
        self.assertEqual(self.run_with(ZONE, "--break", "o1 after 0s")["heat_kwh"], 0)
        self.assertLessEqual(self.run_with(ZONE + "[model]\nfaults = supply after 0s\n")["heat_kwh"], 0)
        self.assertGreater(self.run_with(ZONE, "--break", "o1 after 0s for 6h")["heat_kwh"], 100)

    def test_a_weak_supply_and_a_stuck_or_leaking_valve_change_the_heat(self):
        sound, weak, leaking = (self.run_with(ZONE, *fault)["heat_kwh"] for fault in
                                [(), ("--break", "supply gives 30 after 0s"), ("--break", "DA1 leaks 90 after 0s")])
        self.assertLess(weak, sound / 2)
        self.assertGreater(leaking, 1.3 * sound)
        self.assertEqual(self.run_with(ZONE, "--break", "DA1 stuck after 0s")["loops"][0]["valve_strokes"], 0)

    def test_a_sensor_breaks_and_a_contact_trips_at_the_stated_times(self):
        result = self.run_with(ZONE + "[h1]\ninput = i1\n[h2]\ninput = AD2\nabove = 99\non_when_bad = yes\n",
                               "--break", "AD2 at 2026-01-12 03:00 for 1h | i1 after 5h for 1m")
        first = {alarm["point"]: alarm["first"][11:16] for alarm in result["alarms_raised"]}
        self.assertEqual((first["h2"], first["h1"]), ("03:00", "05:00"))

    def test_a_wrong_fault_is_refused_by_name(self):
        for fault, cause in [("boiler9 after 1h", "not a source"), ("o1", "does not say when"), ("|", "is empty"),
                             ("o1 after 1h for ever", "not a length"), ("o7 after 1h", "does not use o7"),
                             ("AD2 leaks after 1h", "only to a valve"), ("DA1 leaks 101 after 1h", "up to 100")]:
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

    def test_twins_break_under_any_name_and_in_any_key(self):
        twins = "[pumps1]\nname = main\npumps = o5 o6\n"
        both = ["--break", "o5 after 0s | o6 after 0s"]
        self.assertEqual(self.run_with(ZONE.replace("o1", "main") + twins, *both)["heat_kwh"], 0)
        boiler = ZONE + "source = boiler1\n[boiler1]\nenable = o2\nreturn_sensor = AD3\nreturn_min = 70\n"
        self.assertEqual(self.run_with(boiler + "bypass_pump = pumps1\n" + twins, *both)["fuel_kwh"],
                         self.run_with(boiler + "bypass_pump = o5\n", "--break", "o5 after 0s")["fuel_kwh"])

    def test_a_buffer_is_charged_by_any_source_and_only_through_its_pump(self):
        exchanger = "[ut2]\noutdoor = AD1\nflow = AD6\nvalve = DA2\npump = o4\n"
        header = "cascade1\n[cascade1]\nsensor = AD5\nsources = "
        for source in ["boiler1\n[boiler1]\nenable = o3\npump = o4\n", header + "boiler1\n[boiler1]\nenable = o3\n",
                       "ut2\n" + exchanger, header + "ut2\n" + exchanger]:
            with self.subTest(source):
                self.assertLess(self.run_with(BUFFERED + source)["cold_kh"], 1)
                self.assertGreater(self.run_with(BUFFERED + source, "--break", "o2 after 0s")["cold_kh"], 5)

    def test_a_second_buffer_on_one_source_draws_a_warning(self):
        plant = self.plant(BUFFERED + "boiler1\n[boiler1]\nenable = o3\n[buffer2]\ntop = AD7\nsource = boiler1\n")
        self.assertIn("[buffer1] gets no heat", promos("simulate", plant, "--days", 0.01).stderr)

    def test_make_up_water_needs_its_pump(self):
        plant = "[makeup1]\nsensor = AD1\nvalve = o1\npump = o2\n[model makeup1]\nleak = 1\n"
        self.assertEqual(self.run_with(plant)["alarms"], 0)
        self.assertEqual(self.run_with(plant, "--break", "o2 after 0s")["alarms_raised"][0]["point"], "MAKEUP_LEAK1")

    def test_a_dump_keeps_a_fire_from_boiling(self):
        plant = "[solidfuel1]\nsensor = AD1\npump = o1\ndump = o2\n[h1]\ninput = AD1\nabove = 100\n"
        for more, boils in [([], False), (["--break", "o2 after 0s"], True)]:
            raised = [alarm["point"] for alarm in self.run_with(plant, *more)["alarms_raised"]]
            self.assertEqual("h1" in raised, boils)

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
