#include "db/history/outbox.h"

#include "db/history/readings.h"

#include <stdlib.h>
#include <sys/stat.h>

const char *const stream_names[] = {"changes", "bank1", "bank2", "bank3", "events"};

/* A query's parameters are the lap and the place to go on after. It gives the batch's last place and its rows.
 * A batch never ends within a moment. */
#define BATCH(source, limit, joins, row)                                                                               \
    "WITH due AS NOT MATERIALIZED (" source                                                                            \
    "), edge AS (SELECT max(place) AS last FROM (SELECT place FROM due ORDER BY 1 LIMIT " limit "))"                   \
    " SELECT max(place), json_group_array(json_array(" row ")) FROM due s " joins                                      \
    " WHERE place <= (SELECT last FROM edge)"
#define NAMED "CROSS JOIN point p ON p.id = s.point"
#define SUMMARIES(bank)                                                                                                \
    BATCH("SELECT time AS place, * FROM summary WHERE bank = " bank " AND lap = ?1 AND time > ?2", "500", NAMED,       \
          "time, p.name, mean / 1e6, low / 1e6, high / 1e6")
#define SAMPLES(table, packing)                                                                                        \
    "SELECT time AS place, time, layout, readings, " packing " FROM " table " WHERE lap = ?1 AND time > ?2"
#define NAMED_SLOTS " CROSS JOIN slot l ON l.layout = s.layout JOIN point p ON p.id = l.point"

/* Format 1 stays only while there is no room at all on the disk, and its samples are sent after that. */
static const char *const queries[STREAMS] = {
    BATCH("SELECT time * 1000 + ms AS place, * FROM change WHERE lap = ?1 AND time >= ?2 / 1000 AND time <= "
          "coalesce((SELECT time FROM change"
          " WHERE lap = ?1 AND time > ?2 / 1000 ORDER BY time LIMIT 1 OFFSET 500), 1 << 40) AND time * 1000 + ms > ?2",
          "500", NAMED, "place / 1e3, p.name, value"),
    BATCH(SAMPLES("sample", "ahead, first") " UNION ALL " SAMPLES("repeated_sample", "NULL, NULL"), "20",
          JOIN_CODES NAMED_SLOTS, "place, p.name, " SAMPLE_READING),
    SUMMARIES("2"),
    SUMMARIES("3"),
    BATCH("SELECT id AS place, * FROM event WHERE ?1 = 0 AND id > ?2", "100", "", "time, id, kind, point, who, text"),
};

void outbox_close(struct outbox *outbox)
{
    sqlite3_close(outbox->db);
    outbox->db = NULL;
}

/* A damaged database is replaced by a new one, in which the old cursors mean nothing. */
static bool open_database(struct outbox *outbox)
{
    struct error ignored;
    struct stat file;
    char *path = database_path(outbox->folder);
    const bool exists = stat(path, &file) == 0;
    free(path);
    if (exists && file.st_ino != outbox->cursors.file) {
        outbox_close(outbox);
        outbox->cursors.known = false;
        outbox->cursors.file = file.st_ino;
    }
    if (!exists || (!outbox->db && database_open(outbox->folder, false, &outbox->db, &ignored) != DATABASE_OPEN))
        return false;
    for (int i = 0; i < STREAMS && !outbox->cursors.known; i++) {
        outbox->cursors.of[i].lap = database_integer(
            database_query(outbox->db, "SELECT lap FROM cursor WHERE name = ?", "s", stream_names[i]), 0);
        outbox->cursors.of[i].after = database_integer(
            database_query(outbox->db, "SELECT time FROM cursor WHERE name = ?", "s", stream_names[i]), -1);
    }
    return outbox->cursors.known = true;
}

static char *peek_stream(struct outbox *outbox)
{
    struct cursor *cursor = &outbox->cursors.of[outbox->stream];
    /* Asked first, since a lap gets no more rows once there is a later one. */
    const int64_t last_lap = outbox->stream == STREAM_EVENTS
                                 ? 0
                                 : database_integer(database_query(outbox->db, "SELECT max(id) FROM lap", ""), 0);
    for (;; *cursor = (struct cursor){cursor->lap + 1, -1}) {
        sqlite3_stmt *row = database_query(outbox->db, queries[outbox->stream], "ii", cursor->lap, cursor->after);
        const bool answered = sqlite3_step(row) == SQLITE_ROW;
        char *batch = NULL;
        if (answered && sqlite3_column_type(row, 0) != SQLITE_NULL) {
            outbox->next = (struct cursor){cursor->lap, sqlite3_column_int64(row, 0)};
            batch = allocate_text("{\"bank\":%d,\"lap\":%lld,\"rows\":%s}", outbox->stream % STREAM_EVENTS,
                                  (long long)cursor->lap, database_text(row, 1));
        }
        sqlite3_finalize(row);
        if (batch || !answered || cursor->lap >= last_lap)
            return batch;
    }
}

char *outbox_peek(struct outbox *outbox)
{
    char *batch = NULL;
    for (int i = 0; i < STREAMS && !batch && open_database(outbox); i++) {
        outbox->stream = (outbox->stream + 1) % STREAMS;
        batch = peek_stream(outbox);
    }
    return batch;
}

void outbox_advance(struct outbox *outbox)
{
    outbox->cursors.of[outbox->stream] = outbox->next;
}

bool cursors_write(sqlite3 *db, const struct cursors *cursors)
{
    struct stat file;
    if (!cursors->known || stat(sqlite3_db_filename(db, "main"), &file) != 0 || file.st_ino != cursors->file)
        return true;
    bool done = true;
    for (int i = 0; i < STREAMS && done; i++)
        done = database_finish(database_query(db, "REPLACE INTO cursor VALUES (?, ?, ?)", "sii", stream_names[i],
                                              cursors->of[i].lap, cursors->of[i].after));
    return done;
}
