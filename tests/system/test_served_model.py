"""An unchanged controller on the model's devices, and on files."""
from harness import ROOT, Case, until
from wires import free_port, serve

BOARDS = [("sbps-02", ""), ("pbio-03", "address = 82h"), ("pbi-03", "address = 83h"), ("pcnt-02", "address = 90h"),
          ("pao-01", "address = 2\nfirst_analog = DA3")]


def boards(link, chosen):
    return "".join(f"[device b{i}]\ndriver = {driver}\nlink = {link}\n{keys}\n" for i, (driver, keys) in enumerate(chosen))


class Served(Case):
    def control(self, link):
        text = (ROOT / "examples/modbus.ini").read_text().replace("tcp://127.0.0.1:1502", link).replace("1503", str(free_port()))
        serve(self, plant := self.write("plant.ini", text))
        daemon = self.start(plant)
        daemon.expect("water", 55, 3)
        daemon.expect("pump", 1)
        until(lambda: [device["state"] for device in daemon.status()["devices"]] == ["ok", "ok"], "both devices")

    def test_over_tcp(self):
        self.control(f"tcp://127.0.0.1:{free_port()}")

    def test_over_a_pseudo_terminal(self):
        self.control(f"serial://{self.folder}/bus")

    def test_boards_behind_the_bridge(self):
        plant = self.plant(boards(f"tcp://127.0.0.1:{free_port()}", BOARDS) + "[AD1]\nlow = -50\nhigh = 50\n[AD2]\n[ut1]\noutdoor = AD1\nflow = AD2\nvalve = DA3\npump = o17\n")
        serve(self, plant)
        daemon = self.start(plant)
        until(lambda: all(device["answers"] > 2 and device["state"] == "ok" for device in daemon.status()["devices"]))
        daemon.expect("AD1", 0, 20)
        self.assertIn("b1", daemon.do("why", "o17").stdout)

    def test_boards_that_clash(self):
        self.assertRegex(self.errors(boards("emulated", [BOARDS[2], ("pcnt-02", "address = 85h")])), r"plant.ini:11: .*b0")
        self.assertIn("panel", self.errors(boards("emulated", [("pcnt-02", "address = 8Fh")])))

    def test_numbers_in_files(self):
        wire = self.write("w1_slave", "72 01 4b 46 7f ff 0e 10 57 : crc=57 YES\n72 01 4b 46 7f ff 0e 10 57 t=23125\n")
        hwmon = self.write("temp1_input", "-4500\n")
        daemon = self.start(self.plant("[device files]\ndriver = file\n" + "".join(
            f"[AD{i}]\ndevice = files\naddress = {path}\nscale = 0.001\n" for i, path in ((1, wire), (2, self.folder / "temp*_input")))))
        daemon.expect("AD1", 23.125)
        daemon.expect("AD2", -4.5)
        wire.write_text(wire.read_text().replace("YES", "NO"))
        hwmon.unlink()
        daemon.expect("AD1", None)
        daemon.expect("AD2", None)
