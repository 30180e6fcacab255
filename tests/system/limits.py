"""The limits that the manual states, each with a way to write an input of any size."""
import collections

from harness import STATION
from largest_plant import HASH, LIMITS, gate

# `text(size)` is the input. `words` is the command, with FILE for that input and PLANT for a small plant.
Limit = collections.namedtuple("Limit", "name size text refusal words", defaults=[("check", "FILE")])

PLANT = STATION + "[AD1]\nname = outdoor\n"
ZONE = "[ut1]\noutdoor = AD1\nflow = AD2\npump = o1\n"
IMPORT = ("import", "PLANT", "FILE", "--state", "STATE")


def each(pattern, count, between=""):
    return between.join(pattern.format(n, port=20000 + n) for n in range(1, count + 1))


def spread(term, count):
    """Gates that hold so many terms together, a hundred in each."""
    return "[gates]\n" + "".join(f"{gate(first // 100)} = {' + '.join([term] * min(100, count - first))}\n"
                                 for first in range(0, count, 100))


def operands(count):
    """A hundred terms take 199 nodes, and a gate of one term takes one."""
    whole, rest = divmod(count, 199)
    return spread("1", 100 * whole) + each("Y{} = 1\n", rest)


def of_size(start, comment, size):
    lines, rest = divmod(size - len(start), 1000)
    return start + (comment * 999 + "\n") * lines + comment * rest


def table(columns=1, above=0, line=0):
    return (each("note {}\n", above) + "time,AD1" + each(",other{}", columns - 1) + "\n" +
            f"2026-01-15 06:00,1{',1' * (columns - 1)}".ljust(line) + f"\n2026-01-15 07:00,1{',1' * (columns - 1)}\n")


def sensors(count):
    return ("entity_id,state,last_changed\nAD1,1,2026-01-15T06:00:00Z\n" +
            each("sensor.s{},1,2026-01-15T06:00:00Z\n", count - 1))


ALL = [
    Limit("bytes", 1024 * 1024, lambda n: of_size(STATION, ";", n), "too large; the limit is 1024 KiB"),
    Limit("bytes a line", 2000, lambda n: "[R1]\n" + "text = x".ljust(n, "x"), ":2: the line is longer than 2000"),
    Limit("sections and keys", 10000, lambda n: "[gates]\n" * n, ":10001: more than 10000 sections and keys"),
    Limit("bytes an alias", 31, lambda n: f"[R1]\nname = {'x' * n}", ":2: .*up to 31 letters"),
    Limit("operands and operators", 20000, operands, r":\d+:\d+: .*more than 20000 operands"),
    Limit("functions with memory", 2000, lambda n: spread("rise(1)", n), r":\d+:\d+: .*more than 2000 functions"),
    Limit("brackets", 32, lambda n: f"[gates]\nL1 = {'(' * n}1{')' * n}", r":2:\d+: .*more than 32 deep"),
    Limit("gates", 250, lambda n: "[gates]\n" + each("Y{} = 1\n", n), ":252:1: .*Y250"),
    Limit("periods", 24, lambda n: "[U1]\nperiods = " + "|".join(["sat"] * n), ":2: .*at most 24 periods"),
    Limit("table points", 32, lambda n: "[T1]\npoints = " + each("{} 1", n, "|"), ":2: .*at most 32 points"),
    Limit("room sensors", 6, lambda n: ZONE + "room_sensor =" + each(" R{}", n), ":5: .*at most 6 points"),
    Limit("screed steps", 16, lambda n: ZONE + "screed = " + "|".join(["25 1d"] * n), ":5: .*at most 16 steps"),
    Limit("interlocks", 16, lambda n: "[boiler1]\nenable = o1\ninterlock =" + each(" i{}", n), ":3: .*at most 16"),
    Limit("a cascade's sources", 6, lambda n: "[cascade1]\nsensor = AD1\nsources = heatpump1" +
          each(" boiler{}", n - 1) + "\n[heatpump1]\nenable = o9\n" + each("[boiler{0}]\nenable = o{0}\n", 6),
          ":3: .*at most 6 sources"),
    Limit("devices", 48, lambda n: each("[device d{}]\ndriver = modbus\nlink = tcp://127.0.0.1:{port}\n", n),
          ":145: more than 48 devices"),
    Limit("a meter's values", 16, lambda n: "[request1]\nprotocol = mbus\nlink = emulated\nto = R1\nvalues = " +
          "|".join(["energy"] * n), ":5: .*more than 16 values"),
    Limit("servers", 8, lambda n: each("[server s{}]\nprotocol = modbus\nlisten = tcp://127.0.0.1:{port}\n", n),
          ":25: more than 8 servers"),
    Limit("clients", 100, lambda n: f"[server s]\nprotocol = modbus\nlisten = tcp://127.0.0.1:1502\nmax_clients = {n}",
          ":4: .*100"),
    Limit("web servers", 4, lambda n: each("[server s{}]\nprotocol = http\nlisten = tcp://127.0.0.1:{port}\n", n) +
          f"[user u]\nrole = viewer\npassword = {HASH}", ":13: more than 4 "),
    Limit("users", 32, lambda n: each("[user u{}]\nrole = viewer\npassword = " + HASH + "\n", n), ":97: more than 32 "),
    Limit("targets", 8, lambda n: each("[notify n{}]\nurl = http://127.0.0.1:{port}\n", n), ":17: more than 8 "),
    Limit("recipients", 16, lambda n: "[notify n]\nurl = smtp://127.0.0.1\nto =" + each(" a{}@example.org", n),
          ":3: .*more than 16 addresses"),
    Limit("faults", 32, lambda n: ZONE + "[model]\nfaults = " + each("AD1 after {}h for 1m", n, "|"),
          ":6: .*at most 32 faults"),
    Limit("airings", 12, lambda n: ZONE + "[model ut1]\nairing =" + " 07:00" * n, ":6: .*at most 12 times"),
    Limit("a scenario's bytes", 16 * 1024 * 1024, lambda n: of_size("wait 1s\n", "#", n), "the limit is 16384 KiB",
          ("test", "PLANT", "FILE")),
    Limit("bytes a row", 64 * 1024, lambda n: table(line=n - 1), ":2: .*64 KiB", IMPORT),
    Limit("the first row's line", 400, lambda n: table(above=n - 2), "first 400 lines", IMPORT),
    Limit("sensors in a table", 1000, sensors, "more than 1000 sensors", IMPORT),
]

NUMBERED = {kind: limit for kind, limit in LIMITS.items() if " " not in kind and kind not in
            ("devices", "servers", "users", "targets", "gates", "bytes")} | {"i": 255}


def command(limit, size, folder):
    """Writes the input into the folder, and gives the words that read it."""
    paths = {"FILE": folder / "input", "PLANT": folder / "plant.ini", "STATE": folder / "state"}
    paths["FILE"].write_text(limit.text(size))
    paths["PLANT"].write_text(PLANT)
    return [paths.get(word, word) for word in limit.words]
