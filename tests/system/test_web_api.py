import csv
import json
import re
import shutil
import signal
import subprocess

from harness import PROMOS, ROOT, STATION, Process, promos, promos_json, sql, until
from web_client import OPERATIONS, PASSWORD, ROLES, WebCase, basic, conforms, hashed
from wires import free_port

PROMTOOL = shutil.which("promtool") or ROOT / "build/tools/promtool"
NEW_YEAR = 1767222000  # 2026 in Prague


class Api(WebCase):
    def means(self, query):
        points = self.ask("viewer", "GET", f"/api/history?{query}").json["points"]
        return [[sample["value"] for sample in point["samples"]] for point in points]

    def test_the_openapi_file_has_every_route_with_its_role_and_its_answer(self):
        table = re.findall(r'\{EVHTTP_REQ_(\w+), "(.+?)"', (ROOT / "ui/web/api/routes.c").read_text())
        self.assertEqual(sorted(table), sorted(OPERATIONS))
        nobody = f"127.0.0.1:{free_port()}"
        self.serve(more=f"[notify office]\nurl = http://{nobody}/\nevents =\n"
                   f"[mqtt]\nbroker = tcp://{nobody}\ntopic = test\n")
        self.assertEqual(self.ask("viewer", "GET", "/api/status").json["notify"][0]["target"], "office")
        plant = self.ask("technician", "GET", "/api/plant").json
        bodies = {"/api/login": {"user": "viewer", "password": PASSWORD}, "/api/points/{name}": {"value": 58},
                  "/api/plant/check": {"text": plant["text"] + "[wrong]\n"}}
        for (method, pattern), operation in OPERATIONS.items():
            path = pattern.format(name="status" if "requests" in pattern else "TUP1", number=1)
            path += "?points=AD1&language=cs"
            body = bodies.get(pattern) if method != "GET" else None
            if (method, pattern) == ("PUT", "/api/plant"):
                body = self.ask("technician", "GET", pattern).json
            if body:
                conforms(body, operation["requestBody"]["content"]["application/json"]["schema"])
            role = operation["x-role"]
            refused = [] if role == "anyone" else [({}, 401)] + [(lower, 403) for lower in ROLES[:ROLES.index(role)]]
            for user, status in refused:
                self.ask(user, method, path, body, status)
            self.ask({} if role == "anyone" else role, method, path, body)
        self.assertEqual(self.ask("technician", "DELETE", "/api/plant", status=405).headers["Allow"], "GET, PUT")

    def test_roles_have_the_keypads_rights_and_changes_are_logged_under_their_user(self):
        self.serve()
        self.ask("operator", "PUT", "/api/points/TUP1", {"value": 58})
        self.assertEqual(sql(self.state, "SELECT author FROM config_revision ORDER BY id")[-1], ("operator",))
        self.assertEqual(self.ask("viewer", "GET", "/api/points/tup1").json,
                         promos_json("get", "TUP1", "--state", self.state))
        self.assertEqual(self.ask("viewer", "GET", "/api/events?kind=write").json,
                         promos_json("events", "--kind", "write", "--state", self.state))
        for body, cause in [({"value": 900}, "900"), ({"value": "58"}, "number"), ({}, "number")]:
            self.assertIn(cause, self.ask("operator", "PUT", "/api/points/TUP1", body, 422).json["error"])
        for body in [b"{", b"[]", b'{"value": 57} x', b'{"value": 57, "a": "\xff"}', b'{"value": 57, "a": "\\u0000"}']:
            self.ask("operator", "PUT", "/api/points/TUP1", body, 400)
        self.ask("operator", "PUT", "/api/points/TUP1", {"value": 57, "a": "x" * 20000}, 413)
        self.ask("operator", "PUT", "/api/points/nothing", {"value": 1}, 404)
        self.assertEqual(self.daemon.get("TUP1"), 58)
        for user, name, body in [
                ("viewer", "ack", {}), ("viewer", "set", {"point": "TUP1", "value": 50}),
                ("operator", "mode", {"mode": "halt"}), ("operator", "set", {"point": "P1", "value": 1}),
                ("operator", "restore", {"revision": 1}),
                ("operator", "set_key", {"section": "user operator", "key": "role", "value": "technician"}),
                ("operator", "set_key", {"section": "server web", "key": "behind_proxy", "value": "yes"})]:
            self.ask(user, "POST", f"/api/requests/{name}", body, 403)
        for name in "panel unlock lock release first_start apply replace flush recent".split():
            self.ask("technician", "POST", f"/api/requests/{name}", {}, 404)
        self.assertIn("station", self.ask("viewer", "POST", "/api/requests/status", {"do": "panel"}).json)
        for name, body, member in ("ack", {"point": "h1"}, "point"), ("hand", {"point": "DA1", "Value": 40}, "Value"):
            self.assertIn(member, self.ask("operator", "POST", f"/api/requests/{name}", body, 422).json["error"])
        self.ask("operator", "POST", "/api/requests/hand", {}, 404)
        self.ask("operator", "POST", "/api/requests/ack", {})
        self.ask("technician", "POST", "/api/requests/mode", {"mode": "blocked"})
        self.assertEqual(self.daemon.status()["mode"], "blocked")

    def test_promtool_accepts_the_metrics(self):
        self.serve()
        self.daemon.do("config", "set", "station", "name", 'a "b" \\ ž')
        text = self.ask("viewer", "GET", "/metrics").text
        checked = subprocess.run([PROMTOOL, "check", "metrics"], input=text, capture_output=True, text=True)
        self.assertEqual(checked.returncode, 0, checked.stderr)
        self.assertRegex(text, r'promos_point_value\{point="AD1",name="outdoor",unit="°C"\} -?\d')

    def test_the_editor_hides_secrets_and_puts_them_back(self):
        pin = promos("pin", stdin="1234\n").stdout.strip()
        self.serve(plant=STATION + f"[panel]\noperator_pin = {pin}\n"
                   "; url = https://me:hunter2@example.org/hook/T0KEN\n[AD1]\n")
        source = self.path.read_text()
        self.daemon.do("config", "set", "user viewer", "password", hashed("another one"))
        plant = self.ask("technician", "GET", "/api/plant").json
        edited = {**plant, "text": plant["text"].replace("name = Test", "name = Nová")}
        self.assertEqual(self.ask("technician", "POST", "/api/plant/check", edited).json["diff"],
                         "- [station] name = Test\n+ [station] name = Nová\n")
        self.ask("technician", "PUT", "/api/plant", edited)
        self.ask("technician", "PUT", "/api/plant", edited, 409)
        wanted = source.replace("name = Test", "name = Nová").replace(hashed(PASSWORD), hashed("another one"), 1)
        self.assertEqual(self.daemon.do("config", "show").stdout, wanted)
        mark = re.findall(r"<hidden:\w+>", plant["text"])[1]
        for wrong in [f"name = {mark}", f"name = token = {mark}", f"name = https://a/{mark}",
                      "name = <hidden:00000000>", "nme = x"]:
            body = {"text": plant["text"].replace("name = Test", wrong), "revision": 3}
            self.assertEqual(self.ask("technician", "PUT", "/api/plant", body, 422).json["problems"][0]["line"], 2)
        for path in ["plant", "revisions", "revisions/1", "revisions/2", "events", "status"]:
            self.assertNotRegex(self.ask("technician", "GET", f"/api/{path}").text, r"\$6\$|hunter2|T0KEN")
        self.assertNotIn("password", self.ask("operator", "GET", "/api/events").text)

        self.path.write_text(source + "[AD2]\n")
        self.daemon.do("config", "apply")
        self.assertEqual(self.daemon.status()["station"], "Nová")
        self.ask("technician", "POST", "/api/revisions/1/restore")
        self.assertEqual(self.daemon.do("config", "show").stdout, source)

    def test_history_is_thinned_to_means_with_gaps_where_the_controller_stood_still(self):
        self.serve(plant=STATION + "[history]\npoints = AD1 P1\n[bank1]\nkeep = 3000d\n[bank2]\nkeep = 3000d\n")
        self.daemon.do("events")
        # Four days, of which the third is missing. AD1 is the hour of the day, and P1 is on from 6:00 to noon.
        hours = json.dumps([hour for hour in range(96) if hour // 24 != 2])
        sql(self.state, "INSERT OR IGNORE INTO point(name) VALUES ('AD1'), ('P1')")
        for bank, span, part in [(3, 3600, 0)] + [(2, 600, part) for part in range(6)]:
            sql(self.state, "INSERT INTO summary SELECT ?, ? + h.value * 3600, p.id, 0, ?, h.value % 24 * 1e6, 0, 30e6"
                " FROM json_each(?) h, point p WHERE name = 'AD1'", bank, NEW_YEAR + part * span, span, hours)
        sql(self.state, "INSERT INTO change SELECT ? + h.value * 3600, 0, p.id, 0, h.value % 24 = 6"
            " FROM json_each(?) h, point p WHERE name = 'P1' AND h.value % 24 IN (0, 6, 12)", NEW_YEAR, hours)

        def values(query):
            return self.means(f"points=AD1,P1&{query}")
        self.assertEqual(values("from=2026-01-01&to=5.1.2026&samples=4"),
                         [[11.5, 11.5, None, 11.5], [0.25, 0.25, None, 0.25]])
        self.assertEqual(values(f"from={NEW_YEAR + 42600}&to={NEW_YEAR + 43800}&samples=2"), [[11, 12], [1, 0]])
        self.assertEqual(values("from=2026-01-01+11:58&to=2026-01-01+12:02&samples=4"),
                         [[11, 11, 12, 12], [1, 1, 0, 0]])
        table = self.ask("viewer", "GET",
                         "/api/history?points=AD1&from=2026-01-02&to=2026-01-04&samples=2&format=csv").text
        self.assertEqual(list(csv.reader(table.splitlines())),
                         [["time", "AD1"], ["2026-01-02 00:00:00", "11.5"], ["2026-01-03 00:00:00", ""]])
        for query, status in [("", 400), ("points=AD9", 404), ("points=AD1&from=x", 400), ("points=AD1&samples=0", 400),
                              ("points=AD1&from=2&to=1", 400), ("points=%ff", 400), ("points=" + "AD1," * 25, 400),
                              ("points=AD1&from=-99999999999&to=99999999999&samples=2000000000", 200),
                              ("points=P1&to=5", 200)]:
            self.ask("viewer", "GET", f"/api/history?{query}", status=status)

    def test_imported_logs_fill_the_history_and_give_the_energy(self):
        self.serve(plant=STATION + "heat_meter = R1\n[R1]\nunit = kWh\n"
                   "[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA1\nroom = 20\n"
                   "[bank2]\nkeep = 3000d\n[bank3]\nkeep = 3000d\n")
        # Three days at 0, 5 and 10 °C with 10 kWh an hour, and a relay that is on for the first 6 hours of each.
        rows = [f"2026-01-0{1 + day} {hour:02}:{minute:02},{5 * day},"
                f"{240 * day + 10 * hour + minute / 6},{int(hour < 6)}\n"
                for day in range(3) for hour in range(24) for minute in (0, 15, 30, 45)]
        self.daemon.do("import", self.path, self.write("log.csv", "time,AD1,R1,o1\n" + "".join(rows)))
        # The controller's own record wins: 17 °C for the first 12 hours of the third day.
        for bank, span in (2, 600), (3, 3600):
            sql(self.state, "INSERT INTO summary SELECT ?, ? + t.value, p.id, 0, ?, 17e6, 17e6, 17e6"
                " FROM json_each(?) t, point p WHERE name = 'AD1'",
                bank, NEW_YEAR + 48 * 3600, span, json.dumps(list(range(0, 12 * 3600, span))))
        self.assertEqual(self.means("points=AD1,o1&from=2026-01-01&to=2026-01-04&samples=3"),
                         [[0, 5, 13.5], [0.25] * 3])
        energy = self.ask("viewer", "GET", "/api/energy?from=0&to=2026-01-04").json
        self.assertEqual([(day["time"], day["degree_days"]) for day in energy["days"]],
                         [(NEW_YEAR, 20), (NEW_YEAR + 86400, 15), (NEW_YEAR + 2 * 86400, 0)])
        self.assertEqual(energy["days"][1]["heat_kwh"], 240)
        self.assertEqual(self.ask("viewer", "GET", "/api/energy?to=2026-01-04").json, energy)
        self.assertEqual(self.ask("viewer", "GET", "/api/energy?to=5").json["days"], [])
        self.assertTrue(self.ask("viewer", "GET", "/api/findings?from=2026-01-01&language=cs").json["not_judged"])

    def test_the_demo_prints_a_login_that_works(self):
        demo = Process([PROMOS, "demo", "--web", "--speed", "1"], self.folder / "demo.log")
        self.addCleanup(demo.stop, signal.SIGTERM)
        login = r"http://127.0.0.1:(\d+)\nuser +(\w+)\npassword +(\w+)\n"
        port, user, password = until(lambda: re.search(login, demo.log())).groups()
        self.port = int(port)
        self.assertEqual(self.ask(basic(user, password), "GET", "/api/session").json["role"], "technician")
