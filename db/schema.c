#include "db/schema.h"

#include "db/history/readings.h"

#include <stdlib.h>

/* Rows are keyed by time first, so that a batch lands on the last few pages and an SD card is spared.
 * The fine bank has one row a moment, with all its readings in the order that `slot` gives.
 * `lap` goes up whenever the clock steps back, so a repeated moment never overwrites the first. */
static const char format_1_tables[] =
    "CREATE TABLE cursor(name TEXT PRIMARY KEY, lap INTEGER, time INTEGER) WITHOUT ROWID;"
    "CREATE TABLE point(id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);"
    "CREATE TABLE lap(id INTEGER PRIMARY KEY, first INTEGER NOT NULL, last INTEGER);"
    "CREATE TABLE layout(id INTEGER PRIMARY KEY, points TEXT NOT NULL UNIQUE);"
    "CREATE TABLE slot(layout INTEGER, point INTEGER, path TEXT, PRIMARY KEY(layout, point)) WITHOUT ROWID;"
    "CREATE TABLE sample(time INTEGER PRIMARY KEY, lap INTEGER, layout INTEGER, readings TEXT);"
    "CREATE TABLE repeated_sample(time INTEGER, lap INTEGER, layout INTEGER, readings TEXT, UNIQUE(time, lap));"
    "CREATE TABLE summary(bank INTEGER, time INTEGER, point INTEGER, lap INTEGER, span INTEGER, mean, low, high,"
    " PRIMARY KEY(bank, time, point, lap)) WITHOUT ROWID;"
    "CREATE TABLE change(time INTEGER, ms INTEGER, point INTEGER, lap INTEGER, value,"
    " PRIMARY KEY(time, ms, point, lap)) WITHOUT ROWID;"
    "CREATE TABLE event(id INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL, kind TEXT NOT NULL, point TEXT,"
    " who TEXT, text TEXT NOT NULL);"
    "CREATE INDEX event_by_time ON event(time);"
    "CREATE TABLE config_revision(id INTEGER PRIMARY KEY, time INTEGER NOT NULL, author TEXT NOT NULL,"
    " reason TEXT NOT NULL, text TEXT NOT NULL, crc INTEGER NOT NULL, source TEXT, source_crc INTEGER,"
    " file_crc INTEGER);"
    "CREATE TABLE retained(id INTEGER PRIMARY KEY, text TEXT NOT NULL, crc INTEGER NOT NULL);";

static const char format_2_additions[] =
    "ALTER TABLE sample ADD ahead INTEGER; ALTER TABLE sample ADD first INTEGER; ALTER TABLE sample ADD codes BLOB;"
    "CREATE TABLE retained_difference(id INTEGER PRIMARY KEY, crc INTEGER NOT NULL, size INTEGER NOT NULL,"
    " packed BLOB NOT NULL);"
    "CREATE VIEW sample_reading(time, point, value) AS SELECT s.time, l.point, " SAMPLE_READING
    " FROM sample s" JOIN_CODES " CROSS JOIN slot l ON l.layout = s.layout;"
    "PRAGMA user_version = 2";

#define REPEATED_READING "json_extract(s.readings, l.path) / 1e6"

/* A slower bank's row shows only where no finer bank has the point within its span. */
static const char detail_view[] =
    "CREATE VIEW history_detail(time, point, value, min, max, bank, span) AS"
    " SELECT s.time, p.name, s.value, s.value, s.value, 1, 0 FROM sample_reading s JOIN point p ON p.id = s.point"
    " UNION ALL SELECT s.time, p.name, " REPEATED_READING ", " REPEATED_READING ", " REPEATED_READING ", 1, 0"
    "  FROM repeated_sample s CROSS JOIN slot l ON l.layout = s.layout JOIN point p ON p.id = l.point"
    " UNION ALL SELECT s.time, p.name, s.mean / 1e6, s.low / 1e6, s.high / 1e6, s.bank, s.span"
    "  FROM summary s JOIN point p ON p.id = s.point WHERE s.bank IN (2, 3)"
    "  AND NOT EXISTS (SELECT 1 FROM sample f CROSS JOIN slot l ON l.layout = f.layout AND l.point = s.point"
    "   WHERE f.time >= s.time AND f.time < s.time + s.span)"
    "  AND (s.bank = 2 OR NOT EXISTS (SELECT 1 FROM summary f WHERE f.bank = 2 AND f.time >= s.time"
    "   AND f.time < s.time + s.span AND f.point = s.point))"
    " UNION ALL SELECT c.time, p.name, c.value * 1.0, c.value * 1.0, c.value * 1.0, 0, 0"
    "  FROM change c JOIN point p ON p.id = c.point";

static const char views[] =
    "CREATE VIEW history(time, point, value) AS SELECT time, point, value FROM history_detail;"
    "CREATE VIEW events(time, kind, point, who, text) AS SELECT time, kind, point, who, text FROM event;";

/* Imported rows are written once and read by point, so the point comes first. */
static const char import_tables[] =
    "CREATE TABLE import(id INTEGER PRIMARY KEY, time INTEGER NOT NULL, file TEXT NOT NULL,"
    " finished INTEGER NOT NULL DEFAULT 0, readings INTEGER, first INTEGER, last INTEGER);"
    "CREATE TABLE imported(point INTEGER, time INTEGER, span INTEGER, value REAL, import INTEGER,"
    " PRIMARY KEY(point, time)) WITHOUT ROWID;"
    "CREATE TABLE import_room(bytes INTEGER NOT NULL); INSERT INTO import_room VALUES (0);"
    "CREATE VIEW imports(id, time, file, readings, first, last) AS"
    " SELECT id, time, file, readings, first, last FROM import WHERE finished;";

static const char imported_detail[] =
    " UNION ALL SELECT i.time, p.name, i.value, i.value, i.value, 4, i.span FROM point p"
    " CROSS JOIN imported i ON i.point = p.id WHERE i.import IN (SELECT id FROM import WHERE finished)";

static bool replace_detail_view(sqlite3 *db, const char *own_part)
{
    char *sql = allocate_text("DROP VIEW IF EXISTS history_detail; %s%s", own_part,
                              database_has_table(db, "import") ? imported_detail : "");
    const bool done = database_run(db, sql);
    free(sql);
    return done;
}

bool database_add_imports(sqlite3 *db)
{
    if (database_has_table(db, "import"))
        return true;
    /* The view is that of the database's own format. */
    sqlite3_stmt *view = database_query(db, "SELECT sql FROM sqlite_schema WHERE name = 'history_detail'", "");
    char *own_part = sqlite3_step(view) == SQLITE_ROW ? duplicate(database_text(view, 0)) : NULL;
    sqlite3_finalize(view);
    const bool added = own_part && database_run(db, import_tables) && replace_detail_view(db, own_part);
    free(own_part);
    return added;
}

static bool add_format_2(sqlite3 *db)
{
    return database_run(db, format_2_additions) && replace_detail_view(db, detail_view);
}

bool schema_create(sqlite3 *db)
{
    return database_run(db, "BEGIN IMMEDIATE") && database_run(db, format_1_tables) && add_format_2(db) &&
           database_run(db, views) && database_run(db, "COMMIT");
}

bool schema_upgrade(sqlite3 *db)
{
    if (database_format(db) != 1 ||
        (database_run(db, "BEGIN IMMEDIATE") && add_format_2(db) && database_run(db, "COMMIT")))
        return true;
    database_run(db, "ROLLBACK");
    return false;
}
