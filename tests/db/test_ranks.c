/* What gives way when revisions or events find no room. */
#include "core/text.h"
#include "db/disk.h"
#include "db/history/prune.h"
#include "db/ranks.h"
#include "tests/support/fixture.h"
#include "tests/support/folder.h"

static void add(struct batch *batch, int64_t id, const char *text, const char *author, const char *reason)
{
    struct revision revision = {.id = id};
    text_copy(revision.author, sizeof revision.author, author);
    text_copy(revision.reason, sizeof revision.reason, reason);
    revision_set_texts(&revision, text, text);
    batch_add_revision(batch, revision);
}

static int64_t count_of(struct disk *disk, const char *condition)
{
    char sql[200];
    text_format(sql, sizeof sql, "SELECT count(*) FROM config_revision WHERE %s", condition);
    return database_integer(database_query(disk->db, sql, ""), -1);
}

/* Four revisions of a technician's, and then setpoints, of which the disk takes so many at a time. */
static void flood(int size, int writes, int at_a_time, int64_t most_kept)
{
    static const char *const reasons[] = {"applied a.ini", BACKUP_REASON, "flow set to 70", "[ut1] gain = 2"};
    static const char *const setpoints[][2] = {
        {"mqtt", "TUP1 set to 55.5"}, {"root", "[tuv1] setpoint = 50"}, {"panel operator", "[U1] value = 3"}};
    struct folder folder = folder_create();
    struct plant *plant = fixture_plant("[history]\nmax_size = 8\n");
    struct disk *disk = allocate(1, sizeof *disk);
    struct batch *batch = allocate(1, sizeof *batch);
    struct error error;
    char *text = allocate_text("%*s", size, "");
    int64_t id = 0;
    assert_true(disk_open(disk, folder.path, true, &error));
    disk->settings = plant->history;
    for (size_t i = 0; i < COUNT(reasons); i++)
        add(batch, ++id, text, "root", reasons[i]);
    for (int i = 1; i <= writes; i++) {
        add(batch, ++id, text, setpoints[i % 3][0], setpoints[i % 3][1]);
        REQUIRE(i % at_a_time || disk_write(disk, batch, &error), "%s", error.text);
    }
    assert_int_equal(count_of(disk, "id <= 4"), 4);
    assert_int_equal(count_of(disk, "id > (SELECT max(id) - 5 FROM config_revision)"), 5);
    assert_int_equal(count_of(disk, "1"), most_kept);
    disk_close(disk);
    folder_remove(&folder);
    plant_free(plant);
    free(text);
    free(batch);
    free(disk);
}

static void setpoints_push_out_only_setpoints(void **state)
{
    flood(100, 1200, 50, REVISIONS_KEPT);
}

static void also_when_they_come_faster_than_the_disk_takes_them(void **state)
{
    flood(100, 1200, 1200, REVISIONS_QUEUED);
}

static void also_under_the_size_limit(void **state)
{
    flood(100000, 30, 10, 4 + REVISIONS_ALWAYS_CHOSEN);
}

static void a_full_queue_of_events_keeps_the_alarm_and_tells_what_it_lost(void **state)
{
    struct events *first = allocate(2, sizeof *first), *second = first + 1;
    event_log(second, EVENT_SYSTEM, POINT_NONE, "", "started");
    for (int i = 0; i < 1000; i++)
        event_log(first, EVENT_WRITE, POINT_R, "", "written");
    event_log(first, EVENT_ALARM, point_by_name("h1"), "", "flood");
    events_move(second, first);
    assert_int_equal(second->count, EVENTS_QUEUED);
    assert_string_equal(second->item[EVENTS_QUEUED - 2].text, "flood");
    assert_int_equal(second->lost, 1002 - 255);
    assert_contains(second->item[EVENTS_QUEUED - 1].text, "747 lost");
    free(first);
}

RUN_TESTS(TEST(setpoints_push_out_only_setpoints), TEST(also_when_they_come_faster_than_the_disk_takes_them),
          TEST(also_under_the_size_limit), TEST(a_full_queue_of_events_keeps_the_alarm_and_tells_what_it_lost))
