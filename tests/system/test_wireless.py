"""Sensors behind a real Mosquitto."""
import glob
import json
import signal
import subprocess

from broker import BrokerCase
from harness import PROMOS, Process, promos, promos_json, until
from wires import free_port


def point(name, topic, field=""):
    return f"[{name}]\ndevice = radio\naddress = {topic}\n" + (f"field = {field}\n" if field else "")


ROOM = "zigbee2mqtt/Třída 4.B"
SENSORS = (point("AD1", ROOM, "temperature") + point("AD2", "ht/events/rpc", "params.temperature:0.tC")
           + point("AD3", "shellies/ht/sensor/temperature") + point("i1", "stat/pump/RESULT", "POWER"))


class Wireless(BrokerCase):
    def test_messages_a_restart_of_the_broker_and_a_reload(self):
        broker = self.broker()
        broker.publish(ROOM, '{"temperature":21.5,"humidity":44}', "-r")
        daemon = self.start(plant := self.plant(broker.device() + SENSORS))
        self.assertEqual([daemon.get("AD1"), daemon.get("AD2"), daemon.status()["alarms"]], [21.5, None, []])
        broker.publish("ht/events/rpc", '{"method":"NotifyStatus","params":{"temperature:0":{"id":0,"tC":19.25}}}')
        broker.publish("shellies/ht/sensor/temperature", "18.12")
        broker.publish(ROOM, '{"temperature":22,"humidity":45}')
        for junk in (b'{"battery":90}', b'{"temperature":3', b"\xff\0\xfe", b"[" * 200000, b" " * 3000000):
            subprocess.run(["mosquitto_pub", *broker.words, "-q", "1", "-t", ROOM, "-s"], input=junk, check=True)
        broker.publish("stat/pump/RESULT", '{"POWER":"ON"}')
        daemon.expect("i1", 1)
        self.assertEqual([daemon.get(name) for name in ("AD1", "AD2", "AD3")], [22, 19.25, 18.12])

        # The retained 21.5 is older than the 22, and comes again with each connection.
        broker.process.stop()
        broker.start()
        broker.publish("stat/pump/RESULT", '{"POWER":"OFF"}', "-r")
        daemon.expect("i1", 0)
        self.assertEqual([daemon.get("AD1"), daemon.get("AD2")], [22, 19.25])
        plant.write_text(plant.read_text().replace(":0.tC", ":0.tF") + point("AD4", ROOM, "humidity"))
        daemon.process.send_signal(signal.SIGHUP)
        daemon.expect("AD4", 44)
        self.assertEqual([daemon.get("AD1"), daemon.get("AD2"), daemon.status()["alarms"]], [22, None, []])
        broker.publish(ROOM, '{"temperature":null}')
        daemon.expect("AD1", None)
        broker.publish("shellies/ht/sensor/temperature", "offline")
        daemon.expect("AD3", None)

    def test_a_refused_subscription_is_the_devices_alarm(self):
        access = {"publishClientSend": True, "publishClientReceive": True, "subscribe": False}
        rules = self.write("rules.json", json.dumps({"defaultACLAccess": access}))
        plugin, = glob.glob("/usr/lib/*/mosquitto_dynamic_security.so")
        broker = self.broker(f"allow_anonymous true\nplugin {plugin}\nplugin_opt_config_file {rules}\n")
        daemon = self.start(self.plant(broker.device() + point("AD1", ROOM)))
        alarm, = until(lambda: daemon.status()["alarms"], "the alarm")
        self.assertEqual(alarm["text"], f"the broker refuses the subscription to {ROOM}: Not authorized")

    def test_probe_shows_values_and_why_there_are_none(self):
        broker = self.broker()
        broker.publish(ROOM, '{"temperature":21.5,"last_seen":"2020-02-26T20:44:09.120+01:00"}', "-r")
        broker.publish("ht/events/rpc", '{"params":{"humidity:0":{"rh":50}}}', "-r")
        broker.publish("shellies/ht/sensor/temperature", "18.12", "-r")
        device, = promos_json("probe", plant := self.plant(broker.device() + SENSORS))["devices"]
        self.assertEqual([(item["point"], item["value"]) for item in device["points"]], [("AD3", 18.12)])
        self.assertEqual(device["detected"], 'MQTT 5; AD1: the retained message is from 2020-02-26 20:44:09; '
                         'AD2: the message has no "params.temperature:0.tC"; i1: no message yet')
        broker.process.stop()
        self.assertIn("Connection refused", promos("probe", plant, status=1).stderr)

    def test_simulations_need_no_broker(self):
        plant = self.plant(f"[device radio]\ndriver = mqtt\nlink = tcp://127.0.0.1:{free_port()}\n"
                           + point("AD1", ROOM, "temperature") + "initial = 20.5\n"
                           + f"[device io]\ndriver = modbus\nlink = tcp://127.0.0.1:{free_port()}\n")
        promos("simulate", plant, "--from", "2026-01-15", "--days", 0.2, "--state", self.state)
        self.assertIn("20.5", promos("history", "AD1", "--state", self.state).stdout)
        self.addCleanup((served := Process([PROMOS, "simulate", plant, "--serve"], self.folder / "served.log")).stop)
        until(lambda: "Ready" in served.log(), "the other device to be served")
        self.assertIn("[device radio] is not offered", served.log())

    def test_mistakes_in_the_plant_file(self):
        errors = self.errors("[device radio]\ndriver = mqtt\nlink = tcp://127.0.0.1:1883\npassword_file = /x\n"
                             + point("AD1", "zigbee2mqtt/+") + point("o1", "pump") + "[AD2]\nfield = a\n")
        for text in ("it needs a user", "with no + or #", "topics are only read", "whose driver is mqtt"):
            self.assertIn(text, errors)
