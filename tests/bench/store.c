/* Writes one day of 64 noisy points as the store's thread would, into a database whose fine bank is already being
 * pruned, and counts the bytes that the kernel sends to the disk. */
#include "db/store.h"
#include "core/random.h"
#include "db/disk.h"
#include "tests/support/fixture.h"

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
static int64_t now_s = 1768435200;

static void run_days(int days, int flush_s)
{
    struct error error;
    for (const int64_t end_s = now_s + (int64_t)days * DAY_S; now_s < end_s; now_s += 5) {
        for (int i = 0; i < ANALOG_INPUTS; i++)
            image.value[POINT_AD + i] = 20 + i + random_between(&noise, -1, 1);
        recorder_scan(&recorder, &image, now_s * SECOND_MS);
        memcpy(batch.records + batch.count, recorder.records, recorder.count * sizeof *recorder.records);
        batch.count += recorder.count;
        if (now_s % flush_s)
            continue;
        /* The size of a large plant's retained values, changed every time. */
        batch.retained = allocate_text("%4000.0f", (double)now_s);
        REQUIRE(disk_write(&disk, &batch, &error), "%s", error.text);
    }
}

int main(int argc, char **argv)
{
    struct error error;
    REQUIRE(argc == 3, "usage: store FOLDER DAYS-KEPT");
    char *text = allocate_text("[history]\npoints = AD1-AD64\n[bank1]\nkeep = %sd\n", argv[2]);
    const struct plant *plant = fixture_plant(text);
    REQUIRE(disk_open(&disk, argv[1], false, &error), "%s", error.text);
    disk.settings = plant->history;
    recorder_init(&recorder, &plant->history);
    run_days(atoi(argv[2]) + 1, 1800);
    const double before = written_bytes();
    run_days(1, STORE_FLUSH_MS / SECOND_MS);
    printf("{\"written\": %.0f, \"last_day\": %.0f}\n", written_bytes() - before, (double)(now_s - DAY_S));
    disk_close(&disk);
    return 0;
}
