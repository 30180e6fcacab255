from harness import Case, promos, promos_json

ZONE = "[model]\nsensor_noise = 0\n{}[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\npump = o1\n"
# 1 kW/K, with no sun, wind or people.
HALL = "[model ut1]\nbuilding = light\nheat_loss = 36000\ngains = 0\nwind_loss = 0\noversize = 1\n"


class ModelPlants(Case):
    def simulate(self, text, days, *words):
        weather = self.write("w.csv", "2026-01-01,1\n2026-01-04,1\n")
        return promos_json("simulate", self.plant(text), "--weather", weather, "--days", days, *words)

    def values(self, point):
        samples = promos_json("history", point, "--from", "2026-01-01", "--state", self.state)["points"][0]["samples"]
        return [sample["value"] for sample in samples if sample["value"] is not None]

    def test_the_ideal_holds_the_setpoint_and_rests_while_the_loop_is_off(self):
        self.assertAlmostEqual(self.simulate(ZONE.format("") + HALL, 0.25)["ideal_kwh"], 20 * 6, delta=0.1)
        off = self.simulate(ZONE.format("") + "on = no\n" + HALL, 0.05)
        self.assertEqual([off[key] for key in ("ideal_kwh", "heat_ratio", "room_error")], [0, None, None])

    def test_stored_heat_is_left_out_but_what_a_warm_room_loses_is_not(self):
        hot = self.simulate(ZONE.format("") + "design_flow = 90\ndesign_return = 72\n" + HALL, 0.5)
        self.assertTrue(hot["room_error"] > 1 and hot["stored_kwh"] > 20, hot)
        # Half of the loss follows the air at once, and the other half as the mass warms.
        self.assertTrue(0.5 < (hot["heat_ratio"] - 1) / (hot["room_error"] / 20) < 1, hot)

    def test_a_window_and_a_sunbeam_mislead_the_first_room_sensor(self):
        keys = "airing = 00:10\nairing_time = 30m\nsunbeam = 01:10\n"
        plant = ZONE.format("") + "room_sensor = AD3\nroom_influence = 0\n" + HALL + keys
        result = self.simulate(plant, 1 / 12, "--state", self.state)
        room = self.values("AD3")
        self.assertAlmostEqual(min(room), 21 - 20 / 4, delta=0.7)
        self.assertAlmostEqual(max(room), 21 + 4, delta=0.5)
        self.assertAlmostEqual(result["ideal_kwh"], 20 * 2 + 0.2 * 20 / 2, delta=0.1)
        self.assertGreater(result["loops"][0]["lowest"], 20)

    def test_a_hunting_valve_is_told_from_a_cycling_supply(self):
        plant = ZONE.format("") + "gain = 3\n" + HALL + "valve_oversize = 5\npipe_delay = 40s\n"
        hunting = self.simulate(plant, 0.25)["loops"][0]
        self.assertTrue(hunting["last_day_swings"] > 20 and hunting["flow_error_rms"] > 3, hunting)
        plant = ZONE.format("boiler_swing = 20\n") + "gain = 0.1\nintegral_time = 20m\n" + HALL
        cycling = self.simulate(plant, 0.25)["loops"][0]
        self.assertTrue(cycling["last_day_swings"] <= 1 and cycling["flow_error_rms"] > 1, cycling)

    def test_a_loop_with_no_tank_gets_an_exchanger_whose_meter_counts_the_taps(self):
        plant = "[tuv1]\nsensor = AD4\nvalve = DA1\ntravel = 15s\nstorage = no\nflow_meter = AD5\n"
        water = self.simulate(plant + "[model tuv1]\ndraw = 3000\n", 0.375, "--state", self.state)["loops"][0]
        litres = sum(self.values("AD5")) / 6
        self.assertAlmostEqual(water["heat_kwh"] / (litres * (water["mean"] - 10) * 4186 / 3.6e6), 1, delta=0.1)
        self.assertTrue(0 < water["draw_within_3k"] < 100 and 55 < water["draw_peak"] < 85, water)

    def test_a_wrong_time_of_day_is_refused(self):
        done = promos("simulate", self.plant(ZONE.format("") + HALL + "airing = 7:30 25:00\n"), status=1)
        self.assertRegex(done.stderr, r"airing.*times of day.*25:00")
