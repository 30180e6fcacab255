import concurrent.futures
import contextlib
import http.client
import json
import pathlib
import ssl
import subprocess
import time

from figures import peak_resident_mb, report, timed
from harness import ROOT, Daemon, until
from long_history import add_years
from receivers import Webhook, tls_context
from web_client import PAGE, PASSWORD, basic, call, web_sections
from wires import free_port

PLANT = ROOT / "examples/boilers.ini"
BROWSERS, SECONDS = 20, 40


def browse(port, tls, number, queries):
    """Logs in, and asks for the live values each second. Every 10 s it makes a query and changes a setpoint.
    Returns the slowest live answer."""
    connection = (http.client.HTTPSConnection("127.0.0.1", port, context=tls) if tls else
                  http.client.HTTPConnection("127.0.0.1", port))
    headers, slowest, until_s = dict(PAGE), 0, time.monotonic() + SECONDS

    def fetch(method, path, **body):
        connection.request(method, path, json.dumps(body) if body else None, headers)
        answer = connection.getresponse()
        assert answer.status == 200, answer.read()
        answer.read()
        return answer
    with contextlib.closing(connection):
        login = fetch("POST", "/api/login", user="operator", password=PASSWORD)
        headers["Cookie"] = login.headers["Set-Cookie"].split(";")[0]
        fetch("GET", "/dygraph.js")
        fetch("POST", "/api/requests/layout")
        for second in range(SECONDS):
            if time.monotonic() > until_s:
                break
            for name in "status", "values":
                slowest = max(slowest, timed(lambda: fetch("POST", f"/api/requests/{name}")))
            if second % 10 == 0:
                fetch("GET", queries[(number + second // 10) % len(queries)])
                fetch("PUT", "/api/points/TUP1", value=50 + second // 10)
            time.sleep(1)
    return slowest


@contextlib.contextmanager
def running(plant, state):
    daemon = Daemon(plant, state).ready()
    try:
        yield daemon
    finally:
        daemon.finish()


def measure_queries(port, trends, energy):
    def seconds(path):
        return max(timed(lambda: call(port, "GET", path, headers=basic("viewer"))) for _ in range(5))
    for name, path in trends.items():
        for point in call(port, "GET", path, headers=basic("viewer")).json["points"]:
            assert sum(sample["value"] is not None for sample in point["samples"]) > 500
        report(f"{name}, worst of 5", seconds(path), "s", at_most=0.5)
    assert len(call(port, "GET", energy, headers=basic("viewer")).json["days"]) >= 365
    report("A year's heat by day, worst of 5", seconds(energy), "s")


def measure_browsers(daemon, port, tls, queries, title):
    with concurrent.futures.ThreadPoolExecutor(BROWSERS) as pool:
        slowest = max(pool.map(lambda number: browse(port, tls, number, queries), range(BROWSERS)))
    report(f"{title}: the latest scan", daemon.status()["worst_lateness_ms"], "ms", at_most=50)
    report(f"{title}: the slowest live answer", slowest * 1000, "ms")
    report(f"{title}: resident at most", peak_resident_mb(daemon.process.pid), "MB", at_most=25)


def tls_sections(folder, port, hook):
    """The webhook is verified against Debian's whole list of certificates, with its own added."""
    debians, trusted = pathlib.Path("/etc/ssl/certs/ca-certificates.crt"), folder / "trusted.pem"
    trusted.write_text(debians.read_text() + (folder / "web.pem").read_text())
    return (web_sections(port, f"cert_file = {folder}/web.pem\nkey_file = {folder}/web.key") +
            f"[notify office]\nurl = {hook.url}\nca_file = {trusted}\nheartbeat = 10s\n")


def measure(folder):
    port, plant, state = free_port(), folder / "web.ini", folder / "web"
    with running(PLANT, state) as daemon:
        time.sleep(15)
        daemon.do("events")
        report("The boiler room with no web server: resident at most", peak_resident_mb(daemon.process.pid), "MB",
               at_most=14)
    analog, binary = add_years(state, int(time.time()) // 3600 * 3600, 1)
    trends = {name: f"/api/history?points={','.join(points)}&from=-{days}d" for name, points, days in [
        ("A year's trend of 6 points", analog[:6], 365),
        ("The same, with 2 relays among them", analog[:4] + binary[:2], 365),
        ("A day's trend of 6 points", analog[:6], 1)]}
    energy = "/api/energy?from=-365d"
    queries = [*trends.values(), energy]

    plant.write_text(PLANT.read_text() + web_sections(port))
    with running(plant, state) as daemon:
        measure_queries(port, trends, energy)
        measure_browsers(daemon, port, None, queries, f"{BROWSERS} browsers")

    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=bench",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", "web.key", "-out", "web.pem"],
                   cwd=folder, check=True, capture_output=True)
    with Webhook(tls_context(folder, "web")) as hook:
        plant.write_text(PLANT.read_text() + tls_sections(folder, port, hook))
        with running(plant, state) as daemon:
            until(lambda: hook.accepted, "the first message")
            measure_browsers(daemon, port, ssl.create_default_context(cafile=folder / "web.pem"), queries,
                             "The same over TLS, with an HTTPS webhook")
