"""MQTT, against a Mosquitto that is started and killed here."""
import json
import socket
import subprocess

from broker import Broker
from harness import Case, sql, until

PLANT = '[AD1]\nname = outdoor\nunit = °C\ninitial = -3.5\n[h1]\ninput = P1\ntext = "Flood" <b>\n[gates]\nL1 ratio = 1 / R9\n'
STORED = "SELECT time, point, value FROM history WHERE point IN ('R1', 'P2')"


class Mqtt(Case):
    def broker(self, *arguments):
        self.mqtt = Broker(self.folder, *arguments).start()
        self.addCleanup(self.mqtt.close)
        return self.mqtt

    def retains(self, topic, payload):
        until(lambda: self.mqtt.retained(topic) == payload, f"{topic} to be {payload}")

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
            subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}", "-addext", "subjectAltName=IP:127.0.0.1",
                            "-keyout", f"{name}.key", "-out", f"{name}.pem"], cwd=self.folder, check=True, capture_output=True)
        subprocess.run(["mosquitto_passwd", "-c", "-b", self.folder / "users", "school", "tajné heslo"], check=True)
        broker = self.broker(f"certfile {self.folder}/good.pem\nkeyfile {self.folder}/good.key\npassword_file {self.folder}/users\n",
                             ["--cafile", self.folder / "good.pem", "-u", "school", "-P", "tajné heslo"])
        secret, trusted = self.write("secret", "wrong\n"), self.write("ca.pem", (self.folder / "other.pem").read_text())
        daemon = self.start(self.plant(broker.section() + f"ca_file = {trusted}\nuser = school\npassword_file = {secret}\n"))
        until(lambda: "certificate" in daemon.status()["mqtt"]["error"], "the certificate to be refused")
        trusted.write_text((self.folder / "good.pem").read_text())
        until(lambda: "not authorised" in daemon.status()["mqtt"]["error"], "the password to be refused")
        secret.write_bytes("tajné heslo\r\n".encode())
        self.retains("town/a/status", "online")
        self.assertIn("MQTT: connected", daemon.do("status").stdout)
