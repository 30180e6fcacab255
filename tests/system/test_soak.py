"""A few hours of the soak, with faults every few seconds."""
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

SOAK = pathlib.Path(os.environ["PROMOS"]).resolve().parent / "tests/soak/soak"
SEED, FIRST_DAY, HOURS, GAP_S = 1, 14, 3, 60


@unittest.skipUnless(SOAK.exists(), "the soak is not built beside this program")
class Soak(unittest.TestCase):
    def test_the_plant_stays_safe_through_every_kind_of_fault(self):
        with tempfile.TemporaryDirectory(prefix="promos-soak-") as folder:
            done = subprocess.run([SOAK, folder, *map(str, (SEED, FIRST_DAY, HOURS, GAP_S))],
                                  capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr + done.stdout)
        report = json.loads(done.stdout)
        for name, count in report["faults"].items():
            self.assertGreater(count, 0, name)
        for name, invariant in report["invariants"].items():
            self.assertGreater(invariant["cases"], 0, name)
            self.assertEqual(invariant["violations"], 0, name)
