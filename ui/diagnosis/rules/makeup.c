/* The last week took much more make-up water than the weeks before it. */
#include "ui/diagnosis/rule.h"

enum { WEEK = 7, USUAL_DAYS = 28, LEAST_FILLING_DAYS = 3 };
static const double growth = 2;

struct memory {
    double minutes[WEEK];
    int days;
    double usual; /* minutes a day, before that week */
    int usual_days;
};

static double minutes_of(const struct day *day)
{
    const double counted = day_counted(day, SIGNAL_COUNTER, day->first_s, day->end_s);
    if (!is_bad(counted))
        return counted;
    return trace_mean(&day->trace[SIGNAL_RELAY], day->first_s, day->end_s) * (double)(day->end_s - day->first_s) / 60;
}

static const char *judge(const struct day *day, struct watch *watch, void *state)
{
    struct memory *memory = state;
    const double today = minutes_of(day), oldest = memory->minutes[memory->days % WEEK];
    if (is_bad(today))
        return memory->days ? TOO_LITTLE_HISTORY : TRANSLATABLE("neither its valve nor its minutes are recorded");
    memory->minutes[memory->days++ % WEEK] = today;
    double week = 0;
    int filling_days = 0;
    for (int i = 0; i < WEEK; i++) {
        week += memory->minutes[i];
        filling_days += memory->minutes[i] > 0;
    }
    const bool judged = memory->usual_days >= WEEK;
    if (judged && filling_days >= LEAST_FILLING_DAYS && week > growth * WEEK * memory->usual) {
        /* A leak must not become the usual. */
        watch_faulty(watch, day->first_s, day->end_s, (struct evidence){.figure = {week, WEEK * memory->usual}});
        return NULL;
    }
    if (judged)
        watch_sound(watch, DAY_S);
    if (memory->days > WEEK) {
        memory->usual_days += memory->usual_days < USUAL_DAYS;
        memory->usual += (oldest - memory->usual) / memory->usual_days;
    }
    return TRANSLATABLE("it takes more than two weeks of records");
}

const struct rule makeup_rule = {
    .kind = "makeup_growing",
    .subjects = SUBJECT_MAKEUP,
    .weight = 6,
    .least_total_s = 3 * DAY_S / 2,
    .cleared_s = 7 * DAY_S,
    .text = "{word}: make-up water is growing: {n1} minutes of filling a week, against {n2} before",
    .figures = {"minutes_per_week", "minutes_before"},
    .cause = TRANSLATABLE("a leak, or a failed expansion vessel that makes the safety valve blow"),
    .check = TRANSLATABLE("look at the safety valve's drain, the vessel's gas pressure, and the pipes"),
    .looks_like = TRANSLATABLE("radiators that were drained or bled on several days"),
    .memory_size = sizeof(struct memory),
    .judge = judge,
    .no_subject = TRANSLATABLE("the plant has no make-up water"),
};
