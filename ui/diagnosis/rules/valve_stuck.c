/* The command moves and the flow does not answer; or the recorded position stands still while the flow is wrong. */
#include "ui/diagnosis/rule.h"

enum {
    END_SLOTS = 8, /* at an end stop, after which the flow has answered */
    LOOK_BACK = DAY_SLOTS - END_SLOTS,
    RECOVERY_SLOTS = 3 * HOUR_SLOTS, /* in control, which a command on its way to the other end is not for so long */
    STILL_SLOTS = 6 * HOUR_SLOTS,
};
static const double no_answer = 2;  /* K */
static const double answer = 10;    /* K of more heat in between, which shows that the valve worked then */
static const double flat = 0.8;     /* K rms */
static const double wrong = 3;      /* K from a recorded aim */
static const double long_way = 40;  /* % */
static const double in_use = 12;    /* %, from which a sound valve passes heat */
static const double half_open = 50; /* %, over which a sound valve may add little heat */
static const double mild = 12;      /* °C outdoors, over which a curve may rest at its lowest flow */
static const double warm = 28;      /* °C: cooler water may be at rest behind a sound valve */

struct memory {
    bool stuck;
    int shown_slots; /* over which the last signs were seen */
    int controlled_slots;
    double flow;     /* when they were */
    bool flow_moved; /* since then */
};

static bool is_pumped(const struct slot *slot)
{
    return !pump_stands(slot) && !is_bad(slot->value[SIGNAL_FLOW]) && !is_bad(slot->value[SIGNAL_VALVE]);
}

static bool rests_open(const struct slot *slot)
{
    return slots_all(slot, END_SLOTS, valve_is_open);
}

static bool rests_shut_and_warm(const struct slot *slot)
{
    const double flow = slot->value[SIGNAL_FLOW];
    return slots_all(slot, 2 * END_SLOTS, valve_is_shut) && flow > warm &&
           slot[1 - 2 * END_SLOTS].value[SIGNAL_FLOW] - flow < no_answer;
}

/* Fully open gives no warmer water than shut did, or the other way round. */
static bool both_ends_are_alike(const struct slot *now)
{
    const bool open = rests_open(now);
    if (!open && !rests_shut_and_warm(now))
        return false;
    for (const struct slot *then = now; then > now - LOOK_BACK + END_SLOTS && is_pumped(then); then--) {
        if (then->value[SIGNAL_FLOW] > now->value[SIGNAL_FLOW] + answer)
            return false;
        if (open ? !rests_shut_and_warm(then) : !rests_open(then))
            continue;
        const double gain = (now->value[SIGNAL_FLOW] - then->value[SIGNAL_FLOW]) * (open ? 1 : -1);
        return gain < 1.5 * no_answer && gain > -no_answer;
    }
    return false;
}

static bool flow_was_near(const struct slot *last, int slots, double flow, double within)
{
    for (const struct slot *then = last; then > last - slots; then--)
        if (!(fabs(then->value[SIGNAL_FLOW] - flow) < within))
            return false;
    return true;
}

/* The command went a long way to an end, and the flow stayed. A failing supply would have moved the flow first. */
static bool run_to_an_end_did_nothing(const struct slot *now)
{
    const double sign = rests_open(now) ? 1 : -1, flow = now->value[SIGNAL_FLOW];
    if ((sign < 0 && !rests_shut_and_warm(now)) || !(sign * -flow_excess(now) > wrong))
        return false;
    if (sign > 0 && now->value[SIGNAL_SUPPLY] < now->value[SIGNAL_WANTED] + wrong)
        return false;
    int winding_slots = 0;
    for (const struct slot *then = now; then > now - LOOK_BACK / 2 && is_pumped(then); then--) {
        if (fabs(then->value[SIGNAL_FLOW] - flow) > no_answer || then->value[SIGNAL_FLOW] < warm)
            return false;
        const double travel = sign * (now->value[SIGNAL_VALVE] - then->value[SIGNAL_VALVE]);
        const double aim_moved = sign * (now->value[SIGNAL_WANTED] - then->value[SIGNAL_WANTED]);
        if (travel < long_way || (sign > 0 && then->value[SIGNAL_VALVE] > half_open))
            winding_slots += travel > 5;
        else if (aim_moved >= wrong && winding_slots >= 2)
            return flow_was_near(then, HOUR_SLOTS, flow, 2 * no_answer);
        else if (aim_moved >= wrong || (sign > 0 && now->wanted_inferred && winding_slots < 2 * HOUR_SLOTS))
            return flow_was_near(then, 2 * HOUR_SLOTS, flow, 0.75 * no_answer);
    }
    return false;
}

/* A controller that sees an error moves its valve. With no recorded aim, the error must be seen to change. */
static bool position_ignores_error(const struct day *day, int i)
{
    const struct slot *now = &day->slot[i];
    const int slots = now->wanted_inferred ? 3 * STILL_SLOTS : STILL_SLOTS;
    if (now->valve_inferred || valve_is_shut(now) || valve_is_open(now))
        return false;
    if (now->wanted_inferred && !(day_spread(day, SIGNAL_OUTDOOR, i - slots, i).high < mild))
        return false;
    double low = HUGE_VAL, high = -HUGE_VAL;
    int wrong_slots = 0;
    for (const struct slot *then = now; then > now - slots; then--) {
        if (!is_pumped(then) || fabs(then->value[SIGNAL_VALVE] - now->value[SIGNAL_VALVE]) > 0.6)
            return false;
        low = fmin(low, flow_excess(then));
        high = fmax(high, flow_excess(then));
        wrong_slots += fabs(flow_excess(then)) > wrong;
    }
    return now->wanted_inferred ? high - low > 1.5 * wrong : wrong_slots >= 2 * HOUR_SLOTS;
}

struct travel {
    double up, down; /* the longest way in each direction */
    bool lingered;   /* near both extremes, for long enough that the flow would have answered */
    bool at_end;
};

static struct travel travel_of(const struct day *day, int first, int end)
{
    const struct spread valve = day_spread(day, SIGNAL_VALVE, first, end);
    const double third = (valve.high - valve.low) / 3;
    struct travel travel = {.at_end = valve.high >= 95 || valve.low <= 2};
    double low = BAD, high = BAD;
    int low_slots = 0, high_slots = 0;
    for (int i = first; i < end; i++) {
        const double position = day->slot[i].value[SIGNAL_VALVE];
        low = fmin(low, position);
        high = fmax(high, position);
        travel.up = fmax(travel.up, position - low);
        travel.down = fmax(travel.down, high - position);
        low_slots += position < valve.low + third;
        high_slots += position > valve.high - third;
    }
    travel.lingered = low_slots >= HOUR_SLOTS && high_slots >= HOUR_SLOTS;
    return travel;
}

static bool asked_in_vain(const struct day *day, int first, int end, int wrong_slots)
{
    const struct slot *now = &day->slot[end - 1];
    const struct travel travel = travel_of(day, first, end);
    const struct spread wanted = day_spread(day, SIGNAL_WANTED, first, end);
    const double longest = fmax(travel.up, travel.down), both_ways = fmin(travel.up, travel.down);
    /* No supply is so weak that shutting a valve which was well open makes no difference. */
    if (!now->valve_inferred && travel.lingered && both_ways >= long_way && rests_shut_and_warm(now))
        return true;
    /* A command on its way to an end stop may have met the supply's limit, or a leak. */
    if (now->valve_inferred || !travel.lingered || (travel.at_end && both_ways < 70))
        return false;
    if (!now->wanted_inferred)
        return wrong_slots >= HOUR_SLOTS && (longest >= 50 || both_ways >= 12);
    return longest >= 50 || (both_ways >= 15 && wanted.high - wanted.low >= 2 * wrong);
}

/* The flow has been flat while the command went a long way. A sound loop does that only to hold a flat aim against a
 * changing supply. Returns for how many slots, or 0. */
static int flat_under_moving_command(const struct day *day, int i)
{
    const struct slot *now = &day->slot[i];
    const double level = day_spread(day, SIGNAL_FLOW, i + 1 - HOUR_SLOTS, i + 1).mean;
    double squares = 0;
    int slots = 0, wrong_slots = 0;
    for (const struct slot *then = now; slots < DAY_SLOTS && is_pumped(then) && level > warm; then--, slots++) {
        const double off = then->value[SIGNAL_FLOW] - level;
        squares += off * off;
        if (fabs(off) > no_answer || (slots >= HOUR_SLOTS && squares > flat * flat * slots))
            break;
        wrong_slots += fabs(flow_excess(then)) > wrong;
        const bool long_enough = slots + 1 >= STILL_SLOTS && (slots + 1) % HOUR_SLOTS == 0;
        if (long_enough && asked_in_vain(day, i + 1 - (slots + 1), i + 1, wrong_slots))
            return slots + 1;
    }
    return 0;
}

/* The valve was in use and has been shut, and the flow is what it was. Behind a leak it would have changed: up when the
 * leak began, or down with the command. A supply that cycles swings the flow, so hourly means are compared.
 * Returns for how many slots they have been flat, or 0. */
static int shutting_did_nothing(const struct day *day, int i)
{
    double low = BAD, high = BAD;
    if (!valve_is_shut(&day->slot[i]) || !(day_spread(day, SIGNAL_VALVE, i + 1 - 2 * HOUR_SLOTS, i + 1).mean <= 1))
        return 0;
    for (int first = i + 1 - HOUR_SLOTS; first > i - DAY_SLOTS; first -= HOUR_SLOTS) {
        const struct slot *last = &day->slot[first + HOUR_SLOTS - 1];
        const double flow = day_spread(day, SIGNAL_FLOW, first, first + HOUR_SLOTS).mean;
        const double opening = day_spread(day, SIGNAL_VALVE, first, first + HOUR_SLOTS).low;
        low = fmin(low, flow);
        high = fmax(high, flow);
        if (!slots_all(last, HOUR_SLOTS, is_pumped) || last->valve_inferred || low < warm || high - low > no_answer)
            return 0;
        if (opening >= half_open || (opening >= in_use && high - low < 0.75 * no_answer))
            return i + 1 - first;
    }
    return 0;
}

static bool is_in_control(const struct day *day, int i)
{
    const struct slot *slot = &day->slot[i];
    if (valve_is_shut(slot) || valve_is_open(slot))
        return false;
    if (!slot->wanted_inferred)
        return fabs(flow_excess(slot)) < no_answer;
    const struct spread valve = day_spread(day, SIGNAL_VALVE, i - STILL_SLOTS, i + 1);
    return valve.high - valve.low > 1.2;
}

/* For how many slots up to this one the valve has shown to be stuck, or 0. */
static int shown_slots(const struct day *day, int i)
{
    const int flat_slots = i % END_SLOTS ? 0 : flat_under_moving_command(day, i);
    if (flat_slots)
        return flat_slots;
    const int hourly_slots = i % END_SLOTS ? 0 : shutting_did_nothing(day, i);
    if (hourly_slots)
        return hourly_slots;
    if (position_ignores_error(day, i))
        return STILL_SLOTS;
    return both_ends_are_alike(&day->slot[i]) || run_to_an_end_did_nothing(&day->slot[i]) ? END_SLOTS : 0;
}

/* Once seen, it is stuck until the loop is in control again, or the flow has followed the valve shut. */
static void follow(struct memory *memory, const struct day *day, int i)
{
    const struct slot *slot = &day->slot[i];
    const double flow = slot->value[SIGNAL_FLOW];
    const int shown = shown_slots(day, i);
    memory->controlled_slots = is_in_control(day, i) ? memory->controlled_slots + 1 : 0;
    memory->flow_moved |= fabs(flow - memory->flow) > 2 * no_answer;
    const bool recovered = memory->controlled_slots >= RECOVERY_SLOTS && memory->flow_moved;
    const bool cooled = valve_is_shut(slot) && flow < warm - no_answer;
    if (shown)
        *memory = (struct memory){.stuck = true, .shown_slots = shown, .flow = flow};
    else if (recovered || cooled)
        memory->stuck = false;
}

static const char *judge(const struct day *day, struct watch *watch, void *state)
{
    struct memory *memory = state;
    for (int i = 0; i < DAY_SLOTS; i++) {
        const struct slot *slot = &day->slot[i];
        if (!is_pumped(slot))
            continue;
        follow(memory, day, i);
        const double unwanted = flow_excess(slot) / fmax(slot->value[SIGNAL_FLOW] - day_room(day, slot), wrong);
        if (memory->stuck)
            watch_faulty(watch, day_time(day, i + 1 - memory->shown_slots), day_time(day, i + 1),
                         (struct evidence){{fabs(flow_excess(slot))},
                                           fmin(unwanted, 1) * slot->value[SIGNAL_POWER],
                                           slot->wanted_inferred});
        else
            watch_sound(watch, SLOT_S);
    }
    if (!day_has(day, SIGNAL_FLOW))
        return NO_FLOW;
    return day_has(day, SIGNAL_VALVE) ? TOO_LITTLE_HISTORY : NO_VALVE;
}

const struct rule valve_stuck_rule = {
    .kind = "valve_stuck",
    .subjects = SUBJECTS_HEATING,
    .scope = SCOPE_ANY_VALVE,
    .weight = 8,
    .least_run_s = HOUR_S,
    .least_total_s = 4 * HOUR_S,
    .cleared_s = 3 * DAY_S,
    .text = "{word}: the valve does not follow the control: the flow is {n1} K from what is wanted",
    .figures = {"error_k"},
    .cause = TRANSLATABLE("the actuator has failed or come off its stem, or the valve has seized"),
    .check = TRANSLATABLE("drive the valve to both ends and watch its stem; check the actuator's fuse and clutch"),
    .looks_like = TRANSLATABLE("an actuator or another controller that was left in manual"),
    .explains = "valve_leaks short_of_heat curve_too_high heating_in_warm_weather",
    .absorbs = true,
    .memory_size = sizeof(struct memory),
    .judge = judge,
    .no_subject = NO_HEATING_LOOP,
};
