#include "db/history/overview.h"

#include "core/clock.h"
#include "core/text.h"
#include "db/import/imported.h"

#include <stdlib.h>

enum { SAMPLES_AT_A_TIME = 4000 };

struct period {
    int64_t from_s, to_s;
};

struct periods {
    struct period *items;
    size_t count;
};

/* A point while it is being read. */
struct series {
    point_id point;
    int64_t id;
    bool binary;
    struct step *steps;  /* NULL for the one that tells only when the controller ran */
    struct periods gaps; /* that the chosen bank leaves */
    struct periods own;  /* of which the controller has its own record */
    int64_t reached_s;
    double value; /* of a binary point, since then */
    size_t run;   /* the first of the runs that it has not passed */
};

struct reading {
    const struct overview *overview;
    const struct history_settings *settings;
    sqlite3 *db;
    struct series series[OVERVIEW_POINTS + 1];
    int count;
    struct periods runs; /* of the controller */
    struct period recorded;
};

static int64_t earlier(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t later(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static int64_t period_s(const struct history_settings *settings, int bank)
{
    return later(settings->banks[bank - 1].period_ms / SECOND_MS, 1);
}

static void add_period(struct periods *periods, int64_t from_s, int64_t to_s)
{
    struct period *last = periods->count ? &periods->items[periods->count - 1] : NULL;
    if (last && from_s >= last->from_s && from_s <= last->to_s)
        last->to_s = later(last->to_s, to_s);
    else if (to_s > from_s)
        *APPEND(periods->items, periods->count) = (struct period){from_s, to_s};
}

static void add_to_steps(const struct overview *overview, struct step *steps, struct stretch stretch)
{
    const int64_t until_s = earlier(stretch.until_s, overview->to_s);
    int64_t at_s = later(stretch.from_s, overview->from_s);
    while (at_s < until_s && !isnan(stretch.value)) {
        const int64_t number = (at_s - overview->origin_s) / overview->step_s;
        const int64_t end_s = earlier(until_s, overview->origin_s + (number + 1) * overview->step_s);
        struct step *step = &steps[number];
        step->low = step->known_s ? fmin(step->low, stretch.low) : stretch.low;
        step->high = step->known_s ? fmax(step->high, stretch.high) : stretch.high;
        step->sum += stretch.value * (double)(end_s - at_s);
        step->known_s += end_s - at_s;
        at_s = end_s;
    }
}

static void add_stretch(struct reading *reading, struct series *series, struct stretch stretch)
{
    const struct overview *overview = reading->overview;
    if (!series->steps) {
        add_period(&reading->runs, later(stretch.from_s, overview->from_s), earlier(stretch.until_s, overview->to_s));
        return;
    }
    if (!series->binary || !isnan(stretch.value))
        add_period(&series->own, stretch.from_s, stretch.until_s);
    add_to_steps(overview, series->steps, stretch);
}

/* For "point IN (...)". Those of one kind. */
static void list_ids(const struct reading *reading, bool binary, char *list, size_t size)
{
    *list = '\0';
    for (const struct series *series = reading->series; series < reading->series + reading->count; series++)
        if (series->binary == binary)
            text_append(list, size, "%s%lld", *list ? "," : "", (long long)series->id);
}

/* The rows are in order of time, so one pass serves all points. The + keeps SQLite to that. */
static bool read_bank(struct reading *reading, int bank)
{
    char ids[24 * (OVERVIEW_POINTS + 1)];
    list_ids(reading, false, ids, sizeof ids);
    char *sql = allocate_text("SELECT point, time, span, mean, low, high FROM summary"
                              " WHERE bank = ? AND time > ? AND time < ? AND +point IN (%s) ORDER BY time",
                              ids);
    sqlite3_stmt *rows =
        database_query(reading->db, sql, "iii", (int64_t)bank,
                       reading->overview->from_s - period_s(reading->settings, bank), reading->overview->to_s);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        const int64_t id = sqlite3_column_int64(rows, 0), from_s = sqlite3_column_int64(rows, 1);
        const struct stretch stretch = {
            from_s, from_s + sqlite3_column_int64(rows, 2), database_real(rows, 3) / STORED_PER_UNIT,
            database_real(rows, 4) / STORED_PER_UNIT, database_real(rows, 5) / STORED_PER_UNIT};
        for (struct series *series = reading->series; series < reading->series + reading->count; series++) {
            if (series->id != id || series->binary)
                continue;
            add_period(&series->gaps, series->reached_s, from_s);
            series->reached_s = later(series->reached_s, stretch.until_s);
            add_stretch(reading, series, stretch);
        }
    }
    sqlite3_finalize(rows);
    free(sql);
    return status == SQLITE_DONE;
}

/* From whichever bank has it, a part at a time. The row that a gap begins in may be older than the gap. */
static bool read_gap(struct reading *reading, struct series *series, struct period gap)
{
    const int64_t part_s = SAMPLES_AT_A_TIME * period_s(reading->settings, 1);
    const int64_t lead_s = gap.from_s == reading->overview->from_s ? period_s(reading->settings, BANKS) : 0;
    bool read = true;
    const int64_t end_s = earlier(gap.to_s, reading->recorded.to_s);
    for (int64_t from_s = later(gap.from_s - lead_s, reading->recorded.from_s); read && from_s < end_s;
         from_s += part_s) {
        struct trace trace;
        read = trace_load_analog(&trace, reading->db, series->point, from_s, earlier(from_s + part_s, gap.to_s));
        for (struct stretch *item = trace.items; item && item < trace.items + trace.count; item++) {
            /* A trace cannot tell how long its last sample stands. */
            if (item == trace.items + trace.count - 1)
                item->until_s = later(item->until_s, item->from_s + period_s(reading->settings, 1));
            item->from_s = later(item->from_s, gap.from_s);
            item->until_s = earlier(item->until_s, gap.to_s);
            add_stretch(reading, series, *item);
        }
        trace_free(&trace);
    }
    return read;
}

static bool read_analog(struct reading *reading)
{
    int bank = 0;
    for (int i = 2; i <= BANKS; i++)
        if (period_s(reading->settings, i) <= reading->overview->step_s &&
            (!bank || period_s(reading->settings, i) > period_s(reading->settings, bank)))
            bank = i;
    bool read = !bank || read_bank(reading, bank);
    for (struct series *series = reading->series; series < reading->series + reading->count; series++) {
        if (!series->binary)
            add_period(&series->gaps, series->reached_s, reading->overview->to_s);
        for (size_t i = 0; read && i < series->gaps.count; i++)
            read = read_gap(reading, series, series->gaps.items[i]);
        free(series->gaps.items);
    }
    return read;
}

/* A binary point's value has stood until then, in so far as the controller ran. */
static void hold_until(struct reading *reading, struct series *series, int64_t until_s)
{
    const struct periods *runs = &reading->runs;
    while (series->run < runs->count && runs->items[series->run].to_s <= series->reached_s)
        series->run++;
    for (size_t i = series->run; i < runs->count && runs->items[i].from_s < until_s; i++)
        add_stretch(reading, series,
                    (struct stretch){later(series->reached_s, runs->items[i].from_s),
                                     earlier(until_s, runs->items[i].to_s), series->value, series->value,
                                     series->value});
    series->reached_s = until_s;
}

static double value_before(sqlite3 *db, int64_t id, int64_t time_s)
{
    sqlite3_stmt *row = database_query(
        db, "SELECT value FROM change WHERE time < ? AND time > ? AND +point = ? ORDER BY time DESC, ms DESC LIMIT 1",
        "iii", time_s, time_s - LONGEST_UNSTATED_S, id);
    const double value = sqlite3_step(row) == SQLITE_ROW ? database_real(row, 0) : (double)NAN;
    sqlite3_finalize(row);
    return value;
}

static int compare_periods(const void *a, const void *b)
{
    const struct period *first = a, *second = b;
    return (first->from_s > second->from_s) - (first->from_s < second->from_s);
}

static bool read_binary(struct reading *reading)
{
    const struct overview *overview = reading->overview;
    struct series *const end = reading->series + reading->count;
    char ids[24 * (OVERVIEW_POINTS + 1)];
    list_ids(reading, true, ids, sizeof ids);
    if (!*ids)
        return true;
    if (!reading->runs.count)
        add_period(&reading->runs, reading->recorded.from_s, reading->recorded.to_s);
    else
        qsort(reading->runs.items, reading->runs.count, sizeof *reading->runs.items, compare_periods);
    for (struct series *series = reading->series; series < end; series++)
        if (series->binary)
            series->value = value_before(reading->db, series->id, overview->from_s);
    char *sql = allocate_text(
        "SELECT point, time, value FROM change WHERE time >= ? AND time < ? AND +point IN (%s) ORDER BY time, ms", ids);
    sqlite3_stmt *rows = database_query(reading->db, sql, "ii", overview->from_s, overview->to_s);
    int status;
    while ((status = sqlite3_step(rows)) == SQLITE_ROW) {
        for (struct series *series = reading->series; series < end; series++) {
            if (!series->binary || series->id != sqlite3_column_int64(rows, 0))
                continue;
            hold_until(reading, series, sqlite3_column_int64(rows, 1));
            series->value = database_real(rows, 2);
        }
    }
    for (struct series *series = reading->series; series < end; series++)
        if (series->binary)
            hold_until(reading, series, overview->to_s);
    sqlite3_finalize(rows);
    free(sql);
    return status == SQLITE_DONE;
}

/* A point's imported readings on their way into its steps. */
struct merger {
    const struct overview *overview;
    const struct series *series;
    size_t own;             /* the first of its own periods that has not been passed */
    struct stretch pending; /* the next reading may cut it short */
};

/* Only into the time that the controller has no record of. */
static void add_pending(struct merger *merger)
{
    const struct periods *own = &merger->series->own;
    struct stretch part = merger->pending;
    while (part.from_s < merger->pending.until_s) {
        while (merger->own < own->count && own->items[merger->own].to_s <= part.from_s)
            merger->own++;
        const struct period next =
            merger->own < own->count ? own->items[merger->own] : (struct period){INT64_MAX, INT64_MAX};
        part.until_s = earlier(merger->pending.until_s, next.from_s);
        add_to_steps(merger->overview, merger->series->steps, part);
        if (part.until_s == merger->pending.until_s)
            return;
        part.from_s = next.to_s;
    }
}

static void on_imported(void *context, struct stretch stretch)
{
    struct merger *merger = context;
    merger->pending.until_s = earlier(merger->pending.until_s, stretch.from_s);
    add_pending(merger);
    merger->pending = stretch;
}

static bool read_imported(const struct reading *reading, struct series *series)
{
    const struct overview *overview = reading->overview;
    struct merger merger = {.overview = overview, .series = series};
    if (series->own.count)
        qsort(series->own.items, series->own.count, sizeof *series->own.items, compare_periods);
    const bool read = imported_read(reading->db, series->point, overview->from_s, overview->to_s, on_imported, &merger);
    add_pending(&merger);
    return read;
}

static int64_t round_step(int64_t least_s)
{
    static const int64_t steps_s[] = {1,    2,    5,    10,   20,    30,    60,    120,   300,  600,
                                      1200, 1800, 3600, 7200, 10800, 14400, 21600, 28800, 43200};
    for (size_t i = 0; i < COUNT(steps_s); i++)
        if (steps_s[i] >= least_s)
            return steps_s[i];
    return (least_s + DAY_S - 1) / DAY_S * DAY_S;
}

/* The steps count from the midnight before the start. */
static void lay_out_steps(struct overview *overview, const struct history_settings *settings, int wanted)
{
    const int64_t span_s = overview->to_s - overview->from_s;
    const struct civil start = clock_local(overview->from_s);
    if (wanted)
        overview->step_s = round_step(later((span_s + wanted - 1) / wanted, period_s(settings, 1)));
    overview->origin_s = overview->from_s - (start.hour * 3600 + start.minute * 60 + start.second) % overview->step_s;
    overview->step_count = span_s > 0 ? (size_t)((overview->to_s - 1 - overview->origin_s) / overview->step_s + 1) : 0;
    overview->steps = allocate(overview->step_count * (size_t)overview->point_count + 1, sizeof *overview->steps);
}

static void add_series(struct reading *reading, point_id point, struct step *steps)
{
    reading->series[reading->count++] = (struct series){
        .point = point,
        .id = database_integer(
            database_query(reading->db, "SELECT id FROM point WHERE name = ?", "s", point_name(point).text), 0),
        .binary = point_has(point, TRAIT_BINARY) || point_set_has(&reading->settings->binary, point),
        .steps = steps,
        .reached_s = reading->overview->from_s};
}

/* Changes alone do not show when the controller stood still. The first analogue point in that time does. */
static void add_witness(struct reading *reading)
{
    const struct overview *overview = reading->overview;
    sqlite3_stmt *row =
        database_query(reading->db,
                       "SELECT name FROM point WHERE id = coalesce("
                       "(SELECT point FROM summary WHERE bank = 3 AND time > ?1 AND time < ?2),"
                       "(SELECT point FROM sample JOIN slot USING (layout) WHERE time > ?1 AND time < ?2))",
                       "ii", overview->from_s - period_s(reading->settings, BANKS), overview->to_s);
    const point_id point = sqlite3_step(row) == SQLITE_ROW ? point_by_name(database_text(row, 0)) : POINT_NONE;
    sqlite3_finalize(row);
    if (point) {
        add_series(reading, point, NULL);
        reading->series[reading->count - 1].binary = false;
    }
}

bool overview_load(struct overview *overview, sqlite3 *db, const struct history_settings *settings, int wanted,
                   struct error *error)
{
    int64_t first_s, end_s;
    if (!(overview->recorded_only ? history_recorded_span : history_span)(db, &first_s, &end_s))
        first_s = end_s = 0;
    overview->from_s = earlier(later(overview->from_s, first_s), end_s);
    overview->to_s = later(earlier(overview->to_s, end_s), overview->from_s);
    lay_out_steps(overview, settings, wanted);
    struct reading reading = {.overview = overview, .settings = settings, .db = db};
    history_recorded_span(db, &reading.recorded.from_s, &reading.recorded.to_s);
    bool any_binary = false;
    for (int i = 0; i < overview->point_count; i++) {
        add_series(&reading, overview->points[i], overview_steps(overview, i));
        any_binary |= reading.series[i].binary;
    }
    if (any_binary)
        add_witness(&reading);
    bool read = read_analog(&reading) && read_binary(&reading);
    for (int i = 0; i < overview->point_count; i++) {
        if (read && !overview->recorded_only)
            read = read_imported(&reading, &reading.series[i]);
        free(reading.series[i].own.items);
    }
    free(reading.runs.items);
    return read || FAIL(error, "cannot read the history: %s", sqlite3_errmsg(db));
}

void overview_free(struct overview *overview)
{
    free(overview->steps);
    overview->steps = NULL;
}
