/* The controller's connection, whose journal index is in memory, beside SQLite's ordinary ones. */
#include "core/random.h"
#include "db/disk.h"
#include "tests/support/check.h"
#include "tests/support/folder.h"

#include <sys/stat.h>

static const char plain[] = "", may_not_write[] = "?mode=ro&readonly_shm=1";
static const char add_event[] = "INSERT INTO event(time, kind, text) VALUES (0, 'system', 'from outside')";

static struct folder folder;
static struct disk disk;
static struct batch batch;

static void connect_controller(void)
{
    struct error error;
    disk = (struct disk){0};
    assert_true(disk_open(&disk, folder.path, false, &error));
}

static void begin(void)
{
    folder = folder_create();
    connect_controller();
}

static void end(void)
{
    assert_true(
        database_integer(database_query(disk.db, "SELECT integrity_check = 'ok' FROM pragma_integrity_check", ""), 0));
    disk_close(&disk);
    folder_remove(&folder);
}

static void log_events(int count)
{
    struct error error;
    for (int i = 0; i < count; i++)
        event_log(&batch.events, EVENT_SYSTEM, POINT_NONE, "", "%0100d", i);
    REQUIRE(disk_write(&disk, &batch, &error), "%s", error.text);
}

static int64_t count_events(sqlite3 *db)
{
    return database_integer(database_query(db, "SELECT count(text) FROM event", ""), -1);
}

static sqlite3 *visit(const char *options)
{
    sqlite3 *db;
    char *name = allocate_text("file:%s/promos.db%s", folder.path, options);
    assert_int_equal(sqlite3_open_v2(name, &db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI, NULL), SQLITE_OK);
    free(name);
    return db;
}

static int64_t index_size(void)
{
    struct stat about;
    char *path = allocate_text("%s/promos.db-shm", folder.path);
    assert_int_equal(stat(path, &about), 0);
    free(path);
    return about.st_size;
}

static void the_file_is_used_only_while_another_connection_is_open(void **state)
{
    begin();
    log_events(3);
    assert_int_equal(index_size(), 0);
    sqlite3 *other = visit(plain);
    assert_int_equal(count_events(other), 3);
    log_events(2);
    assert_int_equal(count_events(other), 5);
    assert_int_equal(index_size(), 32768);
    sqlite3_close(other);
    log_events(1);
    assert_int_equal(index_size(), 0);
    end();
}

static void another_writer_keeps_the_controller_out(void **state)
{
    begin();
    sqlite3 *other = visit(plain);
    assert_true(database_run(other, "BEGIN IMMEDIATE"));
    sqlite3_busy_timeout(disk.db, 0);
    assert_int_equal(sqlite3_exec(disk.db, "BEGIN IMMEDIATE", NULL, NULL, NULL), SQLITE_BUSY);
    sqlite3_close(other);
    end();
}

static void a_reader_that_may_not_write_keeps_the_journal_that_it_reads(void **state)
{
    begin();
    log_events(100);
    assert_int_equal(sqlite3_wal_checkpoint(disk.db, NULL), SQLITE_OK);
    sqlite3 *reader = visit(may_not_write);
    assert_true(database_run(reader, "BEGIN; SELECT * FROM point"));
    for (int i = 0; i < 5; i++)
        log_events(100);
    assert_int_equal(count_events(reader), 100);
    sqlite3_close(reader);
    end();
}

static void a_change_that_leaves_the_journal_as_empty_as_it_was_is_seen(void **state)
{
    begin();
    log_events(1);
    disk_close(&disk);
    connect_controller();
    assert_int_equal(count_events(disk.db), 1);
    sqlite3 *other = visit(plain);
    assert_true(database_run(other, add_event) && database_run(other, "PRAGMA wal_checkpoint(TRUNCATE)"));
    sqlite3_close(other);
    other = visit(plain);
    assert_int_equal(count_events(other), 2);
    log_events(1);
    assert_int_equal(count_events(other), 3);
    sqlite3_close(other);
    end();
}

static void change_and_empty_journal(const char *sql)
{
    sqlite3 *other = visit(plain);
    assert_true(database_run(other, sql) && database_run(other, "PRAGMA wal_checkpoint(TRUNCATE)"));
    sqlite3_close(other);
}

static void so_is_one_after_another_program_has_emptied_the_journal(void **state)
{
    begin();
    log_events(1);
    change_and_empty_journal(add_event);
    assert_int_equal(count_events(disk.db), 2);
    change_and_empty_journal(add_event);
    sqlite3 *other = visit(plain);
    assert_int_equal(count_events(other), 3);
    log_events(1);
    assert_int_equal(count_events(other), 4);
    sqlite3_close(other);
    end();
}

static int read_in_the_middle(void *reads)
{
    sqlite3 *other = visit(plain);
    assert_true(count_events(other) > 0);
    sqlite3_close(other);
    ++*(int *)reads;
    return 0;
}

static void readers_are_let_in_while_a_lowered_limit_prunes_and_shrinks_the_file(void **state)
{
    int reads = 0;
    begin();
    log_events(1);
    assert_true(database_run(disk.db, "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 9000)"
                                      "INSERT INTO sample(time, readings) SELECT 10 * i, zeroblob(400) FROM n"));
    disk.settings = (struct history_settings){.max_size = 4, .banks[BANKS - 1].period_ms = HOUR_MS};
    sqlite3_progress_handler(disk.db, 2000, read_in_the_middle, &reads);
    log_events(1);
    sqlite3_progress_handler(disk.db, 0, NULL, NULL);
    assert_true(reads > 0);
    assert_in_range(database_integer(database_query(disk.db, "PRAGMA page_count", ""), 0), 1, 2000000 / 512);
    end();
}

struct visitor {
    sqlite3 *db;
    int64_t snapshot; /* the events at the start of its transaction */
};

/* Returns the events that it has added. */
static int take_a_step(struct visitor *visitor, const char *options, int64_t events, struct random *dice)
{
    if (!visitor->db)
        visitor->db = visit(options);
    const bool idle = sqlite3_get_autocommit(visitor->db), writes = idle && options == plain;
    const int step = random_below(dice, 6);
    if (step == 0 && writes) {
        assert_true(database_run(visitor->db, add_event));
        return 1;
    }
    if (step == 1 && writes)
        database_run(visitor->db, "PRAGMA wal_checkpoint(TRUNCATE)");
    if (step == 2)
        assert_true(database_run(visitor->db, idle ? "BEGIN" : "COMMIT"));
    if (idle || step == 2)
        visitor->snapshot = events;
    sqlite3_db_release_memory(visitor->db);
    assert_int_equal(count_events(visitor->db), visitor->snapshot);
    if (step >= 4) {
        sqlite3_close(visitor->db);
        visitor->db = NULL;
    }
    return 0;
}

static void take_turns(const char *options)
{
    struct random dice = {1};
    struct visitor visitors[2] = {0};
    int64_t events = 0;
    begin();
    assert_true(database_run(disk.db, "PRAGMA synchronous = OFF"));
    for (int turn = 0; turn < 1500; turn++) {
        const int who = random_below(&dice, 4);
        if (who < 2) {
            events += take_a_step(&visitors[who], options, events, &dice);
        } else if (who == 2) {
            log_events(1);
            assert_int_equal(count_events(disk.db), ++events);
        } else {
            sqlite3_wal_checkpoint(disk.db, NULL);
        }
    }
    sqlite3_close(visitors[0].db);
    sqlite3_close(visitors[1].db);
    end();
}

static void every_connection_sees_its_snapshot_in_any_order_of_turns(void **state)
{
    take_turns(plain);
    take_turns(may_not_write);
}

RUN_TESTS(TEST(the_file_is_used_only_while_another_connection_is_open), TEST(another_writer_keeps_the_controller_out),
          TEST(a_reader_that_may_not_write_keeps_the_journal_that_it_reads),
          TEST(a_change_that_leaves_the_journal_as_empty_as_it_was_is_seen),
          TEST(so_is_one_after_another_program_has_emptied_the_journal),
          TEST(readers_are_let_in_while_a_lowered_limit_prunes_and_shrinks_the_file),
          TEST(every_connection_sees_its_snapshot_in_any_order_of_turns))
