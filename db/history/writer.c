#include "db/history/writer.h"

#include "db/history/readings.h"

#include <stdlib.h>
#include <string.h>

/* The views load a run's codes for each value that they read. */
enum { RUN_CODES_MOST = 640, RUN_MOMENTS_MOST = 32 };

/* The samples of one moment. */
struct moment {
    const struct record *records;
    size_t count;
    int64_t time_s;
};

/* Moments in rising order, which are stored together. */
struct run {
    struct moment moments[RUN_MOMENTS_MOST];
    size_t count, code_count;
};

bool writer_open(struct writer *writer, sqlite3 *db)
{
    memset(writer, 0, sizeof *writer);
    writer->db = db;
    writer->lap = -1;
    /* Within a lap, a key can repeat only when a new configuration restarts the recorder within one second. */
    writer->sample =
        database_query(db, "INSERT OR IGNORE INTO sample(time, lap, layout, readings) VALUES (?1, ?2, ?3, ?4)", "");
    writer->summary = database_query(db, "INSERT OR IGNORE INTO summary VALUES (?5, ?1, ?2, ?3, ?6, ?4, ?7, ?8)", "");
    writer->change = database_query(db, "INSERT OR IGNORE INTO change VALUES (?1, ?5, ?2, ?3, ?4)", "");
    if (database_format(db) >= 2) {
        writer->packed_sample = database_query(db, "INSERT INTO sample VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7)", "");
        writer->sample_between = database_query(db, "SELECT 1 FROM sample WHERE time BETWEEN ? AND ?", "");
        if (!writer->packed_sample || !writer->sample_between)
            return false;
    }
    return writer->sample && writer->summary && writer->change;
}

void writer_close(struct writer *writer)
{
    sqlite3_finalize(writer->sample);
    sqlite3_finalize(writer->packed_sample);
    sqlite3_finalize(writer->sample_between);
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

/* Binds the other three of the first four columns. */
static bool insert_sample(struct writer *writer, sqlite3_stmt *insert, const struct moment *moment)
{
    struct point_set points = {0};
    for (size_t i = 0; i < moment->count; i++)
        point_set_add(&points, moment->records[i].point);
    bool done = !memcmp(&points, &writer->laid_out, sizeof points) || lay_out(writer, moment->records, moment->count);
    writer->laid_out = points;
    sqlite3_bind_int64(insert, 1, moment->time_s);
    sqlite3_bind_int64(insert, 2, writer->lap);
    sqlite3_bind_int64(insert, 3, writer->layout);
    done = done && sqlite3_step(insert) == SQLITE_DONE;
    sqlite3_reset(insert);
    return done;
}

static bool add_plain(struct writer *writer, const struct moment *moment)
{
    sqlite3_str *list = sqlite3_str_new(writer->db);
    for (size_t i = 0; i < moment->count; i++) {
        sqlite3_str_appendchar(list, 1, i ? ',' : '[');
        readings_append(list, moment->records[i].value);
    }
    sqlite3_str_appendall(list, "]");
    char *readings = sqlite3_str_finish(list);
    sqlite3_bind_text(writer->sample, 4, readings, -1, NULL);
    bool done = insert_sample(writer, writer->sample, moment);
    if (done && !sqlite3_changes(writer->db))
        done = database_finish(database_query(
            writer->db,
            "INSERT OR IGNORE INTO repeated_sample SELECT time, ?2, ?3, ?4 FROM sample WHERE time = ?1 AND lap != ?2",
            "iiis", moment->time_s, writer->lap, writer->layout, readings));
    sqlite3_free(readings);
    return done;
}

/* Returns the JSON object of the good values that have no code, or NULL. */
static char *pack(const struct moment *moment, uint8_t *codes, size_t first)
{
    sqlite3_str *others = sqlite3_str_new(NULL);
    for (size_t i = 0; i < moment->count; i++) {
        const double value = moment->records[i].value;
        if (is_bad(value) || codes_put(codes, first + i, value))
            continue;
        sqlite3_str_appendf(others, "%c\"%d\":", sqlite3_str_length(others) ? ',' : '{', (int)i);
        readings_append(others, value);
    }
    if (sqlite3_str_length(others))
        sqlite3_str_appendall(others, "}");
    return sqlite3_str_finish(others);
}

static bool add_packed(struct writer *writer, const struct run *run)
{
    sqlite3_stmt *insert = writer->packed_sample;
    const struct moment *last = &run->moments[run->count - 1];
    uint8_t *codes = allocate(codes_size(run->code_count), 1);
    size_t first = 0;
    bool done = true;
    for (const struct moment *moment = run->moments; done && moment <= last; moment++) {
        sqlite3_bind_text(insert, 4, pack(moment, codes, first), -1, sqlite3_free);
        sqlite3_bind_int64(insert, 5, last->time_s - moment->time_s);
        sqlite3_bind_int64(insert, 6, (int64_t)first);
        sqlite3_bind_blob(insert, 7, moment == last ? codes : NULL, (int)codes_size(run->code_count), NULL);
        done = insert_sample(writer, insert, moment);
        first += moment->count;
    }
    free(codes);
    return done;
}

/* Where the clock has been before, a row of the run might find its place taken. */
static bool may_pack(const struct writer *writer, const struct run *run)
{
    if (!writer->packed_sample)
        return false;
    sqlite3_bind_int64(writer->sample_between, 1, run->moments[0].time_s);
    sqlite3_bind_int64(writer->sample_between, 2, run->moments[run->count - 1].time_s);
    const bool free_of_rows = sqlite3_step(writer->sample_between) == SQLITE_DONE;
    sqlite3_reset(writer->sample_between);
    return free_of_rows;
}

static bool end_run(struct writer *writer, struct run *run)
{
    const bool packed = run->count && may_pack(writer, run);
    bool done = !packed || add_packed(writer, run);
    for (size_t i = 0; done && !packed && i < run->count; i++)
        done = add_plain(writer, &run->moments[i]);
    run->count = run->code_count = 0;
    return done;
}

static bool add_moment(struct writer *writer, struct run *run, struct moment moment)
{
    const bool fits = run->count < RUN_MOMENTS_MOST && run->code_count + moment.count <= RUN_CODES_MOST;
    const bool follows = !run->count || moment.time_s > run->moments[run->count - 1].time_s;
    if (!(fits && follows) && !end_run(writer, run))
        return false;
    run->moments[run->count++] = moment;
    run->code_count += moment.count;
    return true;
}

bool writer_add_records(struct writer *writer, const struct record *records, size_t count)
{
    struct run run = {0};
    for (const struct record *record = records, *end; record < records + count; record = end) {
        const bool stepped_back = record->kind == RECORD_CLOCK_BACK, sample = record->kind == RECORD_SAMPLE;
        const int64_t time_s = record->time_ms / SECOND_MS;
        for (end = record + 1; sample && end < records + count && end->kind == RECORD_SAMPLE &&
                               end->point > end[-1].point && end->time_ms == record->time_ms;)
            end++;
        if ((writer->lap < 0 || stepped_back) && !(end_run(writer, &run) && choose_lap(writer, time_s, stepped_back)))
            return false;
        if (sample && !add_moment(writer, &run, (struct moment){record, (size_t)(end - record), time_s}))
            return false;
        if (!sample && !stepped_back && !add_record(writer, record))
            return false;
    }
    return end_run(writer, &run);
}

bool writer_add_event(struct writer *writer, const struct logged_event *event)
{
    return database_finish(database_query(
        writer->db, "INSERT INTO event(time, kind, point, who, text) VALUES (?, ?, nullif(?, ''), nullif(?, ''), ?)",
        "issss", event->time_s, event_kind_name(event->kind), point_name(event->point).text, event->who, event->text));
}
