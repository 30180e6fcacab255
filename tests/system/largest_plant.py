"""A plant file at every limit that the manual states, or at a share of each."""
import itertools

# The requests count as devices too, which makes 48.
LIMITS = {
    "ut": 8, "tuv": 8, "red": 4, "rs4b": 4, "boiler": 6, "heatpump": 4, "cascade": 2, "buffer": 2, "collector": 2,
    "solidfuel": 2, "makeup": 2, "pumps": 8, "hours": 12, "h": 48, "U": 47, "T": 4, "K": 40, "page": 4, "request": 8,
    "AD": 64, "DA": 64, "i": 96, "o": 96, "c": 48, "R": 255, "P": 96, "F": 255,
    "devices": 40, "servers": 8, "web servers": 4, "users": 32, "targets": 8,
    "gates": 500, "operands and operators": 20000, "functions with memory": 2000,
    "sections and keys": 10000, "bytes": 1024 * 1024,
}
HASH = "$6$XjWj1zrELQKj7mi0$mcsNxWWaOgcn.r/FTkHaqJdepRi0mNmRuTmFsQLWr4Ee1OzNwc06S.XCu3Cg7OGm7EqEjk01ZyKGz/7eyksuP0"
PASSWORD = "1234"
ADDRESSES = {"AD": "input {}", "DA": "holding {}", "i": "discrete {}", "o": "coil {}", "c": "input 1{:02}"}


def alias(point):
    """As long as is allowed, and different only at the end, which is the worst for a search."""
    return f"{point:_>31}".replace("_", "x", 1)


def gate(index):
    return f"L{index + 1}" if index < 250 else f"Y{index - 249}"


class LargestPlant:
    """`ports` and `url` are opened only if the plant is run. `counts` overrule single limits."""

    def __init__(self, share=1, ports=None, url="http://127.0.0.1:9", **counts):
        self.count = {name: int(limit * share) for name, limit in LIMITS.items()} | counts
        self.ports = ports or itertools.count(20000)
        self.sections = {"station": {"timezone": "Europe/Prague"}}
        self.taken = {family: itertools.count(1) for family in (*ADDRESSES, "R")}
        self.outdoor = self.take("AD")
        self.add_consumers()
        self.add_sources()
        self.add_logic()
        self.add_points()
        self.add_connections(url)
        self.add_gates()
        self.fill_keys()

    def take(self, family, count=1):
        return " ".join(f"{family}{next(self.taken[family])}" for _ in range(count))

    def each(self, kind, title=None):
        """Adds the sections of a kind, and gives each one's number and keys."""
        for number in range(1, self.count[kind] + 1):
            yield number, self.sections.setdefault(f"{title or kind}{number}", {})

    def link(self):
        return f"tcp://127.0.0.1:{next(self.ports)}"

    def add_consumers(self):
        take = self.take
        for n, keys in self.each("ut"):
            keys.update(outdoor=self.outdoor, flow=take("AD"), valve=take("o", 2), pump=f"pumps{n}", setback=f"U{n}",
                        room_sensor=take("R", 6), interlock=f"h{n}", source=f"cascade{(n + 3) // 4}",
                        screed=" | ".join(["25 1d"] * 16))
        for n, keys in self.each("tuv"):
            keys.update(sensor=take("AD"), valve=take("DA"), pump=take("o"), source=f"buffer{(n + 3) // 4}")
        for _, keys in self.each("red"):
            keys.update(sensor=take("AD"), valve=take("DA"), setpoint=3)
        for _, keys in self.each("rs4b"):
            keys.update(outdoor=self.outdoor, flow_points="80 65 50 35")

    def add_sources(self):
        take = self.take
        for kind in "boiler", "heatpump":
            for _, keys in self.each(kind):
                keys.update(enable=take("o"), pump=take("o"), modulation=take("DA"), sensor=take("AD"))
        for n, keys in self.each("cascade"):
            members = [f"boiler{3 * n - k}" for k in range(3)] + [f"heatpump{2 * n - k}" for k in range(2)]
            keys.update(sources=" ".join(members), sensor=take("AD"), interlock=take("i", 16))
        for n, keys in self.each("buffer"):
            keys.update(top=take("AD"), bottom=take("AD"), pump=take("o"), source=f"cascade{n}")
        for n, keys in self.each("collector"):
            keys.update(sensor=take("AD"), tank=self.sections[f"buffer{n}"]["bottom"], pump=take("o"))
        for n, keys in self.each("solidfuel"):
            keys.update(sensor=take("AD"), tank=self.sections[f"buffer{n}"]["bottom"], pump=take("o"))
        for _, keys in self.each("makeup"):
            keys.update(sensor=take("AD"), valve=take("o"))
        for _, keys in self.each("pumps"):
            keys.update(pumps=take("o", 2))
        for n, keys in self.each("hours"):
            keys.update(output=f"o{n}")

    def add_logic(self):
        for n, keys in self.each("h"):
            keys.update(input=gate(self.count["gates"] - n), above=1e6, acknowledge="yes")
        for n, keys in self.each("U"):
            keys.update(periods=" | ".join(f"mon-fri {hour}:{n:02}-{hour}:59" for hour in range(24)), value=2)
        for _, keys in self.each("T"):
            keys.update(points=" | ".join(f"{x - 16} {80 - x}" for x in range(32)), input=self.outdoor)
        for n, keys in self.each("K"):
            keys.update(value=n)
        for n, keys in self.each("page"):
            keys.update({f"line{line}": f"#a{line:02} #o{n:02}" for line in range(1, 5)})

    def add_points(self):
        for n, keys in self.each("devices", "device d"):
            keys.update(driver="modbus", link=self.link())
        for family, address in ADDRESSES.items():
            for n, keys in self.each(family):
                keys.update(device=f"d{n % self.count['devices'] + 1}", address=address.format(n))
                if family == "AD":
                    keys.update(scale=0.01)
        for family in (*ADDRESSES, "R", "P", "F", "U", "K", "h"):
            for n, keys in self.each(family):
                keys.update(name=alias(f"{family}{n}"))

    def add_connections(self, url):
        for _, keys in self.each("request"):
            keys.update(protocol="mbus", link="emulated", period="1m", values="energy", to=self.take("R"))
        for _, keys in self.each("servers", "server modbus"):
            keys.update(protocol="modbus", listen=self.link(), max_clients=100)
        for _, keys in self.each("web servers", "server web"):
            keys.update(protocol="http", listen=self.link(), max_clients=200)
        for _, keys in self.each("users", "user u"):
            keys.update(role="technician", password=HASH)
        for _, keys in self.each("targets", "notify n"):
            keys.update(url=url)

    def add_gates(self):
        """Each gate reads the two before it several times, so the paths through them are countless."""
        gates = self.sections["gates"] = {}
        count = self.count["gates"]
        for index in range(count):
            def part(name):
                return self.count[name] * (index + 1) // count - self.count[name] * index // count
            reads = itertools.cycle([alias(gate(max(index - back, 0))) for back in (1, 2)] + [alias(self.outdoor)])
            terms = [f"rise({next(reads)})" for _ in range(part("functions with memory"))]
            nodes = part("operands and operators") - (3 * len(terms) - 1)
            terms += [next(reads) for _ in range(nodes // 2 - 1)] + ["-" * (nodes % 2) + next(reads)]
            gates[f"{gate(index)} {alias(gate(index))}"] = f"min({' + '.join(terms[:-1])}, {terms[-1]})"

    def fill_keys(self):
        """Names the gates' negations too, and then gives points a text and a unit until the file is full."""
        gates = [gate(index) for index in range(self.count["gates"])]
        for point in gates:
            negation = point.replace("L", "N").replace("Y", "Z")
            self.sections[point] = {}
            self.sections[negation] = {"name": alias(negation)}
        spare = self.count["sections and keys"] - sum(1 + len(keys) for keys in self.sections.values())
        points = [keys for title, keys in self.sections.items() if "name" in keys or title in gates]
        for key, keys in itertools.islice(itertools.product(("text", "unit"), points), spare):
            keys[key] = "x"

    def text(self):
        text = "".join(f"[{title}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items())
                       for title, keys in self.sections.items())
        lines, rest = divmod(self.count["bytes"] - len(text), 2001)
        return text + (";" * 2000 + "\n") * lines + ";" * rest
