/* The flow and the valve swing together for hours, and nothing that is recorded drives them. */
#include "ui/diagnosis/rule.h"

enum {
    QUICK_SLOTS = 3 * HOUR_SLOTS,
    SLOW_SLOTS = 12 * HOUR_SLOTS,
    NIGHT_SLOTS = 6 * HOUR_SLOTS, /* later, taps swing a tank's water */
    QUICK_TURNS = 5,
    SLOW_TURNS = 9,
    LEAST_READINGS = 9,
    AVERAGED_S = 30, /* readings that come faster are averaged, against their noise */
};
static const double least_swing = 2.5;                    /* K from peak to peak; noise stays under it */
static const double slow_swing = 5, slow_valve_swing = 8; /* K and % */

/* Backlash and a cycling supply swing a sound loop by a few kelvin, with small moves of its valve. */
static const struct {
    double flow, valve; /* K and %, from peak to peak */
} sizes[] = {{5, 2}, {2.5, 15}, {1.75, 25}};

struct slots {
    const struct day *day;
    int first, end;
};

struct swings {
    int readings, turns;
    double size;          /* the mean from turn to turn */
    int64_t from_s, to_s; /* when the first and the last were seen */
    int64_t longest_s;    /* between two */
    int64_t rhythm_to_s;  /* the last that kept the pace of those before it */
    double threshold, low, high, last_turn;
    int direction;
};

/* A turn counts once the signal has come back from it by the threshold. */
static void follow(struct swings *swings, int64_t time_s, double value)
{
    swings->low = fmin(swings->low, value);
    swings->high = fmax(swings->high, value);
    const bool rises = swings->direction <= 0 && value - swings->low >= swings->threshold;
    const bool falls = swings->direction >= 0 && swings->high - value >= swings->threshold;
    if (!rises && !falls)
        return;
    const double turn = rises ? swings->low : swings->high;
    if (!swings->turns || (time_s - swings->to_s) * swings->turns <= 3 * (swings->to_s - swings->from_s))
        swings->rhythm_to_s = time_s;
    if (swings->direction)
        swings->size += (fabs(turn - swings->last_turn) - swings->size) / ++swings->turns;
    else
        swings->from_s = time_s;
    if (swings->direction && time_s - swings->to_s > swings->longest_s)
        swings->longest_s = time_s - swings->to_s;
    swings->to_s = time_s;
    swings->last_turn = turn;
    swings->direction = rises ? 1 : -1;
    swings->low = swings->high = value;
}

static struct swings swings_of(struct slots window, enum signal signal, double threshold)
{
    const struct trace *trace = &window.day->trace[signal];
    const int64_t to_s = day_time(window.day, window.end);
    int64_t next_s = day_time(window.day, window.first);
    struct swings swings = {.threshold = threshold, .low = BAD, .high = BAD};
    for (size_t i = 0; i < trace->count && trace->items[i].from_s < to_s; i++) {
        const struct stretch *item = &trace->items[i];
        if (item->from_s < next_s || is_bad(item->value))
            continue;
        if (item->until_s - item->from_s < AVERAGED_S) {
            next_s = item->from_s + AVERAGED_S;
            follow(&swings, item->from_s, trace_mean(trace, item->from_s, next_s));
        } else {
            /* A row of minimum and maximum does not say which came first. This order makes no turn of a ramp. */
            const double next = i + 1 < trace->count ? item[1].value : item->value;
            const bool rising = next >= (i ? item[-1].value : item->value);
            follow(&swings, item->from_s, rising ? item->low : item->high);
            follow(&swings, item->from_s, rising ? item->high : item->low);
        }
        swings.readings += item->high > item->low ? 3 : 1;
    }
    return swings;
}

/* Priority for hot water makes short dips in a steady flow, whose mean therefore lies near its top. */
static bool only_dips(struct slots window)
{
    const struct spread flow = day_spread(window.day, SIGNAL_FLOW, window.first, window.end);
    return flow.high - flow.low > 2 * least_swing && flow.high - flow.mean < 0.3 * (flow.high - flow.low);
}

static bool is_driven(struct slots window, const struct swings *flow)
{
    return 2 * swings_of(window, SIGNAL_WANTED, flow->size / 2).turns >= flow->turns ||
           2 * swings_of(window, SIGNAL_SUPPLY, flow->size * 0.8).turns >= flow->turns ||
           2 * swings_of(window, SIGNAL_PUMP, 0.5).turns >= flow->turns || only_dips(window);
}

/* Or is not recorded. */
static bool valve_swings_too(struct slots window, const struct swings *flow, double size)
{
    return !window.day->trace[SIGNAL_VALVE].count || 3 * swings_of(window, SIGNAL_VALVE, size).turns >= 2 * flow->turns;
}

/* Leaves the flow's swings in `flow`. */
static bool hunts_quickly(struct slots window, struct swings *flow)
{
    const bool has_valve = window.day->trace[SIGNAL_VALVE].count;
    for (size_t i = 0; i < (has_valve ? COUNT(sizes) : 1); i++) {
        *flow = swings_of(window, SIGNAL_FLOW, sizes[i].flow);
        if (flow->turns < QUICK_TURNS || flow->longest_s > HOUR_S || is_driven(window, flow))
            continue;
        if (valve_swings_too(window, flow, sizes[i].valve))
            return true;
    }
    return false;
}

static bool hunts_slowly(struct slots window, struct swings *flow)
{
    *flow = swings_of(window, SIGNAL_FLOW, slow_swing);
    if (flow->turns < SLOW_TURNS || flow->longest_s > 2 * HOUR_S || flow->to_s - flow->from_s < 8 * HOUR_S)
        return false;
    return !is_driven(window, flow) && valve_swings_too(window, flow, slow_valve_swing);
}

/* The swings began and ended within a cycle of those that were seen. */
static void report(struct watch *watch, struct slots window, const struct swings *flow)
{
    const double cycle_s = fmax(2.0 * (double)(flow->to_s - flow->from_s) / flow->turns, 2 * AVERAGED_S);
    const double from_s = fmax((double)flow->from_s - cycle_s, (double)day_time(window.day, window.first));
    const double to_s = fmin((double)flow->rhythm_to_s + cycle_s, (double)day_time(window.day, window.end));
    watch_faulty(watch, (int64_t)from_s, (int64_t)to_s, (struct evidence){.figure = {flow->size, HOUR_S / cycle_s}});
}

static void judge_quick_windows(struct watch *watch, struct slots whole)
{
    for (int first = whole.first; first < whole.end; first += QUICK_SLOTS) {
        const struct slots window = {whole.day, first, first + QUICK_SLOTS};
        struct swings flow;
        const bool hunts = hunts_quickly(window, &flow);
        if (hunts)
            report(watch, window, &flow);
        else if (flow.readings >= LEAST_READINGS)
            watch_sound(watch, (int64_t)QUICK_SLOTS * SLOT_S);
    }
}

static const char *judge(const struct day *day, struct watch *watch, void *memory)
{
    (void)memory;
    if (!day->loop->servo->valve[0] && !day->trace[SIGNAL_VALVE].count)
        return NO_VALVE;
    if (!day->heating)
        judge_quick_windows(watch, (struct slots){day, 0, NIGHT_SLOTS});
    for (int first = 0; first < DAY_SLOTS && day->heating; first += SLOW_SLOTS) {
        const struct slots window = {day, first, first + SLOW_SLOTS};
        struct swings flow;
        if (hunts_slowly(window, &flow))
            report(watch, window, &flow);
        else
            judge_quick_windows(watch, window);
    }
    return day_has(day, SIGNAL_FLOW) ? TRANSLATABLE("the readings are more than 20 minutes apart") : NO_FLOW;
}

const struct rule hunting_rule = {
    .kind = "hunting",
    .subjects = SUBJECTS_HEATING | SUBJECT_TANK,
    .scope = SCOPE_ANY_VALVE,
    .weight = 4,
    .least_run_s = 4 * HOUR_S,
    .cleared_s = 5 * DAY_S,
    .text = "{word}: the control hunts: the temperature swings by {n1} K, at least {n2} times an hour",
    .figures = {"swing_k", "cycles_per_hour"},
    .cause = TRANSLATABLE("the gain is too high for this valve, or the valve is too large or has backlash"),
    .check = TRANSLATABLE("halve the gain or lengthen the integral time, and check the valve's travel time"),
    .looks_like = TRANSLATABLE("a source that cycles, if its temperature is not recorded"),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
