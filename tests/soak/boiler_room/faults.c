/* What goes wrong in the boiler room, besides the troubles of its modules. */
#include "regulator/commands.h"
#include "tests/soak/boiler_room/room.h"

/* Sets when a fault ends, and returns its seconds. One in three outlasts the boiler room's timers. */
static double begin(const struct injector *injector, struct soak *soak, int64_t *until_ms)
{
    int64_t for_ms = SCAN_MS + fault_length_ms(injector, soak);
    if (!pick(soak, 3))
        for_ms += MIN_OFF_MS;
    *until_ms = soak->world.now_ms + for_ms;
    return (double)for_ms / SECOND_MS;
}

/* More often than not, one that is on. */
static int some_unit(struct soak *soak)
{
    int unit = pick(soak, UNITS);
    for (int tries = 0; tries < 3 && !is_closed(&soak->world, units[unit].enable); tries++)
        unit = pick(soak, UNITS);
    return unit;
}

static bool break_unit(struct injector *injector, struct soak *soak)
{
    struct boiler_room *room = soak->world.boiler_room;
    const int unit = some_unit(soak);
    room->signals_fault[unit] = pick(soak, 3);
    return fault_note(soak, "%s fails %s for %.1f s", units[unit].title,
                      room->signals_fault[unit] ? "and says so" : "unseen",
                      begin(injector, soak, &room->broken_until_ms[unit]));
}

static bool close_contact(struct injector *injector, struct soak *soak)
{
    const point_id contacts[] = {EMERGENCY, units[TWIN_UNIT].interlock, units[UNITS - 1].block};
    const point_id contact = contacts[pick(soak, COUNT(contacts))];
    return fault_note(soak, "%s closes for %.1f s", point_name(contact).text,
                      begin(injector, soak, &soak->world.boiler_room->closed_until_ms[contact - EMERGENCY]));
}

/* A sensor that sticks at a low value lets the water really overheat. */
static bool falsify_sensor(struct injector *injector, struct soak *soak)
{
    static const float temperatures[] = {NAN, -273, 15, 97}, pressures[] = {NAN, -273, 0.5f, 2};
    struct boiler_room *room = soak->world.boiler_room;
    const point_id points[] = {HEADER_SENSOR, units[some_unit(soak)].sensor,
                               point_at(HEADER_SENSOR, pick(soak, BOILER_ROOM_SENSORS))};
    const point_id point = points[pick(soak, COUNT(points))];
    const int sensor = point - HEADER_SENSOR;
    room->false_value[sensor] = (point == PRESSURE_SENSOR ? pressures : temperatures)[pick(soak, COUNT(pressures))];
    return fault_note(soak, "%s reads %g for %.1f s", point_name(point).text, room->false_value[sensor],
                      begin(injector, soak, &room->false_until_ms[sensor]));
}

static bool seize_pump(struct injector *injector, struct soak *soak)
{
    struct world *world = &soak->world;
    if (world->now_ms < world->seized_until_ms)
        return false;
    const bool twin = pick(soak, 2);
    const point_id *pumps = units[twin ? TWIN_UNIT : some_unit(soak)].pumps;
    world->seized = pumps[is_closed(world, pumps[1])];
    const double seconds = begin(injector, soak, &world->seized_until_ms);
    if (twin) /* so that the pair is called, whatever its boiler does */
        world->boiler_room->closed_until_ms[TWINS_RUN - EMERGENCY] = world->seized_until_ms;
    return fault_note(soak, "the pump at %s seizes for %.1f s", point_name(world->seized).text, seconds);
}

static bool leak(struct injector *injector, struct soak *soak)
{
    return fault_note(soak, "a pipe leaks for %.1f s", begin(injector, soak, &soak->world.boiler_room->leak_until_ms));
}

/* By their interlocks, since that is certain whatever the weather. */
static bool stop_consumers(struct injector *injector, struct soak *soak)
{
    const struct vessel_place *place = &places[pick(soak, PLACES)];
    int64_t until_ms;
    const double seconds = begin(injector, soak, &until_ms);
    for (int i = 0; i < place->consumer_count; i++)
        soak->world.tripped_until_ms[place->consumers[i]] = until_ms;
    return fault_note(soak, "all consumers of %s trip for %.1f s", place->title, seconds);
}

static bool reorder_cascade(struct injector *injector, struct soak *soak)
{
    const struct site before = soak->world.site;
    soak->world.site.first_member = (before.first_member + 1 + pick(soak, MEMBERS - 1)) % MEMBERS;
    return fault_reload(injector, soak, &before) &&
           fault_note(soak, "a reload lists %s first", units[soak->world.site.first_member].title);
}

static bool fire_by_hand(struct injector *injector, struct soak *soak)
{
    const struct unit *unit = &units[pick(soak, UNITS)];
    struct error error;
    return command_hand(soak->controller->state, soak->controller->plant, unit->enable, 1, "soak", &error) &&
           fault_note(soak, "%s is fired by hand", unit->title);
}

const struct fault_kind boiler_room_faults[] = {
    {"Failed boilers and heat pumps", 3, false, break_unit},
    {"Emergency stops and blocks", 3, false, close_contact},
    {"False sensors in the boiler room", 4, false, falsify_sensor},
    {"Seized pumps", 3, false, seize_pump},
    {"Leaks", 1, false, leak},
    {"Ends of all demand", 2, false, stop_consumers},
    {"Cascades reordered", 1, true, reorder_cascade},
    {"Burners fired by hand", 1, true, fire_by_hand},
    {0},
};
