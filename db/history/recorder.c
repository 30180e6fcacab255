#include "db/history/recorder.h"

#include <stdlib.h>

/* A binary point that never changes is still recorded now and then, so that pruning leaves its state known. */
static const int64_t restate_ms = 30 * (int64_t)DAY_MS;

static size_t list(struct tallies *tallies, const struct point_set *points, int64_t period_ms)
{
    tallies->period_s = period_ms / SECOND_MS;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (point_set_has(points, point))
            APPEND(tallies->items, tallies->count)->point = point;
    return tallies->count;
}

void recorder_init(struct recorder *recorder, const struct history_settings *settings)
{
    *recorder = (struct recorder){0};
    size_t most = 1 + list(&recorder->binary, &settings->binary, 0);
    for (int i = 0; i < BANKS; i++)
        most += list(&recorder->banks[i], &settings->banks[i].points, settings->banks[i].period_ms);
    recorder->records = allocate(most, sizeof *recorder->records);
}

void recorder_free(struct recorder *recorder)
{
    for (int i = 0; i < BANKS; i++)
        free(recorder->banks[i].items);
    free(recorder->binary.items);
    free(recorder->records);
}

static void close_period(struct recorder *recorder, int index)
{
    struct tallies *bank = &recorder->banks[index];
    for (size_t i = 0; i < bank->count && bank->until_s; i++) {
        struct tally *tally = &bank->items[i];
        recorder->records[recorder->count++] =
            (struct record){.time_ms = bank->from_s * SECOND_MS,
                            .value = tally->count ? tally->sum / tally->count : BAD,
                            .low = tally->count ? tally->low : BAD,
                            .high = tally->count ? tally->high : BAD,
                            .span_s = (int32_t)(recorder->last_ms / SECOND_MS + 1 - bank->from_s),
                            .point = tally->point,
                            .kind = (uint8_t)index};
        tally->count = 0;
    }
    bank->until_s = 0;
}

static void open_period(struct tallies *bank, int64_t now_s)
{
    bank->from_s = now_s;
    bank->until_s = (now_s / bank->period_s + 1) * bank->period_s;
}

static void gather(struct tallies *bank, const struct image *image)
{
    for (struct tally *tally = bank->items; tally < bank->items + bank->count; tally++) {
        const double value = image->value[tally->point];
        if (is_bad(value))
            continue;
        if (!tally->count++) {
            tally->sum = tally->low = tally->high = value;
        } else {
            tally->sum += value;
            tally->low = value < tally->low ? value : tally->low;
            tally->high = value > tally->high ? value : tally->high;
        }
    }
}

static void record_second(struct recorder *recorder, const struct image *image, int64_t now_s)
{
    struct tallies *fine = &recorder->banks[0];
    if (now_s >= fine->until_s && now_s >= recorder->fine_from_s) {
        open_period(fine, now_s);
        for (size_t i = 0; i < fine->count; i++)
            recorder->records[recorder->count++] = (struct record){.time_ms = now_s * SECOND_MS,
                                                                   .value = image->value[fine->items[i].point],
                                                                   .point = fine->items[i].point};
    }
    for (int i = 1; i < BANKS; i++) {
        struct tallies *bank = &recorder->banks[i];
        if (now_s >= bank->until_s) {
            close_period(recorder, i);
            open_period(bank, now_s);
        }
        if (bank->count)
            gather(bank, image);
    }
}

void recorder_finish(struct recorder *recorder)
{
    recorder->count = 0;
    for (int i = 1; i < BANKS; i++)
        close_period(recorder, i);
    recorder->banks[0].until_s = 0;
    recorder->last_ms = 0;
}

void recorder_scan(struct recorder *recorder, const struct image *image, int64_t wall_ms)
{
    recorder->count = 0;
    if (wall_ms < recorder->last_ms) {
        recorder_finish(recorder);
        recorder->records[recorder->count++] = (struct record){.time_ms = wall_ms, .kind = RECORD_CLOCK_BACK};
    }
    for (size_t i = 0; i < recorder->binary.count; i++) {
        struct tally *last = &recorder->binary.items[i];
        const double value = image->value[last->point];
        if (is_same(value, last->sum) && recorder->last_ms && wall_ms - last->recorded_ms < restate_ms)
            continue;
        last->sum = value;
        last->recorded_ms = wall_ms;
        recorder->records[recorder->count++] =
            (struct record){.time_ms = wall_ms, .value = value, .point = last->point, .kind = RECORD_CHANGE};
    }
    if (wall_ms / SECOND_MS != recorder->last_ms / SECOND_MS)
        record_second(recorder, image, wall_ms / SECOND_MS);
    recorder->last_ms = wall_ms;
}
