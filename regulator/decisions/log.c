#include "regulator/decisions/log.h"

#include "regulator/decisions/entry.h"
#include "regulator/decisions/format.h"

#include <stdlib.h>

enum {
    HOUR_S = 3600,
    /* Text a day, before compression. The points that keep changing share it, and each may run so far ahead. */
    DAILY_BYTES = 1000 * 1000,
    CREDIT_S = 3 * HOUR_S,
    /* Every part dirties a page or two: a burst of them, and then one in so long. */
    PART_BURST = 12,
    PART_EVERY_S = 20 * 60,
    PART_BYTES = 32 * 1024,
    LIVE_SURVEY_S = 60,
    LONGEST_SILENCE_S = 10 * 60, /* between two looks; after more, the clock has leapt */
};

struct watched {
    struct cue_source source;
    uint64_t cue, shape, wording;
    point_id *inputs;
    size_t input_count;
    int64_t paid_until_s;
    bool known, cued, unrecorded;
};

struct decision_log {
    struct store *store;
    bool live;
    const struct plant *plant;
    struct watched *points;
    size_t count;
    struct point_set listed;
    bool running, halted, plant_is_new;
    int64_t now_s, stamped_s, whole_s, surveyed_s, refreshed_s, parts_paid_until_s;
    sqlite3_str *text; /* NULL while there is none */
    struct decision_part part;
};

struct decision_log *decision_log_create(struct store *store, bool live)
{
    struct decision_log *log = allocate(1, sizeof *log);
    log->store = store;
    log->live = live;
    return log;
}

static void forget_points(struct decision_log *log)
{
    while (log->count)
        free(log->points[--log->count].inputs);
    free(log->points);
    log->points = NULL;
    log->listed = (struct point_set){0};
}

void decision_log_free(struct decision_log *log)
{
    if (!log)
        return;
    forget_points(log);
    sqlite3_free(sqlite3_str_finish(log->text));
    free(log);
}

void decision_log_use_plant(struct decision_log *log, const struct plant *plant)
{
    log->plant = plant;
    log->plant_is_new = true;
    for (size_t i = 0; i < log->count; i++)
        log->points[i].source = cue_source_of(plant, log->points[i].source.point);
}

static void watch(struct decision_log *log, point_id point)
{
    if (!point || point_set_has(&log->listed, point))
        return;
    point_set_add(&log->listed, point);
    APPEND(log->points, log->count)->source = cue_source_of(log->plant, point);
}

static void watch_plant(struct decision_log *log)
{
    const struct plant *plant = log->plant;
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++) {
        watch(log, loop->result);
        watch(log, loop->target);
        watch(log, loop->activity);
    }
    for (point_id point = 1; point < POINT_COUNT; point++) {
        const struct point_info *info = &plant->dictionary.info[point];
        const bool is_gate = point_in(point, POINT_L, GATES) && plant->program.gates[point - POINT_L].entry;
        if (is_gate || info->writer || (info->line && point_has(point, TRAIT_OUTPUT)) ||
            point_set_has(&plant->history.points, point))
            watch(log, point);
    }
}

static sqlite3_str *text_now(struct decision_log *log)
{
    if (!log->text) {
        log->text = sqlite3_str_new(NULL);
        log->part = (struct decision_part){.time_s = log->now_s};
        log->stamped_s = -1;
    }
    if (log->stamped_s != log->now_s)
        sqlite3_str_appendf(log->text, "%c%lld\n", ENTRY_TIME, (long long)log->now_s);
    log->stamped_s = log->now_s;
    return log->text;
}

void decision_log_flush(struct decision_log *log)
{
    if (!log->text)
        return;
    char *text = sqlite3_str_finish(log->text);
    log->text = NULL;
    log->part.text = duplicate(text ? text : "");
    sqlite3_free(text);
    /* What follows a lost part would be misread, so everything is stated afresh. */
    if (!store_add_decisions(log->store, log->part))
        log->running = false;
}

void decision_log_offer(struct decision_log *log)
{
    if (!log->text)
        return;
    const bool affordable = log->live && log->parts_paid_until_s < log->now_s + (int64_t)PART_BURST * PART_EVERY_S;
    if (!affordable && sqlite3_str_length(log->text) < PART_BYTES)
        return;
    log->parts_paid_until_s =
        (log->parts_paid_until_s > log->now_s ? log->parts_paid_until_s : log->now_s) + PART_EVERY_S;
    decision_log_flush(log);
}

void decision_log_finish(struct decision_log *log, int64_t wall_ms)
{
    log->now_s = wall_ms / SECOND_MS + 1;
    if (log->running)
        sqlite3_str_appendf(text_now(log), "%c\n", ENTRY_STOP);
    decision_log_flush(log);
    log->running = false;
}

static bool can_pay(const struct decision_log *log, const struct watched *point)
{
    return point->paid_until_s < log->now_s + CREDIT_S;
}

static bool is_survey_due(const struct decision_log *log)
{
    return log->now_s >= log->surveyed_s + (log->live ? LIVE_SURVEY_S : HOUR_S);
}

static bool has_leapt(const struct decision_log *log, int64_t now_s)
{
    return log->running && (now_s < log->now_s || now_s > log->now_s + LONGEST_SILENCE_S);
}

bool decision_log_is_due(struct decision_log *log, const struct state *state)
{
    const int64_t now_s = state->now.wall_ms / SECOND_MS;
    if (!state->settled)
        return false;
    if (has_leapt(log, now_s))
        return true;
    log->now_s = now_s;
    bool due = !log->running || log->plant_is_new || log->halted != (state->mode >= MODE_HALT) || is_survey_due(log);
    for (size_t i = 0; i < log->count; i++) {
        struct watched *point = &log->points[i];
        if (point->unrecorded) {
            point->cued = can_pay(log, point);
        } else {
            const uint64_t cue = cue_read(&point->source, log->plant, state);
            point->cued |= cue != point->cue;
            point->cue = cue;
        }
        due |= point->cued;
    }
    return due;
}

static void take_inputs(struct decision_log *log, size_t index, const struct explanation *lines)
{
    point_id *inputs = NULL;
    size_t count = 0;
    for (size_t i = 0; i < lines->count; i++) {
        if (lines->reasons[i].point)
            *APPEND(inputs, count) = lines->reasons[i].point;
        watch(log, lines->reasons[i].point);
    }
    struct watched *point = &log->points[index];
    free(point->inputs);
    point->inputs = inputs;
    point->input_count = count;
}

/* `sharers` is the number of points that are using the budget. With `refresh`, new numbers alone are written too. */
static void examine(struct decision_log *log, size_t index, const struct state *state, int64_t sharers, bool refresh)
{
    struct watched *point = &log->points[index];
    struct decision_entry entry;
    decision_entry_make(&entry, &point->source, log->plant, state);
    const bool changed = !point->known || point->unrecorded || entry.shape != point->shape;
    point->cue = cue_read(&point->source, log->plant, state);
    point->cued = false;
    if (changed && !can_pay(log, point)) {
        sqlite3_str_appendf(text_now(log), "%c%s\n", ENTRY_UNRECORDED, point_name(point->source.point).text);
        point->unrecorded = true;
    } else if (changed || (refresh && entry.wording != point->wording && point->paid_until_s <= log->now_s + HOUR_S)) {
        sqlite3_str *text = text_now(log);
        const int before = sqlite3_str_length(text);
        decision_entry_write(&entry, &point->source, text);
        if (point->known)
            point->paid_until_s = (point->paid_until_s > log->now_s ? point->paid_until_s : log->now_s) + 1 +
                                  (sqlite3_str_length(text) - before) * sharers * DAY_S / DAILY_BYTES;
        point->known = true;
        point->unrecorded = false;
        point->shape = entry.shape;
        point->wording = entry.wording;
        take_inputs(log, index, &entry.lines);
    }
    explanation_free(&entry.lines);
}

static void begin_whole_part(struct decision_log *log)
{
    decision_log_flush(log);
    forget_points(log);
    sqlite3_str *text = text_now(log);
    if (!log->running) {
        sqlite3_str_appendf(text, "%c\n", ENTRY_START);
        log->parts_paid_until_s = 0;
    }
    log->part.whole = log->running = log->plant_is_new = true;
    log->halted = false;
    log->whole_s = log->now_s;
}

static bool reads_any(const struct watched *point, const struct point_set *points)
{
    for (size_t i = 0; i < point->input_count; i++)
        if (point_set_has(points, point->inputs[i]))
            return true;
    return false;
}

/* The value that tipped a decision may lie between two of the history's samples. */
static void note_inputs(struct decision_log *log, const struct point_set *cued, const struct state *state,
                        int64_t sharers)
{
    struct point_set inputs = {0};
    for (size_t i = 0; i < log->count; i++) {
        const struct watched *point = &log->points[i];
        if (point_set_has(cued, point->source.point) && !point->unrecorded)
            for (size_t j = 0; j < point->input_count; j++)
                point_set_add(&inputs, point->inputs[j]);
    }
    for (size_t i = 0; i < log->count; i++) {
        const struct watched *point = &log->points[i];
        if (!point->known || (!point->unrecorded && point_set_has(&inputs, point->source.point)))
            examine(log, i, state, sharers, true);
    }
}

void decision_log_write(struct decision_log *log, const struct state *state)
{
    if (has_leapt(log, state->now.wall_ms / SECOND_MS))
        decision_log_finish(log, log->now_s * SECOND_MS);
    log->now_s = state->now.wall_ms / SECOND_MS;
    if (!log->running || log->now_s >= log->whole_s + DAY_S)
        begin_whole_part(log);
    const bool renewed = log->plant_is_new;
    const bool refresh = renewed || log->now_s >= log->refreshed_s + HOUR_S;
    const bool survey = refresh || is_survey_due(log);
    if (log->plant_is_new) {
        sqlite3_str_appendf(text_now(log), "%c%u\n", ENTRY_PLANT, text_crc(log->plant->document.text));
        watch_plant(log);
    }
    if (log->halted != (state->mode >= MODE_HALT))
        sqlite3_str_appendf(text_now(log), "%c%d\n", ENTRY_HALT, !log->halted);
    log->halted = state->mode >= MODE_HALT;
    log->plant_is_new = false;
    log->refreshed_s = refresh ? log->now_s : log->refreshed_s;
    log->surveyed_s = survey ? log->now_s : log->surveyed_s;

    struct point_set cued = {0};
    int64_t sharers = 1;
    for (size_t i = 0; i < log->count; i++) {
        const struct watched *point = &log->points[i];
        sharers += point->paid_until_s > log->now_s;
        if (point->cued)
            point_set_add(&cued, point->source.point);
    }
    /* The list grows as entries name new points. */
    for (size_t i = 0; i < log->count; i++) {
        const struct watched *point = &log->points[i];
        /* What only a survey finds can wait, and leaves credit for the changes that have a cue. */
        const bool surveyed = survey && (renewed || point->paid_until_s < log->now_s + CREDIT_S - HOUR_S);
        if (point->cued || !point->known || (!point->unrecorded && (surveyed || reads_any(point, &cued))))
            examine(log, i, state, sharers, refresh);
    }
    note_inputs(log, &cued, state, sharers);
}
