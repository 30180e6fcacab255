#include "core/file.h"
#include "db/disk.h"
#include "tests/support/fixture.h"
#include "tests/support/folder.h"

static const int64_t start_s = 1768435200; /* a midnight in UTC */

struct site {
    struct folder folder;
    struct plant *plant;
    struct disk disk;
    struct batch batch;
    struct recorder recorder;
    struct image image;
};

static struct site *open_site(const char *plant)
{
    struct site *site = allocate(1, sizeof *site);
    struct error error;
    site->folder = folder_create();
    site->plant = fixture_plant(plant);
    assert_true(disk_open(&site->disk, site->folder.path, true, &error));
    site->disk.settings = site->plant->history;
    recorder_init(&site->recorder, &site->plant->history);
    return site;
}

static void close_site(struct site *site)
{
    disk_close(&site->disk);
    recorder_free(&site->recorder);
    plant_free(site->plant);
    folder_remove(&site->folder);
    free(site);
}

static void record(struct site *site, int64_t from_s, int hours, double value)
{
    struct error error;
    site->image.value[POINT_AD] = value;
    for (int64_t at_s = from_s; at_s < from_s + hours * 3600; at_s += 10) {
        recorder_scan(&site->recorder, &site->image, at_s * SECOND_MS);
        memcpy(site->batch.records + site->batch.count, site->recorder.records,
               site->recorder.count * sizeof(struct record));
        site->batch.count += site->recorder.count;
        site->batch.events.now_s = at_s;
        if (at_s % 3600 == 3590) {
            event_log(&site->batch.events, EVENT_SYSTEM, POINT_NONE, "", "an hour has passed");
            REQUIRE(disk_write(&site->disk, &site->batch, &error), "%s", error.text);
        }
    }
}

static int64_t count(struct site *site, const char *sql)
{
    return database_integer(database_query(site->disk.db, sql, ""), -1);
}

static void a_clock_set_back_while_running_keeps_both_passes(void **state)
{
    struct site *site = open_site("[AD1]\n");
    record(site, start_s, 3, 1);
    record(site, start_s + 3600, 3, BAD);
    assert_int_equal(count(site, "SELECT count(*) FROM history WHERE value = 1"), 3 * 360);
    assert_int_equal(count(site, "SELECT count(*) FROM history WHERE value IS NULL"), 3 * 360);
    assert_int_equal(count(site, "SELECT count(*) FROM summary WHERE bank = 3 AND mean = 1e6"), 3);
    close_site(site);
}

static void old_records_and_events_go_but_a_leap_of_the_clock_takes_none(void **state)
{
    struct site *site = open_site("[AD1]\n[history]\nkeep_events = 3d\n[bank1]\nkeep = 2d\n[bank2]\nkeep = 3d\n");
    record(site, start_s, 6 * 24 - 1, 1);
    assert_int_equal(count(site, "SELECT min(time) FROM sample"), start_s + 3 * DAY_S);
    assert_int_equal(count(site, "SELECT min(time) FROM history_detail WHERE bank = 2"), start_s + 2 * DAY_S);
    assert_int_equal(count(site, "SELECT count(*) FROM history_detail WHERE bank = 3"), 2 * 24);
    assert_int_equal(count(site, "SELECT min(time) FROM events"), start_s + 2 * DAY_S + 3590);
    record(site, start_s + 7000 * (int64_t)DAY_S, 2, 2);
    assert_int_equal(count(site, "SELECT min(time) FROM sample"), start_s + 4 * DAY_S);
    assert_int_equal(count(site, "SELECT min(time) FROM history"), start_s);
    close_site(site);
}

static void a_controller_prunes_the_day_before_those_it_keeps_by_the_hour(void **state)
{
    struct site *site = open_site("[AD1]\n[bank1]\nkeep = 2d\n");
    site->disk.simulation = false;
    record(site, start_s, 3 * 24, 1);
    for (int hour = 3 * 24; hour < 4 * 24 + 2; hour++) {
        record(site, start_s + hour * 3600L, 1, 1);
        assert_in_range(count(site, "SELECT count(*) FROM history_detail WHERE bank = 1 AND value = 1"), 71 * 360,
                        72 * 360);
    }
    close_site(site);
}

static void values_on_either_side_of_the_packed_range_keep_six_decimals(void **state)
{
    static const char *const values[] = {"-68.000001", "-68",        "-0.000001",  "0",
                                         "21.123456",  "200.435454", "200.435455", "4294967295.5"};
    struct site *site = open_site("[AD1]\n[AD2]\n");
    for (size_t i = 0; i < COUNT(values); i++) {
        site->image.value[POINT_AD + 1] = strtod(values[i], NULL);
        record(site, start_s + (int64_t)i * 3600, 1, strtod(values[i], NULL));
        char *sql = allocate_text("SELECT count(*) FROM history WHERE abs(value - %s) < 1e-7", values[i]);
        assert_int_equal(count(site, sql), 2 * 360);
        free(sql);
    }
    close_site(site);
}

static void retained_values_come_back_from_a_difference_unless_it_is_damaged(void **state)
{
    struct site *site = open_site("[AD1]\n");
    struct error error;
    char *back;
    for (int i = 0; i < 100; i++) {
        char *text = allocate_text("R1 5\nR2 %d\n", i);
        site->batch.retained = duplicate(text);
        assert_true(disk_write(&site->disk, &site->batch, &error));
        assert_int_equal(retained_row_read(site->disk.db, &back), SQLITE_ROW);
        assert_string_equal(back, text);
        free(back);
        free(text);
    }
    assert_true(database_run(site->disk.db, "UPDATE retained_difference SET packed = substr(packed, 2)"));
    assert_int_equal(retained_row_read(site->disk.db, &back), SQLITE_MISMATCH);
    close_site(site);
}

static void any_flipped_byte_of_the_second_copy_is_detected(void **state)
{
    struct folder folder = folder_create();
    struct revision revision = {.id = 7}, back;
    struct error error;
    size_t size;
    revision_set_texts(&revision, "[station]\nname = Škola\n", "[station]\n");
    assert_int_equal(text_crc("123456789"), 0xCBF43926); /* CRC-32's published check value */
    assert_true(backup_write(folder.path, &revision, &error));
    char *path = allocate_text("%s/config.backup", folder.path), *bytes = file_read(path, 4096, &size, &error);
    for (size_t i = 0; i <= size; i++) {
        FILE *file = fopen(path, "wb");
        bytes[i] ^= (char)(1 << i % 8);
        fwrite(bytes, 1, size, file);
        bytes[i] ^= (char)(1 << i % 8);
        fclose(file);
        assert_int_equal(backup_read(folder.path, &back), i < size ? BACKUP_DAMAGED : BACKUP_SOUND);
    }
    assert_string_equal(back.text, revision.text);
    revision_free(&back);
    revision_free(&revision);
    free(bytes);
    free(path);
    folder_remove(&folder);
}

static void any_flipped_byte_of_the_retained_copy_is_detected(void **state)
{
    const struct retained_copy copy = {.text = "R1 5\n", .basis = "", .row_crc = UINT32_MAX};
    struct retained_copy back;
    char *bytes = retained_copy_encode(&copy);
    const size_t size = strlen(bytes);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bytes[bit / 8] ^= (char)(1 << bit % 8);
        assert_false(retained_copy_decode(bytes, size, &back));
        bytes[bit / 8] ^= (char)(1 << bit % 8);
    }
    assert_true(retained_copy_decode(bytes, size, &back) && back.basis && back.row_crc == UINT32_MAX);
    assert_string_equal(back.text, copy.text);
    retained_copy_free(&back);
    free(bytes);
}

/* In a day in which the values change every second, the latches so often, and the database is written every 50 s. */
static int copies_in_a_day(int latch_every_s)
{
    struct copy_schedule schedule = {0};
    char text[40];
    struct retained_copy copy = {.text = text};
    int copies = 0;
    for (int second = 0; second < DAY_S; second++) {
        snprintf(text, sizeof text, "R1 %d\n", second);
        copy.latches = second / latch_every_s;
        copy.row_crc = second % 50 ? copy.row_crc : text_crc(text);
        copies += copy_schedule_take(&schedule, &copy, COPY_SPARINGLY, second * (int64_t)SECOND_MS);
    }
    return copies;
}

static void the_retained_copy_spares_the_card_even_if_a_latch_chatters(void **state)
{
    assert_in_range(copies_in_a_day(DAY_S), 24, 2 * 24);
    /* At 16 kB each, 200 are 3 MB a day. */
    assert_in_range(copies_in_a_day(3), 72, 200);
}

RUN_TESTS(TEST(any_flipped_byte_of_the_retained_copy_is_detected),
          TEST(the_retained_copy_spares_the_card_even_if_a_latch_chatters),
          TEST(a_clock_set_back_while_running_keeps_both_passes),
          TEST(old_records_and_events_go_but_a_leap_of_the_clock_takes_none),
          TEST(a_controller_prunes_the_day_before_those_it_keeps_by_the_hour),
          TEST(values_on_either_side_of_the_packed_range_keep_six_decimals),
          TEST(retained_values_come_back_from_a_difference_unless_it_is_damaged),
          TEST(any_flipped_byte_of_the_second_copy_is_detected))
