#include "db/history/writer.h"

#include <string.h>

bool writer_open(struct writer *writer, sqlite3 *db)
{
    memset(writer, 0, sizeof *writer);
    writer->db = db;
    writer->lap = -1;
    /* Within a lap, a key can repeat only when a new configuration restarts the recorder within one second. */
    writer->sample = database_query(db, "INSERT OR IGNORE INTO sample VALUES (?1, ?2, ?3, ?4)", "");
    writer->summary = database_query(db, "INSERT OR IGNORE INTO summary VALUES (?5, ?1, ?2, ?3, ?6, ?4, ?7, ?8)", "");
    writer->change = database_query(db, "INSERT OR IGNORE INTO change VALUES (?1, ?5, ?2, ?3, ?4)", "");
    return writer->sample && writer->summary && writer->change;
}

void writer_close(struct writer *writer)
{
    sqlite3_finalize(writer->sample);
    sqlite3_finalize(writer->summary);
    sqlite3_finalize(writer->change);
    memset(writer, 0, sizeof *writer);
}

int64_t writer_newest(sqlite3 *db, int64_t lap, int64_t otherwise)
{
    return database_integer(
        database_query(
            db,
            "SELECT max(t) FROM ("
            " SELECT (SELECT time FROM sample WHERE lap = ?1 ORDER BY time DESC LIMIT 1) AS t UNION ALL"
            " SELECT (SELECT time FROM repeated_sample WHERE lap = ?1 ORDER BY time DESC LIMIT 1) UNION ALL"
            " SELECT (SELECT time FROM change WHERE lap = ?1 ORDER BY time DESC LIMIT 1) UNION ALL"
            " SELECT (SELECT time FROM summary WHERE bank = 2 AND lap = ?1 ORDER BY time DESC LIMIT 1) UNION ALL"
            " SELECT (SELECT time FROM summary WHERE bank = 3 AND lap = ?1 ORDER BY time DESC LIMIT 1))",
            "i", lap),
        otherwise);
}

/* Carries on in the stored lap if `time_s` comes after all of it. */
static bool choose_lap(struct writer *writer, int64_t time_s, bool stepped_back)
{
    sqlite3 *db = writer->db;
    writer->lap = database_integer(database_query(db, "SELECT max(id) FROM lap", ""), -1);
    const int64_t newest = writer_newest(db, writer->lap, 0);
    if (writer->lap >= 0 && !stepped_back && time_s > newest)
        return true;
    return database_finish(database_query(db, "UPDATE lap SET last = ? WHERE id = ?", "ii", newest, writer->lap)) &&
           database_finish(database_query(db, "INSERT INTO lap VALUES (?, ?, NULL)", "ii", ++writer->lap, time_s));
}

static int id_of(struct writer *writer, point_id point)
{
    if (!writer->ids[point])
        writer->ids[point] = (int)database_point(writer->db, point_name(point).text);
    return writer->ids[point];
}

static void bind_scaled(sqlite3_stmt *statement, int parameter, double value)
{
    if (fabs(value) < 1e12)
        sqlite3_bind_int64(statement, parameter, llround(value * STORED_PER_UNIT));
    else
        sqlite3_bind_double(statement, parameter, value * STORED_PER_UNIT); /* NaN becomes NULL */
}

static bool add_record(struct writer *writer, const struct record *record)
{
    const int id = id_of(writer, record->point);
    sqlite3_stmt *statement = record->kind == RECORD_CHANGE ? writer->change : writer->summary;
    sqlite3_bind_int64(statement, 1, record->time_ms / SECOND_MS);
    sqlite3_bind_int(statement, 2, id);
    sqlite3_bind_int64(statement, 3, writer->lap);
    if (statement == writer->change) {
        if (is_bad(record->value))
            sqlite3_bind_null(statement, 4);
        else
            sqlite3_bind_int(statement, 4, record->value != 0);
        sqlite3_bind_int64(statement, 5, record->time_ms % SECOND_MS);
    } else {
        bind_scaled(statement, 4, record->value);
        sqlite3_bind_int(statement, 5, record->kind + 1);
        sqlite3_bind_int(statement, 6, record->span_s);
        bind_scaled(statement, 7, record->low);
        bind_scaled(statement, 8, record->high);
    }
    const bool done = id && sqlite3_step(statement) == SQLITE_DONE;
    sqlite3_reset(statement);
    return done;
}

static bool lay_out(struct writer *writer, const struct record *records, size_t count)
{
    sqlite3 *db = writer->db;
    sqlite3_str *list = sqlite3_str_new(db);
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendf(list, "%c%d", i ? ',' : '[', id_of(writer, records[i].point));
    sqlite3_str_appendall(list, "]");
    char *points = sqlite3_str_finish(list);
    const bool done =
        database_finish(database_query(db, "INSERT OR IGNORE INTO layout(points) VALUES (?)", "s", points)) &&
        (writer->layout =
             database_integer(database_query(db, "SELECT id FROM layout WHERE points = ?", "s", points), 0)) &&
        database_finish(database_query(db, "INSERT OR IGNORE INTO slot SELECT ?, value, fullkey FROM json_each(?)",
                                       "is", writer->layout, points));
    sqlite3_free(points);
    return done;
}

/* The samples of one moment. */
static bool add_samples(struct writer *writer, const struct record *records, size_t count)
{
    struct point_set points = {0};
    sqlite3_str *list = sqlite3_str_new(writer->db);
    for (size_t i = 0; i < count; i++) {
        const double value = records[i].value;
        point_set_add(&points, records[i].point);
        sqlite3_str_appendchar(list, 1, i ? ',' : '[');
        if (fabs(value) < 1e12)
            sqlite3_str_appendf(list, "%lld", llround(value * STORED_PER_UNIT));
        else
            sqlite3_str_appendf(list, fabs(value) < 1e300 ? "%!.17g" : "null", value * STORED_PER_UNIT);
    }
    sqlite3_str_appendall(list, "]");
    char *readings = sqlite3_str_finish(list);
    const int64_t time_s = records->time_ms / SECOND_MS;
    bool done = !memcmp(&points, &writer->laid_out, sizeof points) || lay_out(writer, records, count);
    writer->laid_out = points;
    sqlite3_bind_int64(writer->sample, 1, time_s);
    sqlite3_bind_int64(writer->sample, 2, writer->lap);
    sqlite3_bind_int64(writer->sample, 3, writer->layout);
    sqlite3_bind_text(writer->sample, 4, readings, -1, NULL);
    done = done && sqlite3_step(writer->sample) == SQLITE_DONE;
    sqlite3_reset(writer->sample);
    if (done && !sqlite3_changes(writer->db))
        done = database_finish(database_query(
            writer->db,
            "INSERT OR IGNORE INTO repeated_sample SELECT time, ?2, ?3, ?4 FROM sample WHERE time = ?1 AND lap != ?2",
            "iiis", time_s, writer->lap, writer->layout, readings));
    sqlite3_free(readings);
    return done;
}

bool writer_add_records(struct writer *writer, const struct record *records, size_t count)
{
    for (const struct record *record = records, *end; record < records + count; record = end) {
        const bool stepped_back = record->kind == RECORD_CLOCK_BACK, sample = record->kind == RECORD_SAMPLE;
        for (end = record + 1; sample && end < records + count && end->kind == RECORD_SAMPLE &&
                               end->point > end[-1].point && end->time_ms == record->time_ms;)
            end++;
        if ((writer->lap < 0 || stepped_back) && !choose_lap(writer, record->time_ms / SECOND_MS, stepped_back))
            return false;
        if (!stepped_back &&
            !(sample ? add_samples(writer, record, (size_t)(end - record)) : add_record(writer, record)))
            return false;
    }
    return true;
}

bool writer_add_event(struct writer *writer, const struct logged_event *event)
{
    return database_finish(database_query(
        writer->db, "INSERT INTO event(time, kind, point, who, text) VALUES (?, ?, nullif(?, ''), nullif(?, ''), ?)",
        "issss", event->time_s, event_kind_name(event->kind), point_name(event->point).text, event->who, event->text));
}
