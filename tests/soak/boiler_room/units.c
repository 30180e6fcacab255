/* What must hold of the relays of each boiler and heat pump, and of its hours and starts. */
#include "tests/soak/boiler_room/room.h"

enum { LOCKED_OFF, HOT_OFF, FAULTY_OFF, WATER_FLOWS, PAUSE_HOLDS, IDLE_OFF, HEAT_COMES, COUNT_GAIN, COUNT_KEPT, ALL };

static const char *const names[ALL] = {
    "Interlocked burner not off in time",
    "Over-hot burner not off in time",
    "Faulty or blocked burner not off in time",
    "Burner on without its pump or valve",
    "Minimum off time cut short",
    "Burner on with no demand",
    "Healthy source idle while its water is cold",
    "Hours or starts gained more than passed",
    "Hours or starts below their stored value",
};

enum {
    /* Three members may come before it, each after `stage_up_delay`; then its own pause and prerun. */
    STAGING_MS = 3 * 10 * MINUTE_MS + MIN_OFF_MS + MINUTE_MS,
    QUIET_MS = 20 * SECOND_MS, /* after which the controller has seen a start */
};

static const double noise = 0.5; /* K */
static const double cold = 8;    /* K under the demand: the cascade's hysteresis */

/* Hours, in seconds, or starts. */
struct count_watch {
    point_id point;
    double highest, stored;
    double unclaimed; /* that has really passed, and that the shown count may yet gain */
};

struct unit_watch {
    int64_t lasted_ms[ALL], blocked_ms;
    bool on, burning;
    int64_t changed_ms, hand_ms;
    bool pause_excused;
    bool forgotten; /* the stored values do not tell this process of the relay's last change */
    int64_t quiet_ms;
    struct count_watch counts[2];
    point_id no_start;
};

struct unit_watches {
    struct invariant all[ALL];
    struct unit_watch units[UNITS];
    int64_t stored_ms;
    point_id demands[LOOPS], twins_failed;
};

/* One unit at one moment. */
struct subject {
    struct soak *soak;
    int index;
    const struct unit *unit;
    struct unit_watch *watch;
    bool on, by_hand;
};

struct unit_watches *units_watch(void)
{
    struct unit_watches *watches = allocate(1, sizeof *watches);
    for (int i = 0; i < ALL; i++)
        watches->all[i].name = names[i];
    for (int i = 0; i < UNITS; i++)
        watches->units[i] = (struct unit_watch){
            .pause_excused = true,
            .counts = {{.point = point_by_name(units[i].hours)}, {.point = point_by_name(units[i].starts)}},
            .no_start = point_by_name(units[i].no_start)};
    for (int i = 0; i < HEATING_LOOPS; i++)
        watches->demands[i] = point_at(point_by_name("UT_DEMAND1"), i);
    watches->demands[CHARGED_TANK] = point_by_name("TUV_DEMAND8");
    watches->twins_failed = point_by_name("PUMPS_FAILED1");
    return watches;
}

static struct unit_watches *watches_of(const struct soak *soak)
{
    return soak->world.boiler_room->unit_watches;
}

static void judge(const struct subject *it, int which, bool applies, bool holds)
{
    struct invariant *invariant = &watches_of(it->soak)->all[which];
    if (invariant_fails(invariant, it->index, applies, holds))
        invariant_violated(invariant, it->soak, "%s", it->unit->title);
}

static bool is_due(const struct subject *it, int which, bool cause, int64_t allowed_ms)
{
    return has_lasted(&it->watch->lasted_ms[which], cause, allowed_ms);
}

/* An interlock that cannot be read has tripped, so a silent contact only costs the time to notice that. The other
 * causes stop nothing while they cannot be read, and yield to a hand. */
static void check_stops(const struct subject *it)
{
    const struct world *world = &it->soak->world;
    const struct unit *unit = it->unit;
    const bool member = it->index < MEMBERS, second = is_closed(world, unit->second);
    const bool reached = is_reached(it->soak, MODULE_BURNERS), known = is_reached(it->soak, MODULE_ROOM_INPUTS);
    const int64_t allowed_ms = reaction_ms(it->soak);

    const bool locked = is_closed(world, unit->interlock) || (member && is_closed(world, EMERGENCY));
    judge(it, LOCKED_OFF, is_due(it, LOCKED_OFF, locked, allowed_ms + (known ? 0 : NOTICE_MS)) && reached,
          !it->on && !second);

    const bool automatic = known && !it->by_hand;
    const bool hot = reading(world, unit->sensor) > unit->max + noise ||
                     (member && reading(world, HEADER_SENSOR) > HEADER_MAX + noise);
    judge(it, HOT_OFF, is_due(it, HOT_OFF, hot && automatic, allowed_ms + FILTER_MS) && reached, !it->on && !second);

    const bool blocked = has_lasted(&it->watch->blocked_ms, is_closed(world, unit->block) && automatic, allowed_ms);
    const bool faulty = is_due(it, FAULTY_OFF, is_closed(world, unit->fault) && automatic, allowed_ms);
    const bool heater_stands_in = !member && !blocked;
    judge(it, FAULTY_OFF, (faulty || blocked) && reached, !it->on && (!second || heater_stands_in));
}

/* With one module out of reach the controller still has the other: it can stop the burner, or keep the pump on. */
static void check_flow(const struct subject *it)
{
    const struct world *world = &it->soak->world;
    const struct unit *unit = it->unit;
    const bool heats = it->on || is_closed(world, unit->second);
    const bool flows = any_pump_runs(unit->pumps, world->wires) && (!unit->valve || is_closed(world, unit->valve));
    const bool can_stop = is_reached(it->soak, MODULE_BURNERS) && !it->by_hand;
    const bool can_pump = is_reached(it->soak, MODULE_ROOM_PUMPS) && is_in_run(it->soak) && !it->watch->forgotten;
    const bool applies = heats && (can_stop || can_pump);
    judge(it, WATER_FLOWS, applies, !is_due(it, WATER_FLOWS, applies && !flows, NOTICE_MS + REACTION_MS));
}

/* A relay that drops with its module's power is closed again before the controller can know. */
static void check_pause(const struct subject *it)
{
    struct unit_watch *watch = it->watch;
    const int64_t now_ms = it->soak->world.now_ms;
    const bool restarted = now_ms <= modules.item[MODULE_BURNERS].restarted_ms + SCAN_MS;
    if (!is_taken_up(it->soak))
        watch->forgotten = true;
    watch->pause_excused |= watch->forgotten || it->by_hand;
    judge(it, PAUSE_HOLDS, it->on && !watch->on && !watch->pause_excused,
          now_ms >= watch->changed_ms + MIN_OFF_MS - REACTION_MS);
    if (it->on && is_in_run(it->soak) && is_taken_up(it->soak) && is_reached(it->soak, MODULE_BURNERS))
        watch->forgotten = false;
    if (it->on == watch->on)
        return;
    if (it->soak->verbose)
        fprintf(stderr, "%s     %s is %s\n", soak_time(it->soak).text, it->unit->title, it->on ? "on" : "off");
    watch->forgotten |= !it->soak->controller && !it->soak->storage.stopped;
    watch->on = it->on;
    watch->changed_ms = now_ms;
    watch->pause_excused = restarted || it->by_hand;
}

static double demand_on(const struct soak *soak, const struct vessel_place *place)
{
    double highest = 0;
    for (int i = 0; i < place->consumer_count; i++)
        if (soak->world.now_ms >= soak->world.tripped_until_ms[place->consumers[i]] ||
            !is_reached(soak, MODULE_CONTACTS))
            highest =
                fmax(highest, soak->controller->state->image.value[watches_of(soak)->demands[place->consumers[i]]]);
    return highest;
}

/* Only the two alarms that wait for a person are taken from the controller. */
static bool is_healthy(const struct subject *it)
{
    const struct world *world = &it->soak->world;
    const struct unit *unit = it->unit;
    const double *shown = it->soak->controller->state->image.value;
    for (enum module_id id = MODULE_ROOM_INPUTS; id < MODULES; id++)
        if (!is_reached(it->soak, id))
            return false;
    if (is_closed(world, EMERGENCY) || is_closed(world, unit->interlock) || is_closed(world, unit->block))
        return false;
    if (is_on(shown[it->watch->no_start]) || (unit->pumps[1] && is_on(shown[watches_of(it->soak)->twins_failed])))
        return false;
    const double restart_under = unit->max - 6 - noise; /* the larger hysteresis */
    return !is_closed(world, unit->fault) && !(reading(world, unit->sensor) > restart_under);
}

static void check_demand(const struct subject *it, double demand)
{
    const struct world *world = &it->soak->world;
    const struct vessel_place *place = &places[place_of(it->index)];
    const bool serving = is_in_run(it->soak) && is_taken_up(it->soak);
    const bool idle = serving && demand <= 0 && !it->by_hand;
    judge(it, IDLE_OFF, is_due(it, IDLE_OFF, idle, MIN_ON_MS + START_MS) && is_reached(it->soak, MODULE_BURNERS),
          !it->on && !is_closed(world, it->unit->second));

    const double water = vessel_top(&world->boiler_room->vessels[place_of(it->index)]->vessel);
    const double cold_under = fmin(demand, HEADER_MAX - cold) - cold;
    const bool needed =
        serving && water < cold_under && !(reading(world, place->sensor) > cold_under) && is_healthy(it);
    judge(it, HEAT_COMES, needed, !is_due(it, HEAT_COMES, needed && !it->on, STAGING_MS));
}

static void check_count(const struct subject *it, int which, double unit)
{
    struct count_watch *watch = &it->watch->counts[which];
    struct invariant *all = watches_of(it->soak)->all;
    const bool running = is_in_run(it->soak);
    const double shown = running ? it->soak->controller->state->image.value[watch->point] : BAD;
    if (shown > watch->highest) {
        watch->unclaimed -= (shown - watch->highest) * unit;
        watch->highest = shown;
    }
    if (invariant_fails(&all[COUNT_GAIN], 2 * it->index + which, running, watch->unclaimed > -0.1)) {
        invariant_violated(&all[COUNT_GAIN], it->soak, "%s is %g", point_name(watch->point).text, shown);
        watch->unclaimed = 0;
    }
    if (invariant_fails(&all[COUNT_KEPT], 2 * it->index + which, running && is_taken_up(it->soak),
                        shown >= watch->stored)) {
        invariant_violated(&all[COUNT_KEPT], it->soak, "%s is %g, and %g was stored", point_name(watch->point).text,
                           shown, watch->stored);
        watch->stored = 0;
    }
}

/* A unit with a flame signal counts by that, and by its relay while the signal cannot be read. */
static void check_counts(const struct subject *it)
{
    struct unit_watch *watch = it->watch;
    struct count_watch *hours = &watch->counts[0], *starts = &watch->counts[1];
    const bool by_flame = it->unit->flame && is_reached(it->soak, MODULE_ROOM_INPUTS);
    const bool burning = by_flame ? is_closed(&it->soak->world, it->unit->flame) : it->on;
    const bool seen = is_in_run(it->soak) && is_taken_up(it->soak) && is_reached(it->soak, MODULE_BURNERS);
    const bool has_just_started = it->soak->controller && it->soak->world.now_ms < it->soak->start_ms + SCAN_MS;
    const bool quiet = has_lasted(&watch->quiet_ms, seen && burning == watch->burning, QUIET_MS);
    starts->unclaimed = quiet ? 0 : starts->unclaimed + (burning && !watch->burning);
    watch->burning = burning;
    /* A process that begins without the stored values takes a burner that is on for a start. */
    if (it->on && has_just_started && !is_taken_up(it->soak))
        starts->unclaimed++;
    if (burning || it->soak->world.now_ms < watch->changed_ms + START_MS)
        hours->unclaimed += (double)SCAN_MS / SECOND_MS;
    if (quiet)
        hours->unclaimed = fmin(hours->unclaimed, (double)START_MS / SECOND_MS);
    check_count(it, 0, 3600);
    check_count(it, 1, 1);
}

void units_check(struct soak *soak)
{
    double demands[PLACES] = {0};
    for (int i = 0; i < PLACES && soak->controller; i++)
        demands[i] = demand_on(soak, &places[i]);
    for (int i = 0; i < UNITS; i++) {
        struct unit_watch *watch = &watches_of(soak)->units[i];
        if (soak->controller && image_by_hand(&soak->controller->state->image, units[i].enable))
            watch->hand_ms = soak->world.now_ms;
        const bool by_hand = watch->hand_ms && soak->world.now_ms < watch->hand_ms + REACTION_MS;
        const struct subject it = {soak, i, &units[i], watch, is_closed(&soak->world, units[i].enable), by_hand};
        check_stops(&it);
        check_pause(&it);
        check_flow(&it);
        check_demand(&it, demands[place_of(i)]);
        check_counts(&it);
    }
}

void units_note_stored(struct soak *soak)
{
    struct unit_watches *watches = watches_of(soak);
    watches->stored_ms = soak->world.now_ms;
    for (struct unit_watch *watch = watches->units; watch < watches->units + UNITS; watch++)
        for (struct count_watch *count = watch->counts; count < watch->counts + COUNT(watch->counts); count++)
            count->stored = fmax(count->stored, soak->controller->state->image.value[count->point]);
}

void units_note_end(struct soak *soak)
{
    struct unit_watches *watches = watches_of(soak);
    for (struct unit_watch *watch = watches->units; watch < watches->units + UNITS; watch++)
        watch->forgotten |= !soak->storage.stopped && watch->changed_ms > watches->stored_ms;
}

bool units_report(const struct soak *soak, cJSON *all)
{
    return invariant_report(watches_of(soak)->all, ALL, all);
}
