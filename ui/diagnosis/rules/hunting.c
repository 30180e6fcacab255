/* The flow and the valve swing together for hours, and nothing that is recorded drives them. */
#include "ui/diagnosis/rule.h"

enum { WINDOW_SLOTS = 3 * HOUR_SLOTS, LEAST_TURNS = 4, LEAST_READINGS = 9, TAPS_OPEN_SLOT = 6 * HOUR_SLOTS };
static const double least_swing = 2.5;       /* K from peak to peak; noise stays under it */
static const double unexplained_swing = 3.5; /* where the supply is not recorded, and may be what cycles */
static const double swing_alone = 5;         /* where the valve is not either */
static const double least_valve_swing = 2;   /* % */

struct swings {
    int readings, turns;
    double size; /* the mean from turn to turn */
    double threshold, low, high, last_turn;
    int direction;
};

/* A turn counts once the signal has come back from it by the threshold. */
static void follow(struct swings *swings, double value)
{
    swings->low = fmin(swings->low, value);
    swings->high = fmax(swings->high, value);
    const bool rises = swings->direction <= 0 && value - swings->low >= swings->threshold;
    const bool falls = swings->direction >= 0 && swings->high - value >= swings->threshold;
    if (!rises && !falls)
        return;
    const double turn = rises ? swings->low : swings->high;
    if (swings->direction)
        swings->size += (fabs(turn - swings->last_turn) - swings->size) / ++swings->turns;
    swings->last_turn = turn;
    swings->direction = rises ? 1 : -1;
    swings->low = swings->high = value;
}

static struct swings swings_of(const struct day *day, enum signal signal, int first, double threshold)
{
    const struct trace *trace = &day->trace[signal];
    const int64_t from_s = day_time(day, first), to_s = day_time(day, first + WINDOW_SLOTS);
    struct swings swings = {.threshold = threshold, .low = BAD, .high = BAD};
    for (size_t i = 0; i < trace->count && trace->items[i].from_s < to_s; i++) {
        const struct stretch *item = &trace->items[i];
        if (item->from_s < from_s || is_bad(item->value))
            continue;
        /* A row of minimum and maximum does not say which came first. This order makes no turn of a ramp. */
        const double next = i + 1 < trace->count ? item[1].value : item->value;
        const bool rising = next >= (i ? item[-1].value : item->value);
        follow(&swings, rising ? item->low : item->high);
        follow(&swings, rising ? item->high : item->low);
        swings.readings += item->high > item->low ? 3 : 1;
    }
    return swings;
}

/* Priority for hot water makes short dips in a steady flow, whose mean therefore lies near its top. */
static bool only_dips(const struct day *day, int first)
{
    const struct spread flow = day_spread(day, SIGNAL_FLOW, first, first + WINDOW_SLOTS);
    return flow.high - flow.low > 2 * least_swing && flow.high - flow.mean < 0.3 * (flow.high - flow.low);
}

static bool is_driven(const struct day *day, int first, const struct swings *flow)
{
    return 2 * swings_of(day, SIGNAL_WANTED, first, flow->size / 2).turns >= flow->turns ||
           2 * swings_of(day, SIGNAL_SUPPLY, first, flow->size * 0.8).turns >= flow->turns ||
           2 * swings_of(day, SIGNAL_PUMP, first, 0.5).turns >= flow->turns || only_dips(day, first);
}

static bool hunts(const struct day *day, int first, const struct swings *flow)
{
    if (flow->turns < LEAST_TURNS || is_driven(day, first, flow))
        return false;
    if (!day->trace[SIGNAL_VALVE].count)
        return flow->size >= swing_alone;
    if (2 * swings_of(day, SIGNAL_VALVE, first, least_valve_swing).turns < flow->turns)
        return false;
    return day->trace[SIGNAL_SUPPLY].count || flow->size >= unexplained_swing;
}

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    if (!day->loop->servo->valve[0] && !day->trace[SIGNAL_VALVE].count)
        return NO_VALVE;
    /* By day, taps swing a tank's water. */
    const int end = day->heating ? DAY_SLOTS : TAPS_OPEN_SLOT;
    for (int first = 0; first < end; first += WINDOW_SLOTS) {
        const struct swings flow = swings_of(day, SIGNAL_FLOW, first, least_swing);
        if (flow.readings < LEAST_READINGS)
            continue;
        if (hunts(day, first, &flow))
            watch_faulty(watch, day_time(day, first), day_time(day, first + WINDOW_SLOTS),
                         (struct evidence){.figure = {flow.size, flow.turns / 2.0 * HOUR_SLOTS / WINDOW_SLOTS}});
        else
            watch_sound(watch, (int64_t)WINDOW_SLOTS * SLOT_S);
    }
    return day_has(day, SIGNAL_FLOW) ? TRANSLATABLE("the readings are more than 20 minutes apart") : NO_FLOW;
}

const struct rule hunting_rule = {
    .kind = "hunting",
    .subjects = SUBJECTS_HEATING | SUBJECT_TANK,
    .weight = 4,
    .least_run_s = 6 * HOUR_S,
    .cleared_s = 5 * DAY_S,
    .text = "{word}: the control hunts: the temperature swings by {n1} K, at least {n2} times an hour",
    .figures = {"swing_k", "cycles_per_hour"},
    .cause = TRANSLATABLE("the gain is too high for this valve, or the valve is too large or has backlash"),
    .check = TRANSLATABLE("halve the gain or lengthen the integral time, and check the valve's travel time"),
    .looks_like = TRANSLATABLE("a source that cycles, if its temperature is not recorded"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
