#include "db/history/hourly.h"

#include "core/clock.h"
#include "db/history/overview.h"
#include "db/import/imported.h"

enum { SPAN_S = HOUR_MS / SECOND_MS };

static void append_steps(struct trace *trace, const struct overview *overview)
{
    for (size_t i = 0; i < overview->step_count; i++) {
        const struct step *step = &overview->steps[i];
        const int64_t from_s = overview->origin_s + (int64_t)i * overview->step_s;
        if (step->known_s)
            *APPEND(trace->items, trace->count) = (struct stretch){
                from_s, from_s + step->known_s, step->sum / (double)step->known_s, step->low, step->high};
    }
}

/* Rarer readings stay as they are, so that a meter's gain between them can still be shared out. */
static void join_or_append(void *context, struct stretch next)
{
    struct trace *trace = context;
    struct stretch *last = trace->count ? &trace->items[trace->count - 1] : NULL;
    if (!last || last->from_s / SPAN_S != (next.until_s - 1) / SPAN_S || last->until_s < next.from_s ||
        next.from_s <= last->from_s || isnan(last->value) != isnan(next.value)) {
        *APPEND(trace->items, trace->count) = next;
        return;
    }
    const double share = (double)(next.until_s - next.from_s) / (double)(next.until_s - last->from_s);
    last->value += share * (next.value - last->value);
    last->low = fmin(last->low, next.low);
    last->high = fmax(last->high, next.high);
    last->until_s = next.until_s;
}

bool hourly_load(struct trace *trace, sqlite3 *db, const struct history_settings *settings, point_id point,
                 int64_t from_s, int64_t to_s, struct error *error)
{
    struct overview own = {
        .points = {point}, .point_count = 1, .from_s = from_s, .to_s = to_s, .step_s = SPAN_S, .recorded_only = true};
    struct trace imported = {.point = point};
    *trace = (struct trace){.point = point};
    const bool read = overview_load(&own, db, settings, 0, error);
    append_steps(trace, &own);
    overview_free(&own);
    if (!read)
        return false;
    const bool read_imported = imported_read(db, point, from_s, to_s, join_or_append, &imported);
    if (imported.count)
        trace_merge_imported(trace, &imported);
    trace_free(&imported);
    return read_imported || FAIL(error, "cannot read the history: %s", sqlite3_errmsg(db));
}
