/* Writes days of 64 noisy points as the store's thread would, into a database whose fine bank is already being pruned,
 * and counts the bytes that the kernel takes for the disk on the last. */
#include "db/store.h"
#include "core/random.h"
#include "core/text.h"
#include "db/disk.h"
#include "tests/support/fixture.h"

#include <fcntl.h>
#include <unistd.h>

enum { RETAINED_LINES = 200, MOVING_LINES = 24, DECISIONS_EVERY_S = 1200, DECISION_LINES = 100 };

static double written_bytes(void)
{
    char line[80];
    double bytes = NAN;
    FILE *file = fopen("/proc/self/io", "r");
    while (file && fgets(line, sizeof line, file))
        if (!strncmp(line, "write_bytes:", 12))
            bytes = strtod(line + 12, NULL);
    if (file)
        fclose(file);
    return bytes;
}

static struct disk disk;
static struct batch batch;
static struct recorder recorder;
static struct image image;
static struct random noise;
static struct copy_schedule schedule;
static int64_t now_s = 1768435200;

/* A large plant's 4 kB, in which the integrators and filters have twelve new digits every time. */
static char *retained_text(void)
{
    char text[8192] = "";
    for (int i = 0; i < RETAINED_LINES; i++) {
        const bool moves =
            i % (RETAINED_LINES / MOVING_LINES) == 0 && i / (RETAINED_LINES / MOVING_LINES) < MOVING_LINES;
        text_append(text, sizeof text, "UT_VALVE%d.part%d %.12g\n", i / 25 + 1, i % 25,
                    moves ? random_between(&noise, 0, 100) : i);
    }
    return duplicate(text);
}

/* As often as the budget of the record of decisions allows. */
static struct decision_part decisions(void)
{
    char text[8192] = "";
    for (int i = 0; i < DECISION_LINES; i++)
        text_append(text, sizeof text, "AD%d is %.1f, so o%d is on\n", i % 64, random_between(&noise, 0, 100), i % 32);
    return (struct decision_part){now_s, now_s % DAY_S == 0, duplicate(text)};
}

/* In 50 s of real time the kernel writes a mapped page back, and counts it again when it next changes. The descriptor
 * stays open, since closing it would drop SQLite's locks. */
static void write_back_index(void)
{
    static int file = -1;
    char *path = allocate_text("%s/promos.db-shm", disk.folder);
    if (file < 0)
        file = open(path, O_RDONLY | O_CLOEXEC);
    REQUIRE(fdatasync(file) == 0, "cannot sync %s", path);
    free(path);
}

static void flush(void)
{
    struct error error;
    struct retained_copy copy = {.text = retained_text()};
    batch.retained = duplicate(copy.text);
    REQUIRE(disk_write(&disk, &batch, &error), "%s", error.text);
    copy.row_crc = disk.row_crc;
    if (copy_schedule_take(&schedule, &copy, COPY_SPARINGLY, now_s * SECOND_MS))
        assert_true(retained_copy_write(disk.folder, &copy));
    retained_copy_free(&copy);
    write_back_index();
}

static void run_days(int days, int flush_s)
{
    for (const int64_t end_s = now_s + (int64_t)days * DAY_S; now_s < end_s; now_s += 5) {
        for (int i = 0; i < ANALOG_INPUTS; i++)
            image.value[POINT_AD + i] = 20 + i + random_between(&noise, -1, 1);
        recorder_scan(&recorder, &image, now_s * SECOND_MS);
        memcpy(batch.records + batch.count, recorder.records, recorder.count * sizeof *recorder.records);
        batch.count += recorder.count;
        if (now_s % DECISIONS_EVERY_S == 0)
            batch.decisions[batch.decision_count++] = decisions();
        if (now_s % flush_s == 0)
            flush();
    }
}

int main(int argc, char **argv)
{
    struct error error;
    REQUIRE(argc == 4 || argc == 5, "usage: store FOLDER DAYS-KEPT DAYS-FLUSHED-AS-LIVE [with-reader]");
    char *text = allocate_text("[history]\npoints = AD1-AD64\n[bank1]\nkeep = %sd\n", argv[2]);
    const struct plant *plant = fixture_plant(text);
    const int live_days = atoi(argv[3]);
    REQUIRE(disk_open(&disk, argv[1], false, &error), "%s", error.text);
    disk.settings = plant->history;
    recorder_init(&recorder, &plant->history);
    run_days(atoi(argv[2]) + 1, 1800);
    sqlite3 *reader = NULL;
    REQUIRE(argc == 4 || database_open(argv[1], false, &reader, &error) == DATABASE_OPEN, "%s", error.text);
    run_days(live_days - 1, STORE_FLUSH_MS / SECOND_MS);
    const double before = written_bytes();
    run_days(1, STORE_FLUSH_MS / SECOND_MS);
    printf("{\"written\": %.0f, \"last_day\": %.0f}\n", written_bytes() - before, (double)(now_s - DAY_S));
    sqlite3_close(reader);
    disk_close(&disk);
    return 0;
}
