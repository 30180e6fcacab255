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

RUN_TESTS(TEST(a_clock_set_back_while_running_keeps_both_passes),
          TEST(old_records_and_events_go_but_a_leap_of_the_clock_takes_none),
          TEST(any_flipped_byte_of_the_second_copy_is_detected))
