"""Real meters' telegrams, record by record against libmbus's decodings."""
import xml.etree.ElementTree as ElementTree

from harness import SHARED, Case, promos_json

QUANTITIES = {"Energy": "energy_wh", "Volume": "volume_m3", "Power": "power_w", "Volume flow": "flow_m3h", "Flow temperature": "flow_c",
              "Return temperature": "return_c", "Temperature difference": None}
FUNCTIONS = {"Instantaneous value": "instant", "Maximum value": "max", "Value during error state": "error"}


class Telegrams(Case):
    def test_every_decoding(self):
        files, compared = sorted((SHARED / "data/mbus").glob("*.hex")), 0
        for path in files:
            ours, present = promos_json("decode", "mbus", path), {}
            theirs = [record for record in ElementTree.parse(path.with_suffix(".norm.xml")).iter("DataRecord") if record.findtext("Function") not in ("Manufacturer specific", "More records follow")]
            self.assertEqual(len(ours["records"]), len(theirs), path.name)
            for our, their in zip(ours["records"], theirs):
                if their.findtext("Quantity") not in QUANTITIES:
                    continue
                with self.subTest(file=path.name, record=their.get("id")):
                    place = [FUNCTIONS[their.findtext("Function")], *(int(their.findtext(tag, "0")) for tag in ("StorageNumber", "Tariff", "Device"))]
                    value = float(their.findtext("Value"))
                    self.assertEqual([our[key] for key in ("function", "storage", "tariff", "subunit")], place)
                    if our["value"] is None:  # libmbus makes a number of the digits A to F that a meter in error sends
                        self.assertEqual(our["function"], "error")
                        continue
                    self.assertAlmostEqual(our["value"], value, delta=1e-6 + abs(value) * 1e-7)
                    compared += 1
                    if place == ["instant", 0, 0, 0]:
                        present.setdefault(QUANTITIES[their.findtext("Quantity")], our["value"])
            self.assertEqual({key: ours[key] for key in QUANTITIES.values() if key}, {key: present.get(key) for key in QUANTITIES.values() if key}, path.name)
        self.assertGreater(compared, 200)
