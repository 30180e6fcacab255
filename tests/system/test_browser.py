"""The pages in Chromium. One browser and one controller serve all the tests, since each is slow to start."""
import datetime
import itertools
import json
import pathlib
import re
import tempfile
import unittest

from selenium.webdriver import ActionChains, Keys

from browser import Browser
from harness import ROOT, Daemon, promos, sql, until
from wires import free_port

PAGES = ROOT / "ui/web/pages"
PASSWORD = "correct horse"
HOSTILE = "<img src=x onerror=alert(1)><b id=planted>"
LONG_NAME = "Kondenzační kotel VIESSMANN VITOCROSSAL č."
LITERAL = re.compile(r'\bt\(\s*"(.*?)"')
KEPT = ["23.12.-2.1. = 5", "holidays", "except 17.1.2031", "sat 05:45-06:10", "sun 10:00-11:00 = 2"]


def plant_text(port):
    text = (ROOT / "examples/boilers.ini").read_text()
    for name in ("Classrooms", "Night setback", "Stop button pressed", "School with boilers"):
        text = text.replace(f"= {name}", f"= {HOSTILE}")
    text = re.sub(r"(?m)^periods = .*", f"holidays = cz\nperiods = mon-thu 18:00-05:00 | {' | '.join(KEPT)}", text)
    text = text.replace("name = north_flow", f"name = north_flow\ntext = {HOSTILE}")
    for n in (1, 2, 3):
        text = text.replace(f"[boiler{n}]", f"[boiler{n}]\nname = {LONG_NAME} {n}")
    text = text.replace("name = pressure\n", "name = pressure\ninitial = 1.5\n")
    hashed = promos("password", stdin=PASSWORD + "\n").stdout.split()[-1]
    users = "".join(f"[user {role}]\nrole = {role}\npassword = {hashed}\n" for role in ("viewer", "technician"))
    return f"{text}\n[server web]\nprotocol = http\nlisten = tcp://127.0.0.1:{port}\n{users}"


def winter_log():
    """Eight whole days at 1 °C in each of two Januaries. Hot water takes 10 kW; the heating 50 kW, and a year later 40.
    In the second year the classrooms' flow swings by 12 K once an hour."""
    lines = ["time,outdoor,south_flow,heat,hot_water_heat"]
    for year, power, swing in ((2024, 50, 0), (2025, 40, 12)):
        for step in range(-12, 8 * 144 + 12):
            time, hours = datetime.datetime(year, 1, 10) + step * datetime.timedelta(minutes=10), 2 + step / 6
            wobble = (-1) ** step / 10
            flow = 55 + wobble + swing * (step % 6 < 3)
            lines.append(f"{time},{1 + wobble},{flow},{(power + 10) * hours:.2f},{10 * hours:.2f}")
    return "\n".join(lines) + "\n"


class Texts(unittest.TestCase):
    def test_every_english_text_has_its_czech(self):
        sources = "".join(path.read_text() for path in PAGES.glob("*.js") if path.name != "login.js")
        self.assertEqual(re.findall(r'(?<!function )\bt\(\s*[^"\s].*', sources), [], "t() takes a literal")
        login = (PAGES / "login.js").read_text()
        labels = re.findall(r"data-text>(.*?)<", (PAGES / "login.html").read_text())
        for english, table in ((LITERAL.findall(sources), (PAGES / "czech.js").read_text()),
                               (LITERAL.findall(login) + labels, login)):
            czech = dict(re.findall(r'(?m)^  "?(\S.*?)"?:\s+"(.+)",$', table))
            self.assertEqual(set(english), set(czech))
            for text, translated in czech.items():
                self.assertCountEqual(re.findall(r"{\d}", text), re.findall(r"{\d}", translated))


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="promos-")))
        port = free_port()
        cls.address = f"http://127.0.0.1:{port}/"
        (folder / "plant.ini").write_text(plant_text(port))
        (folder / "log.csv").write_text(winter_log())
        promos("import", folder / "plant.ini", folder / "log.csv", "--state", folder / "state")
        cls.daemon = Daemon(folder / "plant.ini", folder / "state")
        cls.addClassCleanup(cls.daemon.finish)
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.quit)
        cls.daemon.ready()
        cls.browser.emulate("TimezoneOverride", timezoneId="America/Los_Angeles")
        cls.browser.resize(1280, 900)
        cls.browser.log_in(cls.address, "technician", PASSWORD)

    def tearDown(self):
        self.assertEqual(self.browser.complaints(), [])

    def expect_refusal(self, status):
        """Chromium writes each refused request to its console."""
        self.assertRegex("".join(self.browser.complaints()), f"status of {status}")

    def key(self, name):
        return re.search(rf"(?m)^{name} = (.*)", self.daemon.do("config", "show").stdout).group(1)

    def with_module(self, name, script, *arguments):
        return self.browser.run(f"return import('./{name}.js').then((module) => {{ {script} }})", *arguments)

    def wait_for_field(self, selector, text):
        until(lambda: self.browser.find(selector).get_property("value") == text, f"{text} in {selector}")

    def edit_plant(self, old, new):
        self.browser.run("const area = document.querySelector('textarea');"
                         "area.value = area.value.replace(...arguments);"
                         "area.dispatchEvent(new Event('input'))", old, new)
        self.browser.click("button", "Check")

    def refresh(self):
        self.with_module("live", "return module.refresh()")

    def test_a_decimal_comma_is_read_and_what_is_no_number_is_not_sent(self):
        self.addCleanup(self.daemon.do, "set", "UT_ROOM1", 21)  # the degree-days count from it
        self.browser.go("settings")
        self.browser.type("[name=UT_ROOM1]", "21,5")
        self.browser.type("[name='ut1.exponent']", "1,2,5\n")
        self.browser.find(".outcome.failed", "exponent: enter a number")
        self.assertEqual(self.daemon.get("UT_ROOM1"), 21)
        self.browser.type("[name='ut1.exponent']", "1,25\n")
        self.browser.find(".outcome", "Saved.")
        self.assertEqual((self.daemon.get("UT_ROOM1"), self.key("exponent")), (21.5, "1.25"))
        self.browser.go("schedules")
        self.browser.type("[data-schedule] input", "1,5\n")
        self.browser.find(".outcome", "Saved.")
        self.assertEqual(self.key("value"), "1.5")
        self.browser.go("service")
        self.browser.type("[data-output=DA5] input", "4,5\n")
        self.browser.find(".banner", "Under manual control")
        self.assertEqual(self.with_module("live", "return module.live.byHand"), {"DA5": 4.5})
        self.browser.press("[data-output=DA5] button", "Auto")
        self.browser.find("header [role=alert]:empty")

    def test_settings_follow_another_users_change_and_keep_what_is_being_typed(self):
        self.browser.go("settings")
        self.browser.type("[name='ut2.heating_limit']", "17")
        self.daemon.do("config", "set", "ut2", "min", "23")
        self.daemon.do("set", "TUP1", 47)
        self.refresh()
        self.wait_for_field("[name='ut2.min']", "23")
        self.wait_for_field("[name=TUP1]", "47")
        self.browser.find("[name='ut2.heating_limit']").send_keys("\n")
        self.browser.find(".outcome", "Saved.")
        self.assertEqual((self.key("min"), self.key("heating_limit")), ("23", "17"))
        self.daemon.do("config", "set", "U20", "periods", "22:00-06:00")
        self.refresh()
        self.browser.go("schedules", "show=U20")
        self.browser.find("h2", "Schedule U20")
        self.daemon.do("config", "set", "U20", "periods", "sun 23:00-01:00")
        self.refresh()
        self.browser.find(".note", "Sun 23:00-01:00")

    def test_a_holiday_that_is_filled_in_is_saved_once(self):
        self.daemon.do("config", "set", "U21", "periods", "sat")
        self.browser.go("schedules", "show=U21")
        self.browser.click("summary", "Add a holiday")
        self.browser.set_date("[type=date][required]", "2031-02-10")
        for _ in range(2):
            self.browser.press("button", "Save")
            self.browser.find(".outcome", "Saved.")
        self.assertRegex(self.daemon.do("config", "show").stdout, r"(?m)^periods = sat \| 10\.2\.2031$")

    def test_the_editor_keeps_its_text_and_shows_what_another_has_changed(self):
        self.browser.go("editor")
        self.edit_plant("longest = 10m", "longest = 12m")
        self.browser.find(".outcome", "sound")
        self.daemon.do("config", "set", "ut2", "design_return", "56")
        self.browser.click("button", "Apply")
        self.browser.find(".outcome.failed", "meanwhile")
        self.browser.find(".diff .removed", "design_return = 56")
        self.assertRegex(self.key("longest"), "^10m")
        self.edit_plant("design_return = 57", "design_return = 56")
        self.browser.click("button:enabled", "Apply")
        self.browser.find(".outcome", "is in force")
        self.assertRegex(self.key("longest"), "^12m")

    def test_an_alarm_names_its_boiler_and_a_new_one_leaves_the_keyboard_in_place(self):
        self.browser.go("alarms")
        self.daemon.do("set", "i2", 1)
        self.browser.find("button", f"{LONG_NAME} 2: the source reports a fault")
        self.browser.run("arguments[0].focus()", self.browser.find("[data-alarm=BOILER_FAULT2]"))
        self.daemon.do("set", "i3", 1)
        self.browser.find("[data-alarm=BOILER_FAULT3]")
        self.assertEqual(self.browser.run("return document.activeElement.dataset.alarm"), "BOILER_FAULT2")
        self.browser.find("td", f"{LONG_NAME} 2 · BOILER_FAULT2")
        for number in (2, 3):
            self.daemon.do("set", f"i{number}", 0)

    def test_a_loops_event_has_its_title_and_a_year_is_typed_without_an_error(self):
        sql(self.daemon.state, "INSERT INTO event(time, kind, point, text) VALUES (1e9, 'loop', 'AD3', 'ut2: slow')")
        self.browser.go("alarms")
        self.browser.set_date("main [type=date]", "0002-01-01")
        self.assertIsNone(self.browser.run("return document.querySelector('.failed')?.textContent"))
        self.browser.set_date("main [type=date]", "2002-01-01")
        self.browser.find("td", "North wing · slow")

    def test_long_names_neither_overlap_nor_look_alike(self):
        self.browser.go("plant")
        names = self.browser.run("return [...document.querySelectorAll('.scheme .name')]"
                                 ".map((name) => [name.textContent, name.getBoundingClientRect()])")
        for (one, a), (other, b) in itertools.combinations(names, 2):
            apart = a["right"] <= b["left"] or b["right"] <= a["left"] or abs(a["top"] - b["top"]) > 10
            self.assertTrue(apart, (one, other))
        self.assertEqual([text[-1] for text, _ in names if text[:-1].endswith("č. ")], ["1", "2", "3"])

    def test_a_bookmark_of_the_last_week_stays_the_last_week(self):
        self.browser.go("trends", "points=AD1")
        self.browser.find(".choice", f"{LONG_NAME} 3: running time")
        self.browser.click("button", "Week")
        self.assertEqual(self.browser.run("return location.hash"), "#trends?points=AD1&span=604800")
        self.browser.go("trends", "points=AD1&span=604800")
        self.browser.find("[aria-pressed=true]", "Week")
        first, last = re.search(r"from=(\d+)&to=(\d+)", self.browser.find("[download]").get_property("href")).groups()
        self.assertEqual(int(last) - int(first), 7 * 24 * 3600)

    def test_a_setpoint_is_changed_under_the_users_name_and_a_wrong_one_is_refused(self):
        self.browser.go("settings")
        self.browser.type("[name=TUP1]", "58\n")
        self.browser.find(".outcome", "Saved.")
        self.assertEqual(self.daemon.get("TUP1"), 58)
        until(lambda: sql(self.daemon.state, "SELECT 1 FROM events WHERE who LIKE '%technician%' AND text LIKE '%58%'"))
        self.browser.type("[name='ut2.min']", "95\n")
        self.browser.find(".outcome.failed", '"Lowest flow": 95 is above "Highest flow"')
        self.browser.type("[name='ut2.min']", "20\n")
        self.expect_refusal(r"4\d\d")
        until(lambda: not self.browser.run("return document.querySelector('[data-unsaved], .waiting')"))
        self.browser.type("[name=UT_ROOM2]", "99\n")
        self.browser.find(".outcome.failed", "Room: enter a number from 5 to 35")
        self.browser.type("[name=UT_ROOM2]", "22\n")
        self.daemon.expect("UT_ROOM2", 22)
        until(lambda: not self.browser.run("return document.querySelector('[data-unsaved]')"))

    def test_a_schedule_is_edited_by_pointer_and_keyboard_and_keeps_what_the_grid_cannot_show(self):
        self.browser.go("schedules")
        friday, saturday = (self.browser.find(f"[data-slot='{slot}']") for slot in (4 * 48 + 24, 5 * 48 + 27))
        actions = ActionChains(self.browser.driver, duration=0).drag_and_drop(friday, saturday)
        actions.send_keys(Keys.UP, Keys.UP, Keys.SPACE)
        actions.key_down(Keys.SHIFT).send_keys(Keys.RIGHT).key_up(Keys.SHIFT).perform()
        self.browser.click("button", "Save")
        self.browser.find(".outcome", "Saved.")
        self.assertEqual(self.key("periods").split(" | "),
                         ["mon-thu 18:00-05:00", "wed 12:00-13:00", "fri-sat 12:00-14:00"] + KEPT)

    def test_any_week_comes_back_from_the_controller_as_it_was_painted(self):
        edges = [[], [0, 336], [0, 48], [0, 335], [1, 336], [47, 48], [0, 10, 330, 336],
                 [0, 96, 240, 336], [20, 68, 100, 147]]
        weeks = [[sum(edge <= slot for edge in week) % 2 == 1 for slot in range(336)] for week in edges]
        texts = self.with_module(
            "week", "return arguments[0].map((week) => module.toPeriods(week).join(' | ') || 'never')", weeks)
        for number, text in enumerate(texts, 2):
            self.daemon.do("config", "set", f"U{number}", "periods", text)
        schedules = self.with_module("api", "return module.request('settings')")["schedules"][1:len(weeks) + 1]
        read = self.with_module("week", "return arguments[0].map((each) => module.toSlots(each.periods))", schedules)
        self.assertEqual(read, weeks)

    def test_an_alarm_is_acknowledged(self):
        def alarm():
            return {each["text"]: each for each in self.daemon.status()["alarms"]}.get("Gas in the boiler room")
        self.daemon.do("set", "gas_detector", 1)
        self.assertFalse(until(alarm)["acknowledged"])
        self.browser.go("plant")
        self.browser.press("a.alarms", "Gas in the boiler room")
        self.browser.press("[data-page=alarms] button", "Gas in the boiler room")
        self.browser.find("dialog .why", "gas_detector")
        self.browser.press("dialog button", "Close")
        self.browser.click(f"[data-alarm='{alarm()['alarm']}']")
        self.browser.find(".outcome", "Acknowledged.")
        self.assertTrue(alarm()["acknowledged"])

    def test_the_scheme_shows_values_and_manual_control_and_opens_by_keyboard(self):
        self.daemon.do("set", "south_flow", 47.5)
        self.browser.go("plant")
        self.browser.find("[data-block=ut1]", "47.5 °C")
        self.browser.press("[data-block=ut1]")
        self.browser.find("dialog .why", "UT_VALVE1")
        self.browser.find("dialog [name=UT_ROOM1]")
        self.browser.press("[data-output=o7] button", "On")
        self.browser.find("[data-point=o7].on g:not(.absent) > .hand")
        self.browser.find(".banner", "Under manual control")
        self.assertEqual(self.daemon.get("o7"), 1)
        self.check_both_themes()
        self.browser.press("[data-output=o7] button", "Auto")
        self.browser.find("[data-point=o7] .absent > .hand")
        self.browser.press("dialog button", "Close")

    def test_every_block_of_a_tangled_plant_is_drawn_once_and_fits(self):
        daemon = Daemon(ROOT / "tests/browser/tangled.ini", self.daemon.state.with_name("tangled"))
        self.addCleanup(daemon.finish)
        with daemon.ready().connect() as client, client.makefile("rw") as lines:
            print('{"do": "layout"}', file=lines, flush=True)
            blocks = json.loads(lines.readline())["blocks"]
        piped = [block["id"] for block in blocks if block["symbol"] not in ("", "limit", "twin_pumps")]
        for room in (340, 720, 1400):
            sheets = self.browser.run("""
                const [{live}, scheme] = await Promise.all([import('./live.js'), import('./scheme.js')]);
                const own = live.blocks;
                live.blocks = arguments[0];
                const {sheets} = scheme.drawScheme(arguments[1], () => {});
                live.blocks = own;
                return sheets.map((sheet) => [sheet.width.baseVal.value, sheet.viewBox.baseVal.width,
                    [...sheet.querySelectorAll('.block')].map((block) => block.dataset.block)]);
            """, blocks, room)
            self.assertCountEqual([block for _, _, drawn in sheets for block in drawn], piped)
            for width, natural, _ in sheets:
                self.assertTrue(0.75 * natural <= width <= room, (room, width, natural))

    def test_times_are_the_stations_across_a_change_of_the_clock(self):
        autumn = 1792890000  # 2026-10-25 01:00 UTC, when 03:00 in Prague becomes 02:00
        self.assertEqual(self.with_module("time", "return arguments[0].map(module.toField)", [autumn - 60, autumn]),
                         ["2026-10-25T02:59", "2026-10-25T02:00"])
        self.assertEqual(self.with_module("time", "return module.fromField('2026-10-25T04:00')"), autumn + 7200)

    def test_the_editor_warns_of_a_change_to_ones_own_login(self):
        self.browser.go("editor")
        self.edit_plant("role = technician", "role = viewer")
        self.browser.find(".problems .warning", "can shut you out")
        self.edit_plant("[user technician]\nrole = viewer", "[user technician]\nrole = technician")
        self.browser.find(".outcome", "sound")
        self.assertNotIn("can shut you out", self.browser.text())

    def test_no_water_is_shown_to_flow_while_the_outputs_are_blocked(self):
        def flows():
            return self.browser.run("return [...document.querySelectorAll('.flow')]"
                                    ".some((each) => getComputedStyle(each).display !== 'none')")
        self.addCleanup(self.daemon.do, "mode", "run")
        self.browser.go("plant")
        until(flows)
        self.daemon.do("mode", "blocked")
        self.refresh()
        self.browser.find(".banner", "what the controller would do")
        self.assertFalse(flows())

    def test_the_editor_checks_applies_and_restores(self):
        before = self.daemon.status()["revision"]
        self.browser.go("editor")
        self.edit_plant("max = 88", "mox = 86")
        self.browser.find(".problems .error", "mox")
        self.assertFalse(self.browser.find("button", "Apply").is_enabled())
        self.edit_plant("mox = 86", "max = 86")
        self.browser.find(".outcome", "sound")
        self.browser.find(".diff .added", "86")
        self.browser.click("button", "Apply")
        self.browser.find(".outcome", f"Revision {before + 1} is in force")
        self.assertRegex(self.key("max"), "^86")
        self.browser.click(f"[data-revision='{before}']")
        self.browser.driver.switch_to.alert.accept()
        self.browser.find(".outcome", f"Revision {before + 2} is in force")
        self.assertRegex(self.key("max"), "^88")

    def test_every_page_is_accessible_fits_a_phone_and_keeps_names_as_text(self):
        self.addCleanup(self.browser.resize, 1280, 900)
        self.daemon.do("set", "stop_button", 1)
        self.browser.find(".count.new")
        self.browser.resize(360, 740)
        for page in self.with_module("pages", "return module.pages().map((page) => page.id)"):
            with self.subTest(page):
                self.browser.go(page)
                self.assertIsNone(self.browser.run("return document.querySelector('.failed')?.textContent"))
                self.assertLessEqual(self.browser.run("return document.documentElement.scrollWidth"), 360)
                if page not in ("energy", "findings"):  # the first names nothing, and the second has its own test
                    self.assertIn(HOSTILE, self.browser.run("return document.querySelector('textarea')?.value"
                                                            " ?? document.querySelector('main').textContent"))
                self.assertIsNone(self.browser.run("return document.querySelector('#planted, img[src=x]')"))
                self.check_both_themes()

    def check_both_themes(self):
        self.assertEqual(self.browser.accessibility_faults(), [])
        self.browser.run("document.documentElement.dataset.theme = 'dark'")
        self.assertEqual(self.browser.accessibility_faults(runOnly=["color-contrast", "link-in-text-block"]), [])
        self.browser.run("document.documentElement.dataset.theme = 'light'")

    def test_energy_compares_two_seasons(self):
        self.browser.go("energy")
        self.browser.set_date("main [type=date]", "2025-01-17")
        self.browser.find("main p", "this season has taken 20.0 % less heat")
        self.browser.find(".figure circle", "12 Jan 2024: 1.0 °C, 1,440 kWh")
        self.browser.find(".figure .day", "12 Jan 2025: Hot water 240 kWh, Heating 960 kWh")
        self.assertIn("kWh a degree-day 48.0 60.0", self.browser.text())  # a day has 21 - 1 of them
        self.check_both_themes()

    def test_a_finding_leads_to_its_trend_which_zooms_and_downloads(self):
        def csv():
            return self.browser.run("return fetch(document.querySelector('[download]').href)"
                                    ".then((answer) => answer.text())").splitlines()
        self.browser.go("findings")
        self.browser.set_date("main [type=date]", "2025-01-17")
        card = self.browser.find(".finding", f"{HOSTILE}: hunting")
        self.assertIn("What to check", card.text)
        self.check_both_themes()
        self.browser.run("arguments[0].querySelector('a').click()", card)
        plot = self.browser.find("[data-page=trends] .plot")
        self.check_both_themes()
        whole = csv()
        self.assertRegex(whole[0], "south_flow|AD2")
        ActionChains(self.browser.driver, duration=0).drag_and_drop_by_offset(plot, 200, 0).perform()
        until(lambda: csv()[1] > whole[1], "a later start")

    def test_the_pages_tell_of_a_lost_connection(self):
        self.browser.driver.set_network_conditions(offline=True, latency=0, throughput=0)
        self.refresh()
        self.assertIn("The controller does not answer. The values shown are from", self.browser.text())
        self.browser.go("settings")
        self.browser.find(".outcome.failed", "does not answer")
        self.browser.driver.delete_network_conditions()
        self.refresh()
        self.browser.find("body:not(.lost) [name=TUP1]")
        self.assertNotIn("does not answer", self.browser.text())
        self.assertRegex("".join(self.browser.complaints()), "DISCONNECTED")

    def test_viewer_logs_in_in_czech_and_can_change_nothing(self):
        self.addCleanup(self.browser.log_in, self.address, "technician", PASSWORD)
        self.addCleanup(self.browser.run, "localStorage.clear()")
        self.browser.run("localStorage.language = 'cs'")
        self.browser.click("summary", "technician")
        self.browser.click("button", "Log out")
        self.browser.find("button", "Přihlásit")
        self.check_both_themes()
        self.browser.type("[name=user]", "viewer")
        self.browser.type("[name=password]", "a wrong one\n")
        self.browser.find(".outcome", "Nesprávný")
        self.expect_refusal(401)
        self.browser.log_in(self.address, "viewer ", PASSWORD)  # as a phone completes it
        self.browser.go("settings")
        self.assertIn("Místnost", self.browser.text())
        self.assertNotIn("Servis", self.browser.text())
        self.assertIsNone(self.browser.run("return document.querySelector('main :is(input, button):enabled')"))
