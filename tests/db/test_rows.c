/* The reader in C against the view history_detail, which is the published truth. */
#include "core/random.h"
#include "db/disk.h"
#include "db/history/trace.h"
#include "tests/support/fixture.h"
#include "tests/support/folder.h"

enum { POINTS = 4, RUNS = 12, RUN_S = 1500 };
static const int64_t start_s = 1768435200;
static const char *const plants[] = {
    "[history]\npoints = AD1-AD4 o1\n[bank2]\nperiod = 1m\n[bank3]\nperiod = 10m\n",
    "[history]\npoints = AD2 AD4 o1\n[bank1]\nperiod = 5m\n[bank2]\nperiod = 1m\n[bank3]\nperiod = 10m\n",
    "[history]\npoints = AD1-AD4 o1\n[bank1]\npoints = AD3\n[bank2]\npoints = AD1\n[bank3]\nperiod = 10m\n",
};

static double any_value(struct random *dice)
{
    static const double odd[] = {0, -0.000001, -68, -68.000001, 200.435455, 200.435456, 987654321.123456, -3e15, NAN};
    const size_t pick = (size_t)random_below(dice, 3 * COUNT(odd));
    return pick < COUNT(odd) ? odd[pick] : random_between(dice, -80, 220);
}

static void record_run(struct disk *disk, const char *text, int64_t from_s, struct random *dice)
{
    static struct batch batch;
    static struct image image;
    struct recorder recorder;
    struct error error;
    struct plant *plant = fixture_plant(text);
    recorder_init(&recorder, &plant->history);
    writer_close(&disk->writer);
    for (int64_t at_s = from_s; at_s < from_s + RUN_S; at_s += 10) {
        for (int i = 0; i < POINTS; i++)
            image.value[POINT_AD + i] = any_value(dice);
        image.value[POINT_O] = random_between(dice, 0, 1) < 0.05;
        recorder_scan(&recorder, &image, at_s * SECOND_MS);
        memcpy(batch.records + batch.count, recorder.records, recorder.count * sizeof(struct record));
        batch.count += recorder.count;
        if (random_between(dice, 0, 1) < 0.2)
            REQUIRE(disk_write(disk, &batch, &error), "%s", error.text);
    }
    REQUIRE(disk_write(disk, &batch, &error), "%s", error.text);
    recorder_free(&recorder);
    plant_free(plant);
}

static size_t compare_with_view(sqlite3 *db, const struct history_rows *rows, point_id point, int64_t from_s,
                                int64_t to_s)
{
    struct trace trace = {.point = point};
    assert_true(history_rows_fill(rows, &trace, from_s, to_s));
    sqlite3_stmt *row = database_query(db,
                                       "SELECT time, span, value, min, max FROM history_detail"
                                       " WHERE point = ? AND time >= ? AND time < ? ORDER BY time",
                                       "sii", point_name(point).text, from_s, to_s);
    size_t count = 0;
    for (; sqlite3_step(row) == SQLITE_ROW; count++) {
        REQUIRE(count < trace.count, "a row is missing");
        const struct stretch *item = &trace.items[count];
        assert_int_equal(item->from_s, sqlite3_column_int64(row, 0));
        assert_int_equal(item->until_s - item->from_s, sqlite3_column_int64(row, 1));
        assert_true(is_same(item->value, database_real(row, 2)));
        assert_true(is_same(item->low, database_real(row, 3)) && is_same(item->high, database_real(row, 4)));
    }
    assert_int_equal(count, trace.count);
    sqlite3_finalize(row);
    trace_free(&trace);
    return count;
}

static void compare_changes(sqlite3 *db, const struct history_rows *rows, int64_t from_s, int64_t to_s)
{
    struct trace alone, ahead, uptime = {0};
    struct error error;
    assert_true(trace_load(&alone, db, POINT_O, from_s, to_s, &uptime, &error));
    assert_true(trace_load_with(&ahead, db, rows, POINT_O, from_s, to_s, &uptime, &error));
    assert_int_equal(ahead.count, alone.count);
    if (alone.count)
        assert_memory_equal(ahead.items, alone.items, alone.count * sizeof *alone.items);
    trace_free(&alone);
    trace_free(&ahead);
    trace_free(&uptime);
}

static void any_part_is_read_as_the_view_shows_it_through_gaps_new_plants_and_clock_steps(void **state)
{
    static struct disk disk;
    const point_id points[] = {POINT_AD, POINT_AD + 1, POINT_AD + 2, POINT_AD + 3, POINT_O};
    const struct folder folder = folder_create();
    struct random dice = {1};
    struct error error;
    assert_true(disk_open(&disk, folder.path, true, &error));
    for (int64_t run = 0; run < RUNS; run++)
        record_run(&disk, plants[run % COUNT(plants)],
                   start_s + run * RUN_S + 10 * (int64_t)random_between(&dice, -150, 150), &dice);
    assert_true(database_run(disk.db, "DELETE FROM sample WHERE time < 1768435200 + 1234"));
    assert_true(database_integer(database_query(disk.db, "SELECT count(*) FROM repeated_sample", ""), 0) > 10);
    size_t compared = 0;
    for (int round = 0; round < 30; round++) {
        const int64_t from_s = start_s + (int64_t)random_between(&dice, -RUN_S, RUNS * RUN_S);
        const int64_t to_s = from_s + (int64_t)random_between(&dice, 0, 3 * RUN_S), margin_s = round % 2 ? 700 : 0;
        struct history_rows *rows =
            history_rows_read(disk.db, points, COUNT(points), from_s - margin_s, to_s + margin_s);
        history_rows_read_changes(rows, disk.db);
        for (int i = 0; i < POINTS; i++)
            compared += compare_with_view(disk.db, rows, points[i], from_s, to_s);
        compare_changes(disk.db, rows, from_s, to_s);
        assert_false(history_rows_fill(rows, &(struct trace){.point = POINT_AD}, from_s - margin_s - 1, to_s));
        history_rows_free(rows);
    }
    assert_true(compared > 3000);
    disk_close(&disk);
    folder_remove(&folder);
}

RUN_TESTS(TEST(any_part_is_read_as_the_view_shows_it_through_gaps_new_plants_and_clock_steps))
