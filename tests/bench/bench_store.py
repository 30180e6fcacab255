import time

from figures import program, report, timed
from harness import SCHOOL, Daemon, promos, sql


def measure(folder):
    days = {}
    for kept in (2, 40):
        state = folder / f"kept{kept}"
        state.mkdir()
        result = program("store", state, kept, kept + 2 if kept == 2 else 1)
        days[state] = int(result["last_day"])
        if kept == 2:
            report("64 points at 10 s: written to disk a day", result["written"] / 1e6, "MB", at_most=20)
    (folder / "read").mkdir()
    report("The same while a reader stays connected", program("store", folder / "read", 2, 4, "with-reader")["written"] / 1e6, "MB")
    small, large = days
    sizes = [(state / "promos.db").stat().st_size for state in days]
    report("64 points at 10 s: whole file for each sample", sizes[1] / sql(large, "SELECT count(*) FROM sample JOIN slot USING (layout)")[0][0], "bytes", at_most=24)
    report("The large database against the small one", sizes[1] / sizes[0], "times", at_least=10)

    def by_view(state):
        assert len(sql(state, "SELECT * FROM history WHERE point = 'AD7' AND time >= ? AND time < ?", days[state], days[state] + 43200 * 2)) > 8600

    def by_command(state):
        assert promos("history", "AD7", "--csv", "--state", state).stdout.count("\n") > 8600

    for name, query in [("through the view", by_view), ("by command", by_command)]:
        times = [min(timed(lambda: query(state)) for _ in range(9)) for state in (small, large)]
        report(f"One point's day {name}, large against small", times[1] / times[0], "times", at_most=1.5)

    daemon = Daemon(SCHOOL, folder / "live").ready()
    try:
        daemon.do("events")
        lag = 0
        for _ in range(180):
            lag = max(lag, time.time() - sql(daemon.state, "SELECT max(time) FROM sample")[0][0])
            time.sleep(1)
        report("Age of the newest stored sample, at worst in 3 minutes", lag, "s", at_most=60)
    finally:
        daemon.finish()
