#include "tests/power/station.h"

#include "core/file.h"
#include "core/text.h"
#include "regulator/daemon/storing/run_marker.h"
#include "tests/support/check.h"

#include <glob.h>
#include <poll.h>
#include <unistd.h>

enum { SAMPLED_POINTS = 64, SAMPLE_S = 10, OLD_ROWS = 9, TICK_MS = 100, PATIENCE_MS = 60 * SECOND_MS };

static const char plant[] = "[K1]\nvalue = 0\n";
static const char driven_name[] = "driven-outputs";
static const int64_t first_sample_s = 1797760000; /* an hour after the rows of tests/formats/1 */
static const point_id number_points[] = {[SETTING] = POINT_K, [WRITTEN] = POINT_R + 2, [COMPUTED] = POINT_R + 3};

static char *read_file(const char *folder, const char *name)
{
    struct error ignored;
    size_t size;
    char *path = allocate_text("%s/%s", folder, name), *text = file_read(path, 1 << 20, &size, &ignored);
    free(path);
    return text;
}

void station_lay_format_1(struct station *station)
{
    struct error error;
    sqlite3 *db;
    char *sql = read_file("tests/formats/1", "promos.sql"), *path = database_path(station->folder);
    int keep_journal = 1;
    assert_true(file_make_folder(station->folder, &error));
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    assert_true(database_run(db, sql) && database_run(db, "PRAGMA journal_mode = WAL"));
    /* It ends as after a kill, with pages in its journal. */
    sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_file_control(db, "main", SQLITE_FCNTL_PERSIST_WAL, &keep_journal);
    assert_true(database_run(db, "UPDATE summary SET span = span + 1; UPDATE point SET name = 'R9' WHERE id = 5"));
    sqlite3_close(db);
    free(sql);
    free(path);
    station->promised.has_old_rows = true;
}

enum reply { WAITING, STORED, REFUSED };

static void on_answer(void *answer, const char *trouble)
{
    *(enum reply *)answer = trouble ? REFUSED : STORED;
}

/* As the control socket holds back its answer. */
static bool acknowledge(const struct parts *parts)
{
    enum reply answer = WAITING;
    if (!storing_await(parts->storing, on_answer, &answer))
        return true;
    /* Like the daemon, it also ticks unasked: storing_tick may use up the signal that the database has been read. */
    for (int idle_ms = 0; answer == WAITING;) {
        struct pollfd store = {.fd = store_descriptor(parts->store), .events = POLLIN};
        idle_ms += poll(&store, 1, TICK_MS) == 1 ? 0 : TICK_MS;
        REQUIRE(idle_ms < PATIENCE_MS, "the store does not answer");
        configuration_tick(parts->configuration, 0);
        storing_tick(parts->storing, -1);
        storing_answer_waiters(parts->storing);
    }
    return answer == STORED;
}

bool station_start(struct station *station)
{
    struct error error;
    assert_true(file_make_folder(station->folder, &error));
    parts_start(&station->parts, station->folder, plant);
    /* A database that had to be recovered first is written only at the second try. */
    for (int tries = 0; tries < 2 && !station->promised.running; tries++)
        station->promised.running = acknowledge(&station->parts);
    station->promised.has_backup = true;
    return station->promised.running;
}

static double sample_value(int moment, int point)
{
    return moment % 1000 / 8.0 + point;
}

static void add_samples(struct store *store, int first, int end)
{
    struct record records[SAMPLED_POINTS];
    for (int moment = first; moment < end; moment++) {
        for (int i = 0; i < SAMPLED_POINTS; i++)
            records[i] = (struct record){.time_ms = (first_sample_s + (int64_t)moment * SAMPLE_S) * SECOND_MS,
                                         .value = sample_value(moment, i),
                                         .point = POINT_AD + i};
        store_add_records(store, records, SAMPLED_POINTS);
    }
}

static int value_of(const struct parts *parts, enum promised_number which)
{
    const int value = (int)scanner_lock(parts->scanner)->image.value[number_points[which]];
    scanner_unlock(parts->scanner);
    return value;
}

void station_change(struct station *station, enum promised_number which, int amount)
{
    const struct parts *parts = &station->parts;
    /* A cut may have left more than was promised, and writing the same value again would change nothing. */
    const int before = which <= COMPUTED ? value_of(parts, which) : station->promised.at_least[which];
    const int value = before + amount;
    struct error error;
    if (which == SETTING || which == WRITTEN) {
        REQUIRE(configuration_write(parts->configuration, number_points[which], value, "test", &error), "%s",
                error.text);
    } else if (which == COMPUTED) {
        scanner_lock(parts->scanner)->image.value[number_points[which]] = value;
        scanner_unlock(parts->scanner);
    } else if (which == SAMPLED) {
        add_samples(parts->store, before, value);
    } else {
        store_set_driven(parts->store, allocate_text("%d", value));
    }
    if (which >= COMPUTED)
        storing_mark_changed(parts->storing);
    REQUIRE(acknowledge(parts), "a change was refused");
    station->promised.at_least[which] = value;
}

void station_stop(struct station *station)
{
    station->promised.running = false;
    parts_stop(&station->parts);
}

static const char *check_files(const char *folder, const struct promises *promised, struct promises *found)
{
    struct revision backup;
    const enum backup_state state = backup_read(folder, &backup);
    const char *setting = backup.text ? strstr(backup.text, "value = ") : NULL;
    const int backed_up = setting ? atoi(setting + strlen("value = ")) : 0;
    revision_free(&backup);
    struct retained_copy copy = retained_copy_read(folder);
    char *copy_bytes = read_file(folder, "retained.backup"), *driven = read_file(folder, driven_name);
    const bool copy_is_sound = copy.text || !(copy_bytes || promised->has_backup);
    found->at_least[DRIVEN_FILE] = driven ? atoi(driven) : 0;
    retained_copy_free(&copy);
    free(copy_bytes);
    free(driven);
    if (state == BACKUP_DAMAGED || (state == BACKUP_ABSENT && promised->has_backup))
        return "config.backup is damaged or gone";
    if (promised->at_least[SETTING] > backed_up)
        return "config.backup is old";
    if (!copy_is_sound)
        return "retained.backup is damaged or gone";
    return promised->running && !run_marker_read(folder).unclean ? "the cut passes for a clean stop" : NULL;
}

static int64_t ask(sqlite3 *db, const char *sql)
{
    return database_integer(database_query(db, sql, "i", first_sample_s), -1);
}

static const char *check_rows(sqlite3 *db, const struct promises *promised, struct promises *found)
{
    found->at_least[SAMPLED] = (int)ask(db, "SELECT count(*) FROM history WHERE point = 'AD64' AND time >= ?1"
                                            " AND value = (time - ?1) / 10 % 1000 / 8.0 + 63");
    if (ask(db, "SELECT integrity_check = 'ok' FROM pragma_integrity_check") != 1)
        return "the database fails SQLite's check";
    if (found->at_least[SAMPLED] != ask(db, "SELECT count(*) FROM sample WHERE time >= ?"))
        return "a sample is wrong";
    if (ask(db, "SELECT count(*) FROM event WHERE text LIKE '%(CRC)%' OR text LIKE '%large pages%'") != 0)
        return "the start has found damage";
    if (promised->has_old_rows && ask(db, "SELECT (SELECT count(*) FROM history_detail WHERE time < ?1 AND bank <= 1)"
                                          " * (SELECT count(*) FROM point WHERE name = 'R9')") != OLD_ROWS)
        return "rows of format 1 are lost";
    if (database_format(db) != DATABASE_FORMAT || ask(db, "PRAGMA page_size") != DATABASE_PAGE_SIZE)
        return "the upgrade is not finished";
    return NULL;
}

static const char *check_database(const char *folder, const struct promises *promised, struct promises *found)
{
    glob_t names;
    char *pattern = allocate_text("%s/*damaged*", folder);
    const bool set_aside = glob(pattern, 0, NULL, &names) == 0;
    globfree(&names);
    free(pattern);
    sqlite3 *db;
    struct error error;
    if (set_aside || database_open(folder, false, &db, &error) != DATABASE_OPEN)
        return "the database does not open";
    const char *loss = check_rows(db, promised, found);
    sqlite3_close(db);
    return loss;
}

const char *station_find_loss(const char *folder, const struct promises *promised, struct promises *found)
{
    static const char *const losses[] = {"a setting is lost", "a written value is lost", "a computed value is lost",
                                         "samples are lost", "driven-outputs is damaged or old"};
    struct station station = {.folder = folder};
    *found = *promised;
    const char *loss = check_files(folder, promised, found);
    const bool started = station_start(&station);
    for (enum promised_number which = SETTING; which <= COMPUTED; which++)
        found->at_least[which] = value_of(&station.parts, which);
    station_stop(&station);
    if (!loss)
        loss = started ? check_database(folder, promised, found) : "the store cannot be written";
    for (enum promised_number which = 0; which < PROMISED_NUMBERS && !loss; which++)
        if (found->at_least[which] < promised->at_least[which])
            loss = losses[which];
    return loss;
}
