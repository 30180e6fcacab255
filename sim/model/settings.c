#include "sim/model/model.h"

#include "core/text.h"

#include <string.h>

static const double usual_circulation = 3; /* l/min */
static const char *const buildings[] = {"light", "medium", "heavy", NULL};
static const char *const characteristics[] = {"linear", "quadratic", "equal-percentage", "quick-opening", NULL};

static const struct setting plant_settings[] = {
    NUMBER(struct model_settings, boiler, .fallback = "85", .low = 20, .high = 150, .unit = "°C"),
    NUMBER(struct model_settings, boiler_swing, .fallback = "0", .high = 30, .unit = "K"),
    DURATION(struct model_settings, boiler_cycle, .fallback = "20m", .low = MINUTE_MS, .high = DAY_MS),
    POINT(struct model_settings, boiler_sensor, .use = USE_MENTION),
    POINT_SET(struct model_settings, steady, .use = USE_MENTION),
    NUMBER(struct model_settings, sensor_noise, .fallback = "0.1", .high = 5, .unit = "K"),
    DURATION(struct model_settings, sensor_lag, .fallback = "20s", .high = HOUR_MS),
    INTEGER(struct model_settings, seed, .fallback = "1"),
    {0},
};

static const struct setting circuit_settings[] = {
    DURATION(struct circuit_settings, travel, .low = 5 * SECOND_MS, .high = HOUR_MS),
    POINT(struct circuit_settings, pumps, .use = USE_MENTION),
    {0},
};

static const struct setting body_settings[] = {
    CHOICE(struct valve_body_settings, characteristic, .choices = characteristics, .fallback = "linear"),
    NUMBER(struct valve_body_settings, valve_oversize, .fallback = "1", .low = 1, .high = 20),
    NUMBER(struct valve_body_settings, backlash, .fallback = "0", .high = 30, .unit = "%"),
    {0},
};

#define WINDOW(number)                                                                                                 \
    SETTING("window" #number "_area", SETTING_NUMBERS, struct zone_settings, window_area[(number)-1], .high = 1e4),    \
        SETTING("window" #number "_azimuth", SETTING_NUMBERS, struct zone_settings, window_azimuth[(number)-1],        \
                .high = 360)

static const struct setting zone_settings[] = {
    CHOICE(struct zone_settings, building, .choices = buildings, .fallback = "medium"),
    NUMBER(struct zone_settings, heat_loss, .fallback = "40000", .low = 100, .high = 1e7, .unit = "W"),
    NUMBER(struct zone_settings, design_outdoor, .fallback = "-15", .low = -60, .high = 5, .unit = "°C"),
    NUMBER(struct zone_settings, design_flow, .fallback = "75", .low = 25, .high = 130, .unit = "°C"),
    NUMBER(struct zone_settings, design_return, .fallback = "60", .low = 23, .high = 128, .unit = "°C"),
    NUMBER(struct zone_settings, exponent, .fallback = "1.3", .low = 1, .high = 2),
    NUMBER(struct zone_settings, oversize, .fallback = "1.1", .low = 0.2, .high = 5),
    NUMBER(struct zone_settings, gains, .high = 1e7, .unit = "W"),
    NUMBER(struct zone_settings, wind_loss, .fallback = "3", .high = 20, .unit = "%"),
    NUMBER(struct zone_settings, glazing, .fallback = "0.6", .high = 1),
    NUMBER(struct zone_settings, slab, .fallback = "off", .low = 1, .high = 40, .unit = "cm", .may_be_off = true),
    DURATION(struct zone_settings, pipe_delay, .fallback = "0s", .high = 10 * MINUTE_MS),
    WINDOW(1),
    WINDOW(2),
    WINDOW(3),
    {0},
};

static const struct setting room_sensor_settings[] = {
    DURATION(struct circuit_settings, room_sensor_lag, .fallback = "5m", .low = SECOND_MS, .high = HOUR_MS),
    {0},
};

static const struct setting disturbance_settings[] = {
    CUSTOM(struct disturbance_settings, airing, .parse = daily_parse),
    DURATION(struct disturbance_settings, airing_time, .fallback = "15m", .low = MINUTE_MS, .high = DAY_MS),
    NUMBER(struct disturbance_settings, airing_loss, .fallback = "20", .high = 1000, .unit = "%"),
    NUMBER(struct disturbance_settings, airing_chill, .fallback = "25", .high = 100, .unit = "%"),
    CUSTOM(struct disturbance_settings, sunbeam, .parse = daily_parse),
    DURATION(struct disturbance_settings, sunbeam_time, .fallback = "45m", .low = MINUTE_MS, .high = DAY_MS),
    NUMBER(struct disturbance_settings, sunbeam_rise, .fallback = "4", .high = 30, .unit = "K"),
    {0},
};

static const struct setting plate_settings[] = {
    NUMBER(struct plate_settings, power, .fallback = "60000", .low = 1000, .high = 5e5, .unit = "W"),
    NUMBER(struct plate_settings, volume, .fallback = "5", .low = 0.5, .high = 1000, .unit = "l"),
    NUMBER(struct plate_settings, draw, .fallback = "1000", .high = 3e4, .unit = "l"),
    NUMBER(struct plate_settings, tap_flow, .fallback = "3 9", .low = 0.5, .high = 200, .unit = "l/min"),
    NUMBER(struct plate_settings, circulation_flow, .high = 100, .unit = "l/min"),
    NUMBER(struct plate_settings, pipe_volume, .fallback = "off", .low = 0.05, .high = 100, .unit = "l",
           .may_be_off = true),
    DURATION(struct plate_settings, sensor_lag, .fallback = "3s", .low = SECOND_MS, .high = HOUR_MS),
    {0},
};

static const struct setting tank_settings[] = {
    NUMBER(struct tank_settings, volume, .fallback = "500", .low = 10, .high = 1e5, .unit = "l"),
    NUMBER(struct tank_settings, power, .fallback = "30000", .low = 100, .high = 5e5, .unit = "W"),
    NUMBER(struct tank_settings, draw, .fallback = "1000", .high = 3e4, .unit = "l"),
    {0},
};

static const struct setting pressure_settings[] = {
    NUMBER(struct circuit_settings, supply, .high = 1e5),
    {0},
};

static const struct setting makeup_settings[] = {
    NUMBER(struct circuit_settings, leak, .fallback = "0.02", .high = 1000, .unit = "bar/d"),
    {0},
};

struct fault_list {
    const char *faults;
};

static const struct setting fault_settings[] = {
    TEXT(struct fault_list, faults, .fallback = ""),
    {0},
};

static void read_zone(struct circuit_settings *circuit, struct reader *reader, struct section *section)
{
    struct zone_settings *zone = &circuit->zone;
    const struct wiring *wiring = &circuit->wiring;
    if (settings_read(reader, section, zone_settings, zone) && zone->design_return > zone->design_flow - 2)
        settings_error(reader, section, "design_return", "it must be at least 2 K below design_flow");
    settings_read(reader, section, room_sensor_settings, circuit);
    settings_read(reader, section, disturbance_settings, &circuit->disturbance);
    if (isnan(zone->gains))
        zone->gains = 0.05 * zone->heat_loss;
    /* Unless told otherwise, the zone is glazed like the loop's reference room, or like a usual classroom. */
    const bool like_loop = wiring->window_m2_per_w[0] > 0;
    for (int i = 0; i < ZONE_WINDOWS; i++) {
        if (isnan(zone->window_area[i]))
            zone->window_area[i] = zone->heat_loss * (like_loop ? wiring->window_m2_per_w[i] : i ? 0 : 0.0014);
        if (isnan(zone->window_azimuth[i]))
            zone->window_azimuth[i] = like_loop ? wiring->window_azimuth[i] : 180;
    }
}

static void read_plate(struct circuit_settings *circuit, struct reader *reader, struct section *section)
{
    struct plate_settings *plate = &circuit->plate;
    if (settings_read(reader, section, plate_settings, plate) && plate->tap_flow[0] > plate->tap_flow[1])
        settings_error(reader, section, "tap_flow", "the least flow comes first");
    if (isnan(plate->circulation_flow))
        plate->circulation_flow = circuit->wiring.circulation ? usual_circulation : 0;
}

static void read_circuit(struct circuit_settings *circuit, struct reader *reader)
{
    struct label title;
    text_format(title.text, sizeof title.text, "model %s", circuit->wiring.title);
    struct section *section = document_section(reader->document, title.text);
    circuit->described = section != NULL;
    settings_read(reader, section, circuit_settings, circuit);
    if (circuit->wiring.kind != CIRCUIT_MAKEUP)
        settings_read(reader, section, body_settings, &circuit->body);
    if (!circuit->pumps[0])
        memcpy(circuit->pumps, circuit->wiring.pumps, sizeof circuit->pumps);
    if (!circuit->travel_ms)
        circuit->travel_ms = circuit->wiring.travel_ms;
    if (circuit->wiring.kind == CIRCUIT_ZONE)
        read_zone(circuit, reader, section);
    else if (circuit->wiring.kind == CIRCUIT_TANK)
        settings_read(reader, section, tank_settings, &circuit->tank);
    else if (circuit->wiring.kind == CIRCUIT_PLATE)
        read_plate(circuit, reader, section);
    else if (circuit->wiring.kind == CIRCUIT_PRESSURE)
        settings_read(reader, section, pressure_settings, circuit);
    else if (circuit->wiring.kind == CIRCUIT_MAKEUP)
        settings_read(reader, section, makeup_settings, circuit);
}

static void read_sources(struct model_settings *settings, struct reader *reader)
{
    for (const struct circuit_settings *circuit = settings->circuits; circuit < settings->circuits + settings->count;
         circuit++) {
        if (!circuit->wiring.source)
            continue;
        struct source_settings *source = &settings->room.sources[circuit->wiring.source - 1];
        if (circuit->wiring.kind == CIRCUIT_ZONE)
            source->drawn_w_k += zone_water_flow(&circuit->zone);
        else if (circuit->wiring.kind == CIRCUIT_TANK)
            source->drawn_w_k += tank_coil_flow(&circuit->tank);
        else if (circuit->wiring.kind == CIRCUIT_PLATE)
            source->drawn_w_k += plate_primary_flow(&circuit->plate);
        else if (circuit->pumps[0])
            memcpy(source->wiring.pumps, circuit->pumps, sizeof circuit->pumps);
    }
    sources_read(&settings->room, reader);
}

static void read_faults(struct model_settings *settings, struct reader *reader)
{
    struct section *section = document_section(reader->document, "model");
    struct fault_list list;
    struct error error;
    settings_read(reader, section, fault_settings, &list);
    if (*list.faults && !faults_parse(&settings->faults, &settings->room, reader->dictionary, list.faults, &error))
        settings_error(reader, section, "faults", "%s", error.text);
}

void model_read(struct model_settings *settings, struct reader *reader)
{
    settings_read(reader, document_section(reader->document, "model"), plant_settings, settings);
    for (int i = 0; i < settings->count; i++)
        read_circuit(&settings->circuits[i], reader);
    read_sources(settings, reader);
    read_faults(settings, reader);
    for (size_t i = 0; i < reader->document->count; i++) {
        struct section *section = &reader->document->sections[i];
        if (text_is(section->kind, "model") && !section->used) {
            problem_error(reader->problems, section->line, "[%s] describes no loop: there is no [%s]", section->title,
                          section->name);
            settings_skip(section);
        }
    }
}

static void take_sources(struct boiler_room_settings *room, const struct boiler_room_settings *other)
{
    for (struct source_settings *own = room->sources; own < room->sources + room->count; own++) {
        for (const struct source_settings *theirs = other->sources; theirs < other->sources + other->count; theirs++) {
            const struct source_wiring wiring = own->wiring;
            if (!text_is(wiring.title, theirs->wiring.title))
                continue;
            *own = *theirs;
            own->wiring = wiring;
        }
    }
}

void model_take_building(struct model_settings *settings, const struct model_settings *other)
{
    take_sources(&settings->room, &other->room);
    settings->boiler = other->boiler;
    settings->boiler_swing = other->boiler_swing;
    settings->boiler_cycle_ms = other->boiler_cycle_ms;
    settings->sensor_noise = other->sensor_noise;
    settings->sensor_lag_ms = other->sensor_lag_ms;
    settings->seed = other->seed;
    for (struct circuit_settings *own = settings->circuits; own < settings->circuits + settings->count; own++) {
        for (const struct circuit_settings *theirs = other->circuits; theirs < other->circuits + other->count;
             theirs++) {
            if (!text_is(own->wiring.title, theirs->wiring.title) || own->wiring.kind != theirs->wiring.kind)
                continue;
            own->described = theirs->described;
            own->body = theirs->body;
            own->zone = theirs->zone;
            own->disturbance = theirs->disturbance;
            own->room_sensor_lag_ms = theirs->room_sensor_lag_ms;
            own->plate = theirs->plate;
            own->tank = theirs->tank;
            own->supply = theirs->supply;
        }
    }
}
