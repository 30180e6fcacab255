"""MQTT, against a Mosquitto that is started and killed here."""
import json
import signal
import socket
import subprocess

from broker import BrokerCase, OldBroker, make_certificate
from harness import sql, until

PLANT = '[AD1]\nname = outdoor\nunit = °C\ninitial = -3.5\n[h1]\ninput = P1\ntext = "Flood" <b>\n[gates]\nL1 ratio = 1 / R9\n'
STORED = "SELECT time, point, value FROM history WHERE point IN ('R1', 'P2')"


class Mqtt(BrokerCase):
    def test_values_alarms_commands_discovery_and_the_will(self):
        broker = self.broker()
        broker.publish("town/a/set/R1", "66", "-r")
        daemon = self.start(plant := self.plant(PLANT + broker.section() + "writable = P1 R1\n"))
        for topic, payload in {"status": "online", "value/AD1": "-3.5", "value/L1": "null", "alarms": "[]"}.items():
            self.retains(f"town/a/{topic}", payload)
        broker.publish("town/a/set/outdoor", "9")
        self.retains("town/a/refused", "outdoor: it is not listed in writable")
        broker.publish("town/a/set/P1", "on")
        self.assertIn('"Flood" <b>', until(lambda: json.loads(broker.retained("town/a/alarms")))[0]["text"])
        self.assertEqual([daemon.get(name) for name in ("AD1", "R1", "P1")], [-3.5, 0, 1])
        sensor = json.loads(broker.retained("homeassistant/sensor/town_a/AD1/config"))
        self.assertEqual([sensor[key] for key in ("name", "state_topic", "device_class", "availability_topic")], ["outdoor", "town/a/value/AD1", "temperature", "town/a/status"])
        self.assertEqual(json.loads(broker.retained("homeassistant/switch/town_a/P1/config"))["command_topic"], "town/a/set/P1")
        plant.write_text(plant.read_text().replace("P1 R1", "P1"))
        daemon.process.send_signal(1)
        self.retains("homeassistant/number/town_a/R1/config", "")
        broker.process.stop(9)
        broker.start()
        self.retains("town/a/value/AD1", "-3.5")
        daemon.stop(9)
        self.retains("town/a/status", "offline")

    def test_of_a_burst_the_last_valid_command_for_each_point_holds(self):
        broker = self.broker()
        daemon = self.start(self.plant("[K1]\nname = step\nvalue = 0\nmin = 0\nmax = 5000\n" + broker.section() + "writable = K1 R1-R255\n"))
        until(lambda: broker.publish("town/a/set/R1", "1") or daemon.get("R1"), "the subscription")
        commands = [("step" if n % 2 else "K1", n) for n in range(1, 3001)] + [("K1", 9999)]
        commands += [(f"R{n}", n + extra) for extra in (1000, 0.5) for n in range(1, 256)]
        with socket.create_connection(("127.0.0.1", broker.port)) as client:
            client.sendall(b"\x10\x0d\0\4MQTT\4\2\0\0\0\1b")
            client.recv(4)
            for name, value in commands:
                topic, payload = f"town/a/set/{name}".encode(), str(value).encode()
                client.sendall(bytes([0x30, 2 + len(topic) + len(payload), 0, len(topic)]) + topic + payload)
            names = ["K1", *(f"R{n}" for n in range(1, 256))]
            until(lambda: daemon.do("get", *names).stdout.split() == ["3000", *(f"{n}.5" for n in range(1, 256))], "the last values")
        self.retains("town/a/refused", "K1: 9999 is outside the range of K1, 0 to 5000")
        self.assertEqual(daemon.status()["mqtt"]["refused"], 1)

    def test_an_outage_and_a_restart_leave_no_gap_in_the_history(self):
        def rows():
            return [(batch["bank"], batch["lap"], *row) for batch in (json.loads(text) for _, text in received()) for row in batch["rows"]]

        def caught_up():
            stored = set(sql(self.state, STORED))
            return stored and stored <= {(int(time), point, value) for _, _, time, point, value, *_ in rows()}

        def work(value):
            daemon.scans(3)
            daemon.do("set", "P2", value % 2)
            daemon.do("set", "R1", value)
        broker = self.broker()
        received = broker.listen("town/+/history")
        broker.process.stop()
        broker.start()
        plant = self.plant("[history]\npoints = R1 P2\n[bank1]\nperiod = 1s\n" + broker.section())
        daemon = self.start(plant)
        work(1)
        until(caught_up, "the first rows")
        first = rows()[0]
        broker.process.stop(9)
        work(2)
        daemon.stop()
        daemon = self.start(plant)
        work(3)
        broker.start()
        until(caught_up, "the rows of the outage", 60)
        self.assertLessEqual({0, 1, 2}, {row[4] for row in rows() if row[3] == "R1"})
        self.assertEqual(rows().count(first), 1)

    def test_tls_and_a_password(self):
        for name in ("good", "other"):
            make_certificate(self.folder, name)
        subprocess.run(["mosquitto_passwd", "-c", "-b", self.folder / "users", "school", "tajné heslo"], check=True)
        broker = self.broker(f"certfile {self.folder}/good.pem\nkeyfile {self.folder}/good.key\npassword_file {self.folder}/users\n",
                             ["--cafile", self.folder / "good.pem", "-u", "school", "-P", "tajné heslo"])
        secret, trusted = self.write("secret", "wrong\n"), self.write("ca.pem", (self.folder / "other.pem").read_text())
        daemon = self.start(self.plant(broker.section() + f"ca_file = {trusted}\nuser = school\npassword_file = {secret}\n"))
        until(lambda: "verif" in daemon.status()["mqtt"]["error"], "the certificate to be refused")
        trusted.write_text((self.folder / "good.pem").read_text())
        until(lambda: "not authorised" in daemon.status()["mqtt"]["error"], "the password to be refused")
        secret.write_bytes("tajné heslo\r\n".encode())
        self.retains("town/a/status", "online")
        self.assertIn("MQTT: connected", daemon.do("status").stdout)

    def test_a_client_certificate_serves_the_station_and_a_device_on_its_broker(self):
        for name in ("good", "school", "other"):
            make_certificate(self.folder, name)
        at = self.folder
        broker = self.broker(f"certfile {at}/good.pem\nkeyfile {at}/good.key\ncafile {at}/school.pem\nrequire_certificate true\nuse_identity_as_username true\n",
                             ["--cafile", at / "good.pem", "--cert", at / "school.pem", "--key", at / "school.key"])
        broker.publish("room", "21.5", "-r")
        text = broker.device("[AD1]\ndevice = radio\naddress = room\n") + broker.section() + f"ca_file = {at}/good.pem\n"
        daemon = self.start(self.plant(text + f"cert_file = {at}/other.pem\nkey_file = {at}/other.key\n"))
        until(lambda: "certificate" in daemon.status()["mqtt"]["error"], "the certificate to be refused")
        self.assertEqual((daemon.status()["mqtt"]["connected"], daemon.get("AD1")), (False, None))
        self.plant(text.replace("address", "unit = °C\naddress") + f"cert_file = {at}/school.pem\nkey_file = {at}/school.key\n")
        daemon.process.send_signal(signal.SIGHUP)
        self.retains("town/a/value/AD1", "21.5")

    def test_history_that_the_access_list_denies_is_kept_and_raises_the_alarm(self):
        rules = self.write("rules", "topic readwrite #\ntopic deny town/a/history\n")
        broker = self.broker(f"allow_anonymous true\nacl_file {rules}\n")
        received = broker.listen("town/+/history")
        daemon = self.start(self.plant("[history]\npoints = R1 P2\n[bank1]\nperiod = 1s\n" + broker.section()))
        daemon.scans(3)
        daemon.do("set", "R1", 7)
        alarm, = until(lambda: daemon.status()["alarms"], "the alarm")
        self.assertEqual((alarm["alarm"], alarm["text"]), ("mqtt", "the broker refuses town/a/history: Not authorized"))
        self.assertTrue(stored := set(sql(self.state, STORED)))
        rules.write_text("topic readwrite #\n")
        broker.process.process.send_signal(signal.SIGHUP)
        until(lambda: stored <= {(int(row[0]), *row[1:3]) for _, text in received() for row in json.loads(text)["rows"]}, "the denied rows")
        until(lambda: not any(alarm["active"] for alarm in daemon.status()["alarms"]), "the alarm to clear")

    def test_a_broker_without_version_5_gets_3_1_1(self):
        broker = self.broker()
        for name, refusal in (("refuses", b"\x20\2\0\1"), ("hangs_up", b"")):
            self.addCleanup((old := OldBroker(broker, refusal)).close)
            broker.publish("room", "21.5", "-r")
            text = broker.device("[AD1]\ndevice = radio\naddress = room\n") + broker.section(name)
            daemon = self.start(self.plant(text.replace(str(broker.port), str(old.port))), state=self.folder / name)
            self.retains(f"{name}/value/AD1", "21.5")
            self.assertEqual(daemon.status()["mqtt"]["protocol"], "3.1.1")

    def test_topics_of_points_that_have_gone_are_cleared(self):
        def topics():
            words = ["mosquitto_sub", *broker.words, "-t", "#", "-F", "%t", "-W", "1", "--retained-only"]
            return set(subprocess.run(words, capture_output=True, text=True).stdout.split())

        def shows(station, *points):
            wanted = {f"town/{station}/{name}" for name in ("status", "alarms", "mode", *(f"value/{point}" for point in points))}
            wanted |= {f"homeassistant/sensor/town_{station}/{point}/config" for point in points}
            until(lambda: topics() == wanted | others | {f"homeassistant/binary_sensor/town_{station}/alarm/config"}, f"only {points} of {station}")
        broker = self.broker()
        others = {"town/a/note", "town/ab/value/R9", "homeassistant/sensor/town_ab/R9/config"}
        for topic in (*others, "town/a/value/R9", "homeassistant/sensor/town_a/R9/config"):
            broker.publish(topic, "1", "-r")
        daemon = self.start(self.plant(broker.section() + "points = R1 R2\n"))
        shows("a", "R1", "R2")
        daemon.stop()
        daemon = self.start(self.plant(broker.section("town/b") + "points = R1\n"))
        shows("b", "R1")
        self.plant(broker.section("town/c") + "points = R2\n")
        daemon.process.send_signal(signal.SIGHUP)
        shows("c", "R2")
        broker.publish("town/c/value/R2", "", "-r")
        self.retains("town/c/value/R2", "0")

    def test_totals_and_counters_get_the_classes_that_home_assistant_allows(self):
        wanted = {
            "[AD1]\nunit = m3": ("volume", "total_increasing", "m³"),
            "[AD2]\nunit = Wh": ("energy", "total_increasing", "Wh"),
            "[AD3]\nunit = MJ": ("energy", "total_increasing", "MJ"),
            "[AD4]\nunit = l/h": ("volume_flow_rate", "measurement", "L/h"),
            "[AD5]\nunit = kWh": ("energy", None, "kWh"),
            "[AD6]\nunit = K": (None, "measurement", "K"),
            "[AD7]\nunit = MWH": ("energy", "total_increasing", "MWh"),
            "[c1]\nclear = 1h\nto = AD5": (None, "measurement", None),
            "[c2]\nclear = 1m\nunit = m³": ("volume", None, "m³"),
            "[c3]\nname = pulses": (None, "total_increasing", None),
        }
        broker = self.broker()
        self.start(self.plant("\n".join(wanted) + "\n" + broker.section()))
        for section, classes in wanted.items():
            entity = json.loads(until(lambda: broker.retained(f"homeassistant/sensor/town_a/{section[1:section.index(']')]}/config")))
            self.assertEqual(tuple(entity.get(key) for key in ("device_class", "state_class", "unit_of_measurement")), classes, section)
