"""Another maker's controller on a mixing circuit, and its logger. It shares nothing with promos or with its model."""
import collections
import dataclasses
import math
import random
import time

DAY, HOUR = 86400, 3600
MONDAY = 1768172400  # 12 January 2026, 00:00 in Prague
PLANT = "[ut1]\noutdoor = AD1\nflow = AD2\nroom_sensor = AD3\nreturn_sensor = AD4\nvalve = DA1\npump = o1\n"
POINTS = {"outdoor": "AD1", "flow": "AD2", "room": "AD3", "back": "AD4", "valve": "DA1", "pump": "o1", "aim": "TVP1"}


@dataclasses.dataclass
class Circuit:
    """Radiators of 75/60 °C at -15 °C. `fault` is a kind of finding, and lasts from `begins` to `ends`, in days."""
    fault: str = ""
    begins: float = 2
    ends: float = 4
    days: float = 6
    start: int = MONDAY
    seed: int = 1
    mean: float = 2  # °C outdoors
    supply: float = 85
    supply_slope: float = 0  # K for each K of frost, as a district supply has
    setback: float = 8  # K of flow at night
    night_stop: bool = False
    curve: float = 1  # the controller's against the plant file's
    leak: float = 0.25  # of the full flow
    delay: int = 3  # minutes from the valve to the sensor
    frozen: str = "flow"

    def minutes(self):
        """Yields the time and the true values."""
        dice = random.Random(self.seed)
        room, water, weather, slow_outdoor, integral, position = 21, 42, 0, self.mean, 0.25, 0.25
        pipe, flow = collections.deque([50] * self.delay), 50
        phase, gust = dice.uniform(0, 6), 0
        for minute in range(int(self.days * 1440)):
            day, hour = minute / 1440, minute / 60 % 24
            fault = self.fault if self.begins <= day < self.ends else ""
            gust += dice.gauss(0, 0.001) - gust / 60
            weather += gust - weather / 2000
            outdoor = self.mean + weather + 3 * math.sin((hour - 9) * math.pi / 12) + 2 * math.sin(day + phase)
            slow_outdoor += (outdoor - slow_outdoor) / 120
            load, night = max(21 - slow_outdoor, 0) / 36, hour < 5 or hour >= 22
            aim = 21 + (46.5 * load ** (1 / 1.3) + 7.5 * load) * self.curve * (1.35 if fault == "curve_too_high" else 1)
            aim = max(aim - self.setback * night, 40 if fault == "heating_in_warm_weather" else 20)
            pump = fault == "heating_in_warm_weather" or slow_outdoor < 16

            gain = 0.12 if fault == "hunting" else 0.004
            integral = min(max(integral + gain / 4 * (aim - flow), 0), 1)
            command = min(max(integral + gain * (aim - flow), 0), 1)
            if not pump or (night and self.night_stop):
                command = 0
            if fault != "valve_stuck":
                position += min(max(command - position, -0.4), 0.4)
            share = position + self.leak * (1 - position) * (fault == "valve_leaks")
            supply = self.supply - self.supply_slope * slow_outdoor + 2 * math.sin(minute / 170)
            if fault == "short_of_heat":
                supply = 21 + 25 * load
            pipe.append(share * supply + (1 - share) * water if pump else flow + (room - flow) / 15)
            flow += (pipe.popleft() - flow) / (2 if pump else self.delay + 1)

            # In shares of the design load. Too much water passes if the cooling is poor.
            carried = pump * (flow - water) / (3 if fault == "poor_cooling" else 15)
            emitted = (max((flow + water) / 2 - room, 0) / 46.5) ** 1.3
            water += (carried - emitted) * 1.2 if pump else (room - water) / 40
            room += (36 * emitted - (room - outdoor)) / 3000
            sun = 9 * math.exp(-(hour - 13) ** 2 / 2) * (fault == "outdoor_in_sun")
            yield self.start + 60 * minute, {"outdoor": outdoor + sun, "flow": flow, "room": room, "back": water,
                                             "valve": 100 * command, "pump": pump, "aim": aim}

    def log(self, columns="outdoor flow valve", step=300, noise=0.1, quantum=0.1, gaps=0):
        """As CSV. `gaps` is the number of outages of the logger a day, of up to 3 hours each."""
        dice, names, held, silent_until = random.Random(self.seed), columns.split(), {}, 0
        lines = [",".join(["time", *(POINTS[name] for name in names)])]
        for minute, true in self.minutes():
            if dice.random() < gaps / 1440:
                silent_until = minute + dice.uniform(0, 3 * HOUR)
            for moment in range(minute + -minute % step, minute + 60, step):
                frozen = self.fault == "sensor_frozen" and self.begins <= (moment - self.start) / DAY < self.ends
                for name in names:
                    if name in ("valve", "pump", "aim"):
                        held[name] = round(float(true[name]), 1)
                    elif not (frozen and name == self.frozen):
                        held[name] = round((true[name] + dice.gauss(0, noise)) / quantum) * quantum
                if moment >= silent_until:
                    lines.append(csv_row(moment, held.values()))
        return "\n".join(lines) + "\n"


def csv_row(moment, values):
    return ",".join([time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(moment)), *(f"{value:g}" for value in values)])
