"""Years of made-up rows in a state folder's own tables."""
import contextlib
import sqlite3

DAY = 86400
MOMENTS = "WITH RECURSIVE moment(time) AS (SELECT ? UNION ALL SELECT time + ? FROM moment WHERE time + ? < ?) "


def add_years(state, end, years):
    """Fills every bank, for as long as it is kept by default, with the points that are recorded.
    Each relay changes 48 times a day. Returns the names of both kinds of point."""
    with contextlib.closing(sqlite3.connect(state / "promos.db")) as db, db:
        def fill(kept_days, step, table, rows):
            start = end - min(kept_days, 365 * years) * DAY
            db.execute(f"{MOMENTS} INSERT OR IGNORE INTO {table} SELECT {rows}", (start, step, step, end))
        for bank, step, kept_days in (2, 600, 400), (3, 3600, 3660):
            fill(kept_days, step, "summary", f"{bank}, time, point, 0, {step}, 40000000 + random() % 9000000, 30000000,"
                 " 50000000 FROM moment CROSS JOIN (SELECT DISTINCT point FROM slot)")
        fill(7, 10, "sample(time, lap, layout, readings)", "time, 0, layout, readings FROM moment,"
             " (SELECT layout, json_group_array(45000000) AS readings FROM slot GROUP BY layout LIMIT 1)")
        fill(730, 1800, "change",
             "time, 0, point, 0, time / 1800 % 2 FROM moment CROSS JOIN (SELECT DISTINCT point FROM change)")
        return [[name for name, in db.execute(f"SELECT name FROM point WHERE id IN (SELECT point FROM {table})")]
                for table in ("slot", "change")]
