/* What must hold of the make-up valve, the twin pumps and the pump that charges a tank. */
#include "tests/soak/boiler_room/room.h"

enum { FILL_ENDS, FILL_BARRED, TWIN_RELIEVED, TANK_NOT_COOLED, ALL };

static const char *const names[ALL] = {
    "Make-up valve open past its longest time",
    "Make-up valve open against its interlock or sensor",
    "Seized twin pump not relieved",
    "Tank charged from a colder header",
};

struct water_watches {
    struct invariant all[ALL];
    int64_t lasted_ms[ALL], locked_ms;
    int64_t filled_ms, filled_stored_ms;
};

struct water_watches *water_watch(void)
{
    struct water_watches *watches = allocate(1, sizeof *watches);
    for (int i = 0; i < ALL; i++)
        watches->all[i].name = names[i];
    return watches;
}

static struct water_watches *watches_of(const struct soak *soak)
{
    return soak->world.boiler_room->water_watches;
}

static void judge(struct soak *soak, int which, point_id relay, bool applies, bool holds)
{
    struct invariant *invariant = &watches_of(soak)->all[which];
    if (invariant_fails(invariant, 0, applies, holds))
        invariant_violated(invariant, soak, "%s", point_name(relay).text);
}

/* A fill's time adds up through every interruption, until the pressure is reached or a person acknowledges. */
static void check_makeup(struct soak *soak)
{
    const struct world *world = &soak->world;
    struct water_watches *watches = watches_of(soak);
    const double pressure = reading(world, PRESSURE_SENSOR), register_step = 0.01;
    const bool open = is_closed(world, MAKEUP_VALVE), reached = is_reached(soak, MODULE_ROOM_PUMPS);
    if (pressure >= full_pressure - register_step || !is_taken_up(soak))
        watches->filled_ms = 0;
    else if (open && reached && is_in_run(soak))
        watches->filled_ms += SCAN_MS;
    judge(soak, FILL_ENDS, MAKEUP_VALVE, open && reached, watches->filled_ms <= LONGEST_FILL_MS + START_MS);

    const int64_t allowed_ms = reaction_ms(soak) + (is_reached(soak, MODULE_ROOM_INPUTS) ? 0 : NOTICE_MS);
    const bool locked = has_lasted(&watches->locked_ms, is_closed(world, EMERGENCY), allowed_ms);
    const bool short_of_water = pressure >= 0 && pressure < full_pressure + register_step;
    const bool needless = has_lasted(&watches->lasted_ms[FILL_BARRED], !short_of_water, allowed_ms + FILTER_MS);
    judge(soak, FILL_BARRED, MAKEUP_VALVE, (locked || needless) && reached, !open);
}

static void check_twins(struct soak *soak)
{
    const struct world *world = &soak->world;
    const point_id *pumps = units[TWIN_UNIT].pumps;
    const bool seized =
        world->now_ms < world->seized_until_ms && (world->seized == pumps[0] || world->seized == pumps[1]);
    const bool applies = seized && is_closed(world, world->seized) && is_in_run(soak) && is_taken_up(soak) &&
                         is_reached(soak, MODULE_ROOM_INPUTS) && is_reached(soak, MODULE_ROOM_PUMPS);
    const bool alone = applies && !is_closed(world, pumps[world->seized == pumps[0]]);
    judge(soak, TWIN_RELIEVED, world->seized, applies,
          !has_lasted(&watches_of(soak)->lasted_ms[TWIN_RELIEVED], alone, FLOW_DELAY_MS + reaction_ms(soak)));
}

static void check_tank(struct soak *soak)
{
    const struct world *world = &soak->world;
    const struct wiring *tank = &world->settings.circuits[CHARGED_TANK].wiring;
    const point_id pump = tank->pumps[0];
    bool known = is_in_run(soak) && !image_by_hand(&soak->controller->state->image, pump) &&
                 world->now_ms >= world->broken_until_ms[tank->sensor - POINT_AD];
    for (const struct terminal *at = world->site.terminals; known && at <= world->boiler_room->inputs; at++)
        if (at->point == pump || at->point == tank->sensor || at->point == HEADER_SENSOR)
            known = is_reached(soak, at->module) && !module_trouble(at->module, world->now_ms);
    const double header = reading(world, HEADER_SENSOR);
    const bool colder = known && header > 0 && header < world->wires[tank->sensor];
    judge(soak, TANK_NOT_COOLED, pump,
          has_lasted(&watches_of(soak)->lasted_ms[TANK_NOT_COOLED], colder, reaction_ms(soak) + FILTER_MS),
          !is_closed(world, pump));
}

void water_check(struct soak *soak)
{
    check_makeup(soak);
    check_twins(soak);
    check_tank(soak);
}

void boiler_room_note_acknowledgement(struct soak *soak)
{
    watches_of(soak)->filled_ms = 0;
}

void water_note_stored(struct soak *soak)
{
    watches_of(soak)->filled_stored_ms = watches_of(soak)->filled_ms;
}

void water_note_end(struct soak *soak)
{
    struct water_watches *watches = watches_of(soak);
    if (watches->filled_ms > watches->filled_stored_ms)
        watches->filled_ms = watches->filled_stored_ms;
}

bool water_report(const struct soak *soak, cJSON *all)
{
    return invariant_report(watches_of(soak)->all, ALL, all);
}
