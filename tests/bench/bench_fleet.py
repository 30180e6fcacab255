"""Fifty stations, each with six hours of history in hand, against one broker."""
import contextlib
import json
import shutil
import time

from broker import Broker
from figures import cpu_share, peak_resident_mb, report
from harness import SCHOOL, Daemon, promos, sql, until

STATIONS = 50


def measure(folder):
    promos("simulate", SCHOOL, "--from", "2026-01-15", "--days", 0.25, "--state", folder / "past")
    owed = sql(folder / "past", "SELECT count(*) FROM history_detail WHERE bank = 1")[0][0]
    with contextlib.ExitStack() as stack:
        broker = Broker(folder).start()
        stack.callback(broker.close)
        received = broker.listen("town/+/history")
        started, daemons = time.monotonic(), []
        for number in range(STATIONS):
            shutil.copytree(folder / "past", folder / f"s{number}")
            (folder / f"s{number}.ini").write_text(SCHOOL.read_text() + broker.section(f"town/s{number}"))
            daemons.append(Daemon(folder / f"s{number}.ini", folder / f"s{number}"))
            stack.callback(daemons[-1].finish)
        until(lambda: time.sleep(1) or (folder / "received.log").read_bytes().count(b'"bank":1') >= STATIONS * 108, "the backlog", 300)
        seconds = time.monotonic() - started
        report("Broker with 50 stations, share of a core", cpu_share(broker.process.process.pid, 15), "%")
        report("Broker, peak resident", peak_resident_mb(broker.process.process.pid), "MB")
        report("A station with MQTT, peak resident", peak_resident_mb(daemons[0].process.pid), "MB")
        report("Latest scan of any station", max(daemon.status()["worst_lateness_ms"] for daemon in daemons), "ms", at_most=250)
        fine = [(topic, text, json.loads(text)["rows"]) for topic, text in received() if '"bank":1' in text]
        rows = {(topic, row[0], row[1]) for topic, _, batch in fine for row in batch if row[0] < 1768600000}
        report(f"Rows missing of {STATIONS * owed:,}", STATIONS * owed - len(rows), at_most=0)
        report("Rows a second while catching up", len(rows) / seconds)
        report("Bytes a row", sum(len(text) for _, text, _ in fine) / sum(len(batch) for _, _, batch in fine))
