#include "regulator/plant/build.h"

#include "comms/promos/slave.h"
#include "comms/protocols.h"
#include "core/text.h"
#include "io/meters/request.h"
#include "io/settings.h"
#include "regulator/alarms.h"
#include "regulator/plant/parts.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct setting station_settings[] = {
    TEXT(struct station_settings, name, .fallback = "PROMOS"),
    TEXT(struct station_settings, timezone, .fallback = ""),
    NUMBER(struct station_settings, latitude, .fallback = "50", .low = -90, .high = 90),
    NUMBER(struct station_settings, longitude, .fallback = "15", .low = -180, .high = 180),
    POINT(struct station_settings, heat_meter, .use = USE_READ_NUMBER),
    POINT(struct station_settings, hot_water_meter, .use = USE_READ_NUMBER),
    DURATION(struct station_settings, manual_timeout, .fallback = "30m", .low = SECOND_MS, .high = 7.0 * DAY_MS),
    {0},
};

/* Besides one for each point and each loop. A count of 0 is a section with no number. */
static const struct known_section {
    const char *name;
    int count;
} known_sections[] = {
    {"station", 0}, {"device", 0}, {"request", REQUESTS},  {"history", 0}, {"bank", BANKS},
    {"model", 0},   {"gates", 0},  {"server", 0},          {"user", 0},    {"mqtt", 0},
    {"notify", 0},  {"panel", 0},  {"page", CUSTOM_PAGES},
};

static void read_station(struct plant *plant, struct reader *reader)
{
    struct section *section = document_section(&plant->document, "station");
    struct station_settings *station = &plant->station;
    settings_read(reader, section, station_settings, station);
    if (!clock_zone_exists(station->timezone))
        settings_error(reader, section, "timezone", "\"%s\" is not a time zone such as Europe/Prague",
                       station->timezone);
}

/* The kWh of a meter's unit; 0 for no meter. */
static double read_heat_unit(struct plant *plant, struct reader *reader, const char *key, point_id meter)
{
    static const char *const units[] = {"Wh", "kWh", "MWh", "MJ", "GJ", NULL};
    static const double kwh[] = {0.001, 1, 1000, 1 / 3.6, 1000 / 3.6};
    struct error error;
    if (!meter)
        return 0;
    const int unit = settings_choose(plant->dictionary.info[meter].unit, units, &error);
    if (unit < 0)
        settings_error(reader, document_section(&plant->document, "station"), key, "the point's unit: %s", error.text);
    return unit < 0 ? 0 : kwh[unit];
}

static void read_heat_meters(struct plant *plant, struct reader *reader)
{
    struct station_settings *station = &plant->station;
    station->heat_unit_kwh = read_heat_unit(plant, reader, "heat_meter", station->heat_meter);
    station->hot_water_unit_kwh = read_heat_unit(plant, reader, "hot_water_meter", station->hot_water_meter);
}

static void read_servers(struct plant *plant, struct reader *reader)
{
    plant->server_count = servers_read(plant->servers, reader);
    for (int i = 0; i < plant->server_count; i++)
        if (plant->servers[i].protocol == &promos_protocol && point_set_has(&plant->servers[i].writable, POINT_TUP9))
            point_set_add(&plant->servers[i].writable, POINT_TUP9_BYTES);
    for (const struct device *device = plant->io.devices; device < plant->io.devices + plant->io.device_count; device++)
        for (int i = 0; i < plant->server_count; i++) {
            if (device->driver == &cf50_driver && !plant->servers[i].meter &&
                !section_entry(device->section, "values") && device->points[5])
                plant->servers[i].meter = device->points[0];
            if (device->link.transport == TRANSPORT_SERIAL && endpoint_same(&device->link, &plant->servers[i].listen))
                settings_error(reader, device->section, "link", "[server %s] has that line, and a line takes one role",
                               plant->servers[i].name);
        }
}

static void pair_valve_relays(struct plant *plant)
{
    for (int i = 0; i < plant->loops.valves.count; i++) {
        const point_id *relays = plant->loops.valves.item[i]->servo->valve;
        if (point_in(relays[0], POINT_O, BINARY_OUTPUTS) && point_in(relays[1], POINT_O, BINARY_OUTPUTS))
            io_pair_relays(&plant->io, relays[0], relays[1]);
    }
}

static void list_sensors(struct plant *plant)
{
    for (point_id point = 1; point < PHYSICAL_END; point++) {
        const struct point_info *info = &plant->dictionary.info[point];
        if (plant_is_terminal(plant, point) && point_has(point, TRAIT_INPUT) && info->line && !info->owner &&
            (info->device || !info->writer))
            plant->sensors[plant->sensor_count++] = point;
    }
}

/* The physical points that the file mentions, whatever has been given a name, and what the loops aim at. */
static void read_history(struct plant *plant, struct reader *reader)
{
    struct point_set usual = {0};
    for (point_id point = 1; point < POINT_COUNT; point++) {
        const struct point_info *info = &plant->dictionary.info[point];
        if (info->alias || (info->line && plant_is_terminal(plant, point)))
            point_set_add(&usual, point);
    }
    for (const struct loop *loop = plant->loops.all; loop < plant->loops.all + plant->loops.count; loop++) {
        point_set_add(&usual, loop->sensor);
        point_set_add(&usual, loop->target);
        if (loop->servo && servo_is_three_point(loop->servo))
            point_set_add(&usual, loop->result);
        if (loop->demand.source)
            point_set_add(&usual, loop->activity);
        for (size_t i = 0; i < COUNT(loop->recorded); i++)
            point_set_add(&usual, loop->recorded[i]);
    }
    point_set_add(&usual, plant->station.heat_meter);
    point_set_add(&usual, plant->station.hot_water_meter);
    point_set_remove(&usual, POINT_NONE);
    history_read(&plant->history, reader, &usual);
}

static bool is_alarm(const void *plant, const char *name, point_id point)
{
    return alarms_include(plant, name, point);
}

/* Returns one with no name past the last. */
static struct known_section known_section(size_t number)
{
    if (number < COUNT(known_sections))
        return known_sections[number];
    const struct loop_kind *kind = loop_kinds[number - COUNT(known_sections)];
    return kind ? (struct known_section){kind->section, kind->count} : (struct known_section){0};
}

static void report_unknown(struct reader *reader, const struct section *section)
{
    const char *title = section->title;
    size_t letters = strlen(title);
    while (letters && isdigit((unsigned char)title[letters - 1]))
        letters--;
    struct nearest nearest = {.word = *section->name ? section->kind : title};
    for (size_t i = 0; known_section(i).name && problems_have_room(reader->problems); i++) {
        const char *name = known_section(i).name;
        const int count = known_section(i).count;
        if (count && letters <= strlen(name) + 1 && !strncasecmp(title, name, strlen(name))) {
            problem_error(reader->problems, section->line, "there is no section [%s]; these run from [%s1] to [%s%d]",
                          title, name, name, count);
            return;
        }
        struct label candidate;
        text_format(candidate.text, sizeof candidate.text, "%s%s", name, count ? title + letters : "");
        if (!text_is(candidate.text, nearest.word))
            nearest_offer(&nearest, candidate.text);
    }
    struct error error = {""};
    const point_id point = settings_find_point(reader, title, &error);
    if (point)
        nearest = (struct nearest){.word = title};
    if (point)
        text_copy(nearest.best, sizeof nearest.best, point_name(point).text);
    const char *quoted = strstr(error.text, title); /* it may hold a semicolon of its own */
    const char *hint = quoted ? strchr(quoted + strlen(title), ';') : NULL;
    const bool past_its_range = hint && strstr(hint, "these run");
    problem_error(reader->problems, section->line, "there is no section [%s]%s", title,
                  (*nearest.best || !hint) && !past_its_range ? nearest_hint(&nearest) : hint);
}

static void finish_sections(struct reader *reader, bool skip_model)
{
    for (size_t i = 0; i < reader->document->count; i++) {
        struct section *section = &reader->document->sections[i];
        if (skip_model && text_is(section->kind, "model"))
            settings_skip(section);
        if (section->used)
            settings_finish(reader, section);
        else
            report_unknown(reader, section);
    }
}

struct plant *plant_build(const char *text, struct problems *problems, plant_extension *extension, void *context)
{
    const int errors_before = problems->errors;
    struct plant *plant = allocate(1, sizeof *plant);
    plant->holders = allocate(1, sizeof *plant->holders);
    *plant->holders = 1;
    struct reader reader = {&plant->document, &plant->dictionary, problems};
    document_parse(&plant->document, text, problems);
    if (!plant->document.count && problems->errors == errors_before)
        problem_error(problems, 0, "the file has no sections; a plant file begins with [station]");
    dictionary_init(&plant->dictionary);

    /* Names come first, so that any section may use them. */
    plant_read_points(&reader);
    program_declare(&plant->program, &reader);
    read_station(plant, &reader);
    io_read(&plant->io, &reader);
    read_heat_meters(plant, &reader);
    loops_read(&plant->loops, &reader);
    pair_valve_relays(plant);
    plant_check_settings(&reader);
    calendar_read(&plant->calendar, &reader);
    program_read(&plant->program, &reader);
    read_servers(plant, &reader);
    web_read(&plant->web, &reader, plant->servers, plant->server_count);
    list_sensors(plant);
    read_history(plant, &reader);
    mqtt_read(&plant->mqtt, &reader, &plant->history.points);
    notify_read(&plant->notify, &reader, is_alarm, plant);
    panel_read(&plant->panel, &reader);
    if (extension)
        extension(&reader, plant, context);
    finish_sections(&reader, !extension);

    if (problems->errors == errors_before) {
        plant_settle_roles(plant, &reader);
        loops_connect(&plant->loops, &reader);
    }
    if (problems->errors > errors_before) {
        plant_free(plant);
        return NULL;
    }
    plant_advise(plant, problems);
    return plant;
}
