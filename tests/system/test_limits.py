"""What is at a stated limit is taken, and one more is refused with the place and the limit."""
import limits
from harness import Case, promos
from largest_plant import LargestPlant, alias


class Limits(Case):
    def test_each_limit_is_reached_and_not_passed(self):
        for limit in limits.ALL:
            with self.subTest(limit.name):
                promos(*limits.command(limit, limit.size, self.folder))
                refused = promos(*limits.command(limit, limit.size + 1, self.folder), status=1)
                self.assertRegex(refused.stderr, f"/input.*{limit.refusal}")

    def test_columns_past_the_limit_are_passed_over_with_a_warning(self):
        table = self.write("log.csv", limits.table(columns=256))
        done = promos("import", self.write("plant.ini", limits.PLANT), table, "--state", self.state)
        self.assertIn("log.csv:2: warning: only the first 256 columns are read", done.stderr)

    def test_a_number_past_the_last_is_refused_with_the_range(self):
        errors = self.errors("".join(f"[{kind}{last + 1}]\n" for kind, last in limits.NUMBERED.items())).splitlines()
        self.assertEqual(len(errors), len(limits.NUMBERED))
        for error, (kind, last) in zip(errors, limits.NUMBERED.items()):
            self.assertRegex(error, rf"^plant.ini:\d+: .*run from \[?{kind}1\]? to \[?{kind}{last}\b")

    def test_files_that_are_too_large_are_refused(self):
        plant, file = self.plant("[AD1]\nname = outdoor\n"), self.folder / "large"
        for size, words, refusal in [(1000 * 1000 * 1000, ["import", plant, file, "--state", self.state], "1000 MB"),
                                     (32 * 1024 * 1024, ["simulate", plant, "--weather", file], "32768 KiB")]:
            with open(file, "wb") as sparse:
                sparse.truncate(size + 1)
            self.assertRegex(promos(*words, status=1).stderr, f"large: .*{refusal}")

    def test_a_plant_at_every_limit_at_once_is_scanned_and_explained(self):
        text = LargestPlant().text()
        self.assertEqual(len(text), 1024 * 1024)
        self.assertEqual(sum(not line.startswith(";") for line in text.splitlines()), 10000)
        shown = self.scenario(self.write("plant.ini", text),
                              f"set {alias('AD1').upper()} 4\nwait 2s\nexpect T4 60\nwhy h1\n").stdout
        self.assertIn(alias("Y250"), shown)

    def test_a_long_list_of_sensors_that_blind_an_interlock_has_whole_names_and_a_count(self):
        for count, rest in [(4, "1 more"), (8, "one of 5 more")]:
            plant = self.plant(limits.each("[AD1{0}]\nname = čidlo_teploty_kotle_{0}\n", count) + limits.ZONE +
                               f"interlock = L1\n[gates]\nL1 = latch({limits.each('AD1{} > 90', count, ' or ')}, P1)\n")
            named = limits.each("AD1{0} čidlo_teploty_kotle_{0}", 3, " or ")
            self.assertIn(f"while {named} or {rest} is bad; ", promos("check", plant).stderr)

    def test_a_semicolon_in_a_title_is_not_taken_for_a_hint(self):
        self.assertRegex(self.errors("[one;two]\n"), r"there is no section \[one;two\]$")

    def test_errors_that_are_not_shown_are_still_counted(self):
        errors = self.errors("[R1]\nname = level\n" + limits.each("[h{}]\ninput = levle\nabvoe = 1\n", 48) +
                             "[gates]\n" + limits.each("L{} = levle\n", 60) + limits.each("[gtaes{}]\n", 4))
        errors = errors.splitlines()
        self.assertEqual(errors[100:], ["and 60 more errors"])
        self.assertTrue(all("did you mean" in error for error in errors[:100]), errors)
