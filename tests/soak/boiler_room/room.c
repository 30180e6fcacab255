#include "tests/soak/boiler_room/room.h"

#include "core/text.h"

#include <stdlib.h>

static const double usual_leak = 1, burst_pipe = 200; /* bar a day; the valve gives 144 */

const int boiler_room_module_count = MODULES - MODULE_ROOM_INPUTS;

const struct unit units[UNITS] = {
    {"boiler1", "BOILER_HOURS1", "BOILER_STARTS1", "BOILER_NO_START1", 88, .enable = RELAY(42), .pumps = {RELAY(49)},
     .valve = RELAY(50), .sensor = AD(35), .fault = CONTACT(23), .flame = CONTACT(24),
     .keys = "power = 80\nmodulation = DA10\nprerun = 30s\nstart_timeout = 2m\nretry = 20m\n"},
    {"boiler2", "BOILER_HOURS2", "BOILER_STARTS2", "BOILER_NO_START2", 88, .enable = RELAY(43), .second = RELAY(44),
     .pumps = {RELAY(51), RELAY(52)}, .sensor = AD(36), .fault = CONTACT(25), .interlock = CONTACT(26),
     .keys = "power = 60\nstage2 = o44\n"},
    {"boiler3", "BOILER_HOURS3", "BOILER_STARTS3", "BOILER_NO_START3", 88, .enable = RELAY(45), .pumps = {RELAY(53)},
     .valve = RELAY(54), .sensor = AD(37), .fault = CONTACT(27),
     .keys = "power = 80\nsetpoint_output = DA11\nprerun = 30s\n"},
    {"heatpump1", "HEATPUMP_HOURS1", "HEATPUMP_STARTS1", "HEATPUMP_NO_START1", 60, .enable = RELAY(46),
     .pumps = {RELAY(55)}, .sensor = AD(38), .fault = CONTACT(28), .keys = "power = 30\nmodulation = DA12\n"},
    {"heatpump2", "HEATPUMP_HOURS2", "HEATPUMP_STARTS2", "HEATPUMP_NO_START2", 60, .enable = RELAY(47),
     .second = RELAY(48), .pumps = {RELAY(56)}, .sensor = AD(39), .fault = CONTACT(29), .interlock = EMERGENCY,
     .block = CONTACT(30), .keys = "power = 16\nbackup = o48\n"},
};

const struct vessel_place places[PLACES] = {
    [HEADER] = {"cascade1", HEADER_SENSOR, {0, 1, 2, 3, CHARGED_TANK}, 5},
    [BUFFER] = {"buffer1", BUFFER_TOP, {7}, 1},
};

void boiler_room_wire(struct site *site)
{
    for (int i = 0; i < BOILER_ROOM_SENSORS; i++)
        site_wire(site, point_at(HEADER_SENSOR, i), MODULE_ROOM_INPUTS);
    for (int i = 0; i < ROOM_CONTACTS; i++)
        site_wire(site, point_at(EMERGENCY, i), MODULE_ROOM_INPUTS);
    for (int relay = FIRST_BURNER_RELAY; relay <= MAKEUP_VALVE; relay++)
        site_wire(site, (point_id)relay, relay < FIRST_PUMP_RELAY ? MODULE_BURNERS : MODULE_ROOM_PUMPS);
    for (int command = DA(10); command <= DA(12); command++)
        site_wire(site, (point_id)command, MODULE_BURNERS);
    site->pump_charged = CHARGED_TANK;
}

const char *boiler_room_consumer_keys(int loop)
{
    if (loop == places[BUFFER].consumers[0])
        return "source = buffer1\ndesign_flow = 45\ndesign_return = 38\n";
    for (int i = 0; i < places[HEADER].consumer_count; i++)
        if (loop == places[HEADER].consumers[i])
            return "source = cascade1\n";
    return "";
}

static void print_point(FILE *out, const char *key, point_id point)
{
    if (point)
        fprintf(out, "%s = %s\n", key, point_name(point).text);
}

static void print_unit(const struct unit *unit, FILE *out)
{
    fprintf(out, "[%s]\nmax = %g\nmin_on = %dms\nmin_off = %dms\npump_overrun = 1m\n%s", unit->title, unit->max,
            MIN_ON_MS, MIN_OFF_MS, unit->keys);
    fprintf(out, "pump = %s\n", unit->pumps[1] ? "pumps1" : point_name(unit->pumps[0]).text);
    print_point(out, "enable", unit->enable);
    print_point(out, "valve", unit->valve);
    print_point(out, "sensor", unit->sensor);
    print_point(out, "fault", unit->fault);
    print_point(out, "running", unit->flame);
    print_point(out, "interlock", unit->interlock);
    print_point(out, "block", unit->block);
}

void boiler_room_print(const struct site *site, FILE *out)
{
    for (int i = 0; i < UNITS; i++)
        print_unit(&units[i], out);
    fprintf(out, "[cascade1]\nsensor = AD31\ninterlock = i21\nmax = %d\nrotation = 6h\nsources =", HEADER_MAX);
    for (int i = 0; i < MEMBERS; i++)
        fprintf(out, " %s", units[(site->first_member + i) % MEMBERS].title);
    fprintf(out,
            "\n[buffer1]\ntop = AD32\nbottom = AD33\nsource = heatpump2\n"
            "[pumps1]\npumps = o51 o52\nrun = i31\nflow_switch = i22\nflow_delay = %dms\nchangeover = 1h\n"
            "[makeup1]\nsensor = AD34\nvalve = o57\ninterlock = i21\nopen_below = 1.4\nshut_above = %g\n"
            "longest = %dms\nfills_per_day = 20\n"
            "[model ut8]\nheat_loss = 9000\ndesign_flow = 45\ndesign_return = 38\n",
            FLOW_DELAY_MS, full_pressure, LONGEST_FILL_MS);
}

static struct source *source_titled(struct world *world, const char *title)
{
    for (int i = 0; i < world->settings.room.count; i++)
        if (text_is(world->settings.room.sources[i].wiring.title, title))
            return &world->model.sources[i];
    abort();
}

struct boiler_room *boiler_room_create(struct world *world)
{
    struct boiler_room *room = allocate(1, sizeof *room);
    for (int i = 0; i < UNITS; i++)
        room->sources[i] = source_titled(world, units[i].title);
    for (int i = 0; i < PLACES; i++)
        room->vessels[i] = source_titled(world, places[i].title);
    room->makeup = &world->settings.circuits[LOOPS]; /* the other invariants need the loops' circuits to come first */
    if (room->makeup->wiring.kind != CIRCUIT_MAKEUP)
        abort();
    for (room->inputs = world->site.terminals; room->inputs->point != HEADER_SENSOR;)
        room->inputs++;
    room->unit_watches = units_watch();
    room->water_watches = water_watch();
    return room;
}

void boiler_room_sense(struct world *world)
{
    struct boiler_room *room = world->boiler_room;
    const int64_t now_ms = world->now_ms;
    room->makeup->leak = now_ms < room->leak_until_ms ? burst_pipe : usual_leak;
    for (int i = 0; i < UNITS; i++) {
        room->sources[i]->broken = now_ms < room->broken_until_ms[i];
        world->wires[units[i].fault] = room->sources[i]->broken && room->signals_fault[i];
    }
    for (const struct terminal *terminal = room->inputs; terminal < room->inputs + BOILER_ROOM_SENSORS; terminal++)
        world_put_sample(terminal, (float)reading(world, terminal->point));
    for (int i = 0; i < ROOM_CONTACTS; i++) {
        const struct terminal *terminal = &room->inputs[BOILER_ROOM_SENSORS + i];
        if (room->closed_until_ms[i]) /* the model works the others */
            world->wires[terminal->point] = now_ms < room->closed_until_ms[i];
        modules.item[terminal->module].discrete[terminal->address] = is_closed(world, terminal->point);
    }
}

int64_t reaction_ms(const struct soak *soak)
{
    for (enum module_id id = MODULE_ROOM_INPUTS; id < MODULES; id++)
        if (modules.item[id].trouble == TROUBLE_LATE && soak->world.now_ms < modules.item[id].until_ms + NOTICE_MS)
            return REACTION_MS + NOTICE_MS;
    return REACTION_MS;
}

void boiler_room_check(struct soak *soak)
{
    units_check(soak);
    water_check(soak);
}

void boiler_room_note_stored(struct soak *soak)
{
    units_note_stored(soak);
    water_note_stored(soak);
}

void boiler_room_note_end(struct soak *soak)
{
    units_note_end(soak);
    water_note_end(soak);
}

bool boiler_room_report(const struct soak *soak, cJSON *all)
{
    const bool held = units_report(soak, all);
    return water_report(soak, all) && held;
}
