/* A burner or a compressor starts too often, for hours on end. */
#include "loops/heat_pump/heat_pump.h"
#include "ui/diagnosis/rule.h"

enum { WINDOW_HOURS = 3 };
static const double burner_starts = 4, compressor_starts = 3; /* an hour */

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    const double most = day->loop->kind == &heat_pump_kind ? compressor_starts : burner_starts;
    for (int i = 0; i < DAY_SLOTS; i += WINDOW_HOURS * HOUR_SLOTS) {
        const int64_t from_s = day_time(day, i), to_s = day_time(day, i + WINDOW_HOURS * HOUR_SLOTS);
        const double starts =
            fmax(day_counted(day, SIGNAL_RELAY, from_s, to_s), day_counted(day, SIGNAL_COUNTER, from_s, to_s));
        if (from_s < day->first_s || (is_bad(starts) && is_bad(day->slot[i].value[SIGNAL_RELAY])))
            continue;
        if (starts > most * WINDOW_HOURS)
            watch_faulty(watch, from_s, to_s, (struct evidence){.figure = {starts / WINDOW_HOURS}});
        else
            watch_sound(watch, to_s - from_s);
    }
    return TRANSLATABLE("neither its relay nor its starts are recorded");
}

const struct rule short_cycling_rule = {
    .kind = "short_cycling",
    .subjects = SUBJECT_GENERATOR,
    .weight = 4,
    .least_run_s = 6 * HOUR_S,
    .least_total_s = 12 * HOUR_S,
    .cleared_s = 7 * DAY_S,
    .text = "{word}: short cycling: it starts {n1} times an hour",
    .figures = {"starts_per_hour"},
    .cause = TRANSLATABLE("its least power is far more than the load, and too little water takes up the rest"),
    .check = TRANSLATABLE("raise hysteresis and min_off, check the flow through it, or add a buffer"),
    .judge = judge,
    .no_subject = TRANSLATABLE("the plant has no boiler or heat pump"),
};
