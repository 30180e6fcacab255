"""The requests from which the pages are drawn."""
import json

from harness import ROOT, SCHOOL, Case, ask


class Requests(Case):
    def ask(self, plant, *names):
        with self.start(plant).connect() as client:
            return [ask(client, do=name, language="cs") for name in names]

    def test_the_layout_tells_how_the_blocks_are_joined(self):
        layout, values = self.ask(ROOT / "examples/boilers.ini", "layout", "values")
        blocks = {block["id"]: block for block in layout["blocks"]}
        self.assertEqual(blocks["cascade1"]["members"], ["boiler1", "boiler2", "boiler3"])
        self.assertEqual([blocks["ut2"][key] for key in ("name", "symbol", "source")],
                         ["North wing", "radiator", "cascade1"])
        self.assertEqual((blocks["ut2"]["keys"]["valve"], blocks["ut2"]["roles"]["pump"]), (["DA5"], "o8"))
        named = {point for block in blocks.values()
                 for point in [*block["roles"].values(), *sum(block["keys"].values(), [])]}
        self.assertLessEqual(named, {point["point"] for point in layout["points"]})
        self.assertEqual(set(values["values"]), {point["point"] for point in layout["points"]})
        self.assertEqual(values["values"]["AD7"], 22)
        self.assertIn(values["utc_offset_s"], (3600, 7200))

    def test_settings_have_their_ranges_and_the_curve_its_design_point(self):
        settings, layout = self.ask(SCHOOL, "settings", "layout")
        room = settings["loops"][0]["settings"][0]
        self.assertEqual([room[key] for key in ("title", "value", "low", "high")], ["Místnost", 21, 5, 35])
        self.assertIn({"outdoor": -15, "flow": 72}, settings["loops"][0]["curve"])
        night = settings["schedules"][0]
        self.assertEqual((night["low"], night["high"]), (-5, 20))
        self.assertEqual([period["weekly"] for period in night["periods"]], [True, True, False])
        self.assertEqual([night["periods"][1][key] for key in ("weekdays", "from_minute", "minutes")],
                         [[5], 16 * 60, 60 * 60])
        self.assertNotRegex(json.dumps([settings, layout]), r"\$6\$|emulated")
