#include "ui/simulation/wiring.h"

#include "core/text.h"
#include "loops/heating/heating.h"
#include "loops/hot_water/hot_water.h"
#include "loops/pump.h"
#include "loops/reduction/reduction.h"
#include "ui/simulation/keys.h"

#include <string.h>

/* The keys of a block that name the model's terminals. */
struct terminal {
    const char *key;
    size_t offset, count;
};

#define TERMINAL(key, field, count)                                                                                    \
    {                                                                                                                  \
        (key), offsetof(struct source_wiring, field), (count)                                                          \
    }

static const struct terminal generator[] = {
    TERMINAL("enable", enable, 1),
    TERMINAL("stage2", second_stage, 1),
    TERMINAL("modulation", modulation, 1),
    TERMINAL("setpoint_output", setpoint, 1),
    TERMINAL("backup", backup, 1),
    TERMINAL("sg_ready", sg_ready, 2),
    TERMINAL("dump", dump, 1),
    TERMINAL("valve", shut_off, 1),
    TERMINAL("return_valve", return_valve, 2),
    TERMINAL("sensor", sensor, 1),
    TERMINAL("return_sensor", return_sensor, 1),
    TERMINAL("outdoor", outdoor, 1),
    TERMINAL("tank", bottom_sensor, 1),
    TERMINAL("fault", fault, 1),
    TERMINAL("running", flame, 1),
    {0},
};
static const struct terminal header[] = {TERMINAL("sensor", sensor, 1), {0}};
static const struct terminal buffer[] = {TERMINAL("top", sensor, 1), TERMINAL("bottom", bottom_sensor, 1), {0}};
static const struct terminal collector[] = {
    TERMINAL("sensor", sensor, 1), TERMINAL("tank", bottom_sensor, 1), TERMINAL("speed", speed, 1), {0}};

/* Where two blocks name one sensor, it measures the one that stands first here. */
static const struct block {
    const char *section;
    enum source_kind kind;
    const struct terminal *terminals;
} blocks[] = {
    {"buffer", SOURCE_BUFFER, buffer},           {"cascade", SOURCE_HEADER, header},
    {"boiler", SOURCE_BOILER, generator},        {"heatpump", SOURCE_HEAT_PUMP, generator},
    {"solidfuel", SOURCE_SOLID_FUEL, generator}, {"collector", SOURCE_COLLECTOR, collector},
};

/* From 1; 0 for none. */
static int source_titled(const struct boiler_room_settings *room, const char *title)
{
    for (int i = 0; i < room->count; i++)
        if (text_is(room->sources[i].wiring.title, title))
            return i + 1;
    return 0;
}

static int source_named_by(const struct boiler_room_settings *room, const struct section *section, const char *key)
{
    return source_titled(room, key_word(section, key, 0).text);
}

/* A pump is a relay, or twins by any of their names. */
static void wire_pumps(point_id pumps[2], const struct plant *plant, const struct section *section, const char *key)
{
    const point_id named = key_point(&plant->dictionary, section, key, 0);
    pumps[0] = named;
    pumps[1] = POINT_NONE;
    if (!pump_is_twin(named))
        return;
    const struct section *twins = document_section(&plant->document, point_name(named).text);
    for (size_t i = 0; i < 2; i++)
        pumps[i] = key_point(&plant->dictionary, twins, "pumps", i);
}

static void wire_twins(struct model_settings *model, const struct plant *plant, const struct section *section)
{
    if (!section_entry(section, "pumps") || model->twin_count == TWINS)
        return;
    struct twin_wiring *twins = &model->twins[model->twin_count++];
    for (size_t i = 0; i < COUNT(twins->pumps); i++) {
        twins->pumps[i] = key_point(&plant->dictionary, section, "pumps", i);
        twins->faults[i] = key_point(&plant->dictionary, section, "faults", i);
    }
    twins->flow_switch = key_point(&plant->dictionary, section, "flow_switch", 0);
}

static struct source_wiring *add_source(struct boiler_room_settings *room, const struct loop *loop,
                                        enum source_kind kind)
{
    struct source_wiring *wiring = &room->sources[room->count++].wiring;
    *wiring = (struct source_wiring){.kind = kind, .travel_ms = 2 * MINUTE_MS};
    text_copy(wiring->title, sizeof wiring->title, loop->section->title);
    return wiring;
}

static void wire_block(struct boiler_room_settings *room, const struct plant *plant, const struct loop *loop,
                       const struct block *block)
{
    struct source_wiring *wiring = add_source(room, loop, block->kind);
    for (const struct terminal *terminal = block->terminals; terminal->key; terminal++) {
        for (size_t i = 0; i < terminal->count; i++) {
            const point_id point = key_point(&plant->dictionary, loop->section, terminal->key, i);
            memcpy((char *)wiring + terminal->offset + i * sizeof point, &point, sizeof point);
        }
    }
    wire_pumps(wiring->pumps, plant, loop->section, "pump");
    wire_pumps(wiring->bypass, plant, loop->section, "bypass_pump");
    if (loop->servo)
        wiring->travel_ms = loop->servo->motor.travel_ms;
    wiring->power_kw = key_number(loop->section, "power", 0);
    wiring->min_modulation = key_number(loop->section, wiring->second_stage ? "stage1_power" : "min_modulation", 0);
    wiring->backup_kw = key_number(loop->section, "backup_power", 0);
    for (size_t i = 0; i < 2; i++)
        wiring->setpoint_at[i] = key_number(loop->section, "setpoint_scale", i);
}

static bool is_named_as_source(const struct loops_settings *loops, const struct loop *loop)
{
    for (const struct loop *other = loops->all; other < loops->all + loops->count; other++) {
        if (text_is(key_word(other->section, "source", 0).text, loop->section->title))
            return true;
        for (size_t i = 0; i < CASCADE_MEMBERS; i++)
            if (text_is(key_word(other->section, "sources", i).text, loop->section->title))
                return true;
    }
    return false;
}

static void wire_exchanger(struct boiler_room_settings *room, const struct loop *loop)
{
    struct source_wiring *wiring = add_source(room, loop, SOURCE_EXCHANGER);
    const struct heating_settings *heating = heating_settings_of(loop);
    wiring->sensor = loop->sensor;
    wiring->outdoor = loop->outdoor;
    if (heating) {
        wiring->return_sensor = heating->limits.return_water.sensor;
        wiring->power_sensor = heating->limits.power.sensor;
    }
}

static void wire_zone(struct wiring *wiring, const struct heating_settings *loop)
{
    wiring->kind = CIRCUIT_ZONE;
    wiring->outdoor = loop->outdoor;
    wiring->return_water = loop->limits.return_water.sensor;
    wiring->power = loop->limits.power.sensor;
    wiring->wind = loop->wind.wind_sensor;
    wiring->irradiance = loop->sun.irradiance;
    wiring->c12 = loop->sun.c12;
    memcpy(wiring->solarimeter, loop->sun.solarimeter, sizeof wiring->solarimeter);
    for (int i = 0; i < WINDOW_TYPES; i++) {
        wiring->window_m2_per_w[i] =
            is_bad(loop->sun.rated_power) ? 0 : loop->sun.windows[i].area / loop->sun.rated_power;
        wiring->window_azimuth[i] = loop->sun.windows[i].azimuth;
    }
}

static void wire_hot_water(struct wiring *wiring, const struct dictionary *dictionary, const struct loop *loop)
{
    const struct instant_settings *instant = hot_water_instant(loop);
    wiring->kind = instant->storage ? CIRCUIT_TANK : CIRCUIT_PLATE;
    wiring->supply_sensor = key_point(dictionary, loop->section, "supply_sensor", 0);
    wiring->circulation = key_point(dictionary, loop->section, "circulation", 0);
    wiring->flow_switch = instant->flow_switch;
    wiring->flow_meter = instant->flow_meter;
}

static void wire_circuit(struct model_settings *model, const struct plant *plant, const struct loop *loop)
{
    struct wiring wiring = {.sensor = loop->sensor,
                            .source = source_named_by(&model->room, loop->section, "source"),
                            .setpoint = loop->setpoint,
                            .setback = loop->setback,
                            .on = loop->on,
                            .all_on = loop->all_on};
    const int as_source = source_titled(&model->room, loop->section->title);
    text_copy(wiring.title, sizeof wiring.title, loop->section->title);
    wire_pumps(wiring.pumps, plant, loop->section, "pump");
    if (loop->kind == &heating_kind || loop->kind == &hot_water_kind)
        wiring.aim = loop_point(loop, loop->kind == &heating_kind ? POINT_UT_AIM : POINT_TUV_AIM);
    if (loop->servo) {
        memcpy(wiring.valve, loop->servo->valve, sizeof wiring.valve);
        wiring.travel_ms = loop->servo->motor.travel_ms;
    }
    if (as_source && model->room.sources[as_source - 1].wiring.kind == SOURCE_EXCHANGER) {
        model->room.sources[as_source - 1].wiring.upstream = wiring.source;
        wiring.kind = CIRCUIT_EXCHANGER;
        wiring.source = as_source;
    } else if (loop->kind == &heating_kind) {
        wire_zone(&wiring, loop->settings);
        for (size_t i = 0; i < ZONE_SENSORS; i++)
            wiring.rooms[i] = key_point(&plant->dictionary, loop->section, "room_sensor", i);
    } else if (loop->kind == &hot_water_kind) {
        wire_hot_water(&wiring, &plant->dictionary, loop);
    } else if (loop->kind == &reduction_kind) {
        wiring.kind = CIRCUIT_PRESSURE;
    } else if (text_is(loop->kind->section, "makeup")) {
        wiring.kind = CIRCUIT_MAKEUP;
        wiring.valve[0] = key_point(&plant->dictionary, loop->section, "valve", 0);
    } else {
        return;
    }
    if (model->count < CIRCUITS)
        model->circuits[model->count++].wiring = wiring;
}

/* A collector heats the tank or the buffer that its second sensor is in; with a sensor of its own, the first one. */
static void connect_collector(struct model_settings *model, struct source_wiring *wiring)
{
    int first_tank = 0, first_buffer = 0;
    for (int i = model->count - 1; i >= 0; i--) {
        const struct wiring *circuit = &model->circuits[i].wiring;
        first_tank = circuit->kind == CIRCUIT_TANK ? i + 1 : first_tank;
        if (circuit->kind == CIRCUIT_TANK && circuit->sensor == wiring->bottom_sensor)
            wiring->tank = i + 1;
    }
    for (int i = model->room.count - 1; i >= 0 && !wiring->tank; i--) {
        const struct source_wiring *other = &model->room.sources[i].wiring;
        if (other->kind != SOURCE_BUFFER)
            continue;
        first_buffer = i + 1;
        if (other->sensor == wiring->bottom_sensor || other->bottom_sensor == wiring->bottom_sensor)
            wiring->feeds = i + 1;
    }
    if (wiring->tank || wiring->feeds)
        return;
    wiring->tank = first_tank;
    wiring->feeds = first_tank ? 0 : first_buffer;
    if (!first_tank && !first_buffer)
        wiring->bottom_sensor = POINT_NONE;
}

/* From 1; 0 for none. */
static int buffer_holding(const struct boiler_room_settings *room, point_id sensor)
{
    for (int i = 0; i < room->count && sensor; i++) {
        const struct source_wiring *wiring = &room->sources[i].wiring;
        if (wiring->kind == SOURCE_BUFFER && (wiring->sensor == sensor || wiring->bottom_sensor == sensor))
            return i + 1;
    }
    return 0;
}

/* A buffer's pump moves its source's water, and stands in for the pump that a generator or an exchanger lacks. */
static void wire_charging_pump(struct source_wiring *source, const point_id pumps[2])
{
    memcpy(source->charging_pumps, pumps, sizeof source->charging_pumps);
    if (!source->pumps[0] && source->kind != SOURCE_HEADER && source->kind != SOURCE_BUFFER)
        memcpy(source->pumps, pumps, sizeof source->pumps);
}

static void connect_source(struct model_settings *model, const struct section *section, int number)
{
    struct boiler_room_settings *room = &model->room;
    struct source_wiring *wiring = &room->sources[number - 1].wiring;
    if (wiring->kind == SOURCE_COLLECTOR)
        connect_collector(model, wiring);
    if (wiring->kind == SOURCE_SOLID_FUEL && !wiring->feeds)
        wiring->feeds = buffer_holding(room, wiring->bottom_sensor);
    if (wiring->kind == SOURCE_SOLID_FUEL)
        wiring->bottom_sensor = POINT_NONE; /* it is not in the boiler */
    if (wiring->kind != SOURCE_HEADER && wiring->kind != SOURCE_BUFFER)
        return;
    for (size_t i = 0; i < HEAT_SOURCES; i++) {
        const int feeder =
            source_titled(room, key_word(section, wiring->kind == SOURCE_HEADER ? "sources" : "source", i).text);
        if (feeder && feeder != number)
            room->sources[feeder - 1].wiring.feeds = number;
    }
    const int charger = wiring->kind == SOURCE_BUFFER ? source_named_by(room, section, "source") : 0;
    if (charger)
        wire_charging_pump(&room->sources[charger - 1].wiring, wiring->pumps);
    memset(wiring->pumps, 0, sizeof wiring->pumps);
}

void wire_model(struct model_settings *model, const struct plant *plant)
{
    const struct loops_settings *loops = &plant->loops;
    const struct loop *end = loops->all + loops->count;
    struct boiler_room_settings *room = &model->room;
    for (const struct block *block = blocks; block < blocks + COUNT(blocks); block++)
        for (const struct loop *loop = loops->all; loop < end && room->count < HEAT_SOURCES; loop++)
            if (text_is(loop->kind->section, block->section))
                wire_block(room, plant, loop, block);
    for (const struct loop *loop = loops->all; loop < end && room->count < HEAT_SOURCES; loop++)
        if ((loop->kind == &heating_kind || loop->kind == &hot_water_kind) && is_named_as_source(loops, loop))
            wire_exchanger(room, loop);
    for (const struct loop *loop = loops->all; loop < end; loop++) {
        wire_circuit(model, plant, loop);
        wire_twins(model, plant, loop->section);
    }
    for (int i = 0; i < room->count; i++)
        connect_source(model, document_section(&plant->document, room->sources[i].wiring.title), i + 1);
}
