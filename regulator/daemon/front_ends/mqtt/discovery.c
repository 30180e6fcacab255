#include "regulator/daemon/front_ends/mqtt/discovery.h"

#include "core/json.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

struct announcer {
    struct mqtt_client *client;
    const struct plant *plant;
    char node[MQTT_TEXT_SIZE];
};

static void add_path(cJSON *object, const char *key, const char *first, const char *middle, const char *last)
{
    char text[240];
    text_format(text, sizeof text, "%s%s%s", first, middle, last);
    cJSON_AddStringToObject(object, key, text);
}

/* Takes `entity` over. */
static void announce(const struct announcer *announcer, const char *component, const char *id, cJSON *entity)
{
    const struct plant *plant = announcer->plant;
    char topic[400];
    cJSON *device = cJSON_AddObjectToObject(entity, "device");
    cJSON_AddStringToObject(device, "identifiers", announcer->node);
    cJSON_AddStringToObject(device, "name", plant->station.name);
    cJSON_AddStringToObject(device, "sw_version", PROMOS_VERSION);
    add_path(entity, "unique_id", announcer->node, "_", id);
    add_path(entity, "availability_topic", plant->mqtt.topic, "/status", "");
    text_format(topic, sizeof topic, "%s/%s/%s/%s/config", plant->mqtt.discovery, component, announcer->node, id);
    char *payload = cJSON_PrintUnformatted(entity);
    mqtt_retain(announcer->client, topic, payload);
    free(payload);
    cJSON_Delete(entity);
}

/* Home Assistant takes a device class only with its own spelling of the unit. */
static const struct quantity {
    const char *class;
    bool total;
    const char *units[14];
} quantities[] = {
    {"temperature", false, {"°C", "°F"}},
    {"energy", true, {"J", "kJ", "MJ", "GJ", "Wh", "kWh", "MWh", "GWh", "cal", "kcal", "Mcal", "Gcal"}},
    {"volume", true, {"m³", "L", "mL", "ft³", "gal"}},
    {"power", false, {"W", "kW", "MW", "GW"}},
    {"pressure", false, {"Pa", "hPa", "kPa", "bar", "mbar", "psi"}},
    {"volume_flow_rate", false, {"m³/h", "m³/min", "m³/s", "L/h", "L/min", "L/s"}},
    {"irradiance", false, {"W/m²"}},
    {"voltage", false, {"V", "mV"}},
    {"current", false, {"A", "mA"}},
    {NULL, true, {"TJ", "hl", "Nm³", "Nm3"}},
};

static const char *respell(const char *unit)
{
    static const char *const spellings[][2] = {
        {"m3", "m³"},         {"m^3", "m³"},  {"l", "L"},         {"ml", "mL"},   {"m3/h", "m³/h"},
        {"m3/s", "m³/s"},     {"l/h", "L/h"}, {"l/min", "L/min"}, {"l/s", "L/s"}, {"W/m2", "W/m²"},
        {"m3/min", "m³/min"}, {"kwh", "kWh"}, {"wh", "Wh"},       {"gj", "GJ"},   {"kj", "kJ"},
        {"kw", "kW"},         {"kpa", "kPa"}, {"mwh", "MWh"},     {"mj", "MJ"},
    };
    if (!strcmp(unit, "mWh") || !strcmp(unit, "mJ")) /* milli, spelt rightly */
        return unit;
    for (size_t i = 0; i < COUNT(spellings); i++)
        if (text_is(unit, spellings[i][0]))
            return spellings[i][1];
    return unit;
}

static const struct quantity *quantity_of(const char *unit)
{
    for (size_t i = 0; i < COUNT(quantities); i++)
        for (const char *const *known = quantities[i].units; *known; known++)
            if (!strcmp(unit, *known))
                return &quantities[i];
    return NULL;
}

/* The counter that a point is, or is worked out from; or NULL. */
static const struct channel *counter_of(const struct io_settings *io, point_id point)
{
    for (int i = 0; i < io->converted_count; i++)
        if (io->channel[io->converted[i]].to == point)
            return &io->channel[io->converted[i]];
    return point_in(point, POINT_C, COUNTERS) ? &io->channel[point] : NULL;
}

/* Returns NULL where none fits. */
static const char *state_class(const struct plant *plant, point_id point, const struct quantity *quantity)
{
    const struct channel *counter = counter_of(&plant->io, point);
    const bool total = quantity && quantity->total;
    /* It shows its last whole period. That is no running total, and an energy or a volume may not be a measurement. */
    if (counter && counter->clear_ms)
        return total ? NULL : "measurement";
    if (quantity)
        return total ? "total_increasing" : "measurement";
    return counter || point_in(point, POINT_B_CTC, BINARY_INPUTS) ? "total_increasing" : "measurement";
}

static void describe_number(cJSON *entity, const struct plant *plant, point_id point, bool writable)
{
    const struct point_info *info = &plant->dictionary.info[point];
    const char *unit = respell(info->unit);
    const struct quantity *quantity = quantity_of(unit);
    if (quantity && quantity->class)
        cJSON_AddStringToObject(entity, "device_class", quantity->class);
    if (*unit)
        cJSON_AddStringToObject(entity, "unit_of_measurement", unit);
    if (!writable) {
        const char *class = state_class(plant, point, quantity);
        if (class)
            cJSON_AddStringToObject(entity, "state_class", class);
        return;
    }
    cJSON_AddNumberToObject(entity, "min", info->low);
    cJSON_AddNumberToObject(entity, "max", info->high);
    cJSON_AddNumberToObject(entity, "step", 0.1);
    cJSON_AddStringToObject(entity, "mode", "box");
}

static void announce_point(const struct announcer *announcer, point_id point)
{
    const struct plant *plant = announcer->plant;
    const struct point_info *info = &plant->dictionary.info[point];
    const bool binary = point_has(point, TRAIT_BINARY) || info->logical,
               writable = point_set_has(&plant->mqtt.writable, point);
    const struct label name = point_name(point);
    cJSON *entity = cJSON_CreateObject();
    cJSON_AddStringToObject(entity, "name", dictionary_name(&plant->dictionary, point).text);
    add_path(entity, "state_topic", plant->mqtt.topic, "/value/", name.text);
    /* This turns null into None, which it shows as unknown. */
    cJSON_AddStringToObject(entity, "value_template", "{{ value_json }}");
    if (writable)
        add_path(entity, "command_topic", plant->mqtt.topic, "/set/", name.text);
    if (binary) {
        cJSON_AddStringToObject(entity, "payload_on", "1");
        cJSON_AddStringToObject(entity, "payload_off", "0");
    } else {
        describe_number(entity, plant, point, writable);
    }
    announce(announcer,
             binary     ? writable ? "switch" : "binary_sensor"
             : writable ? "number"
                        : "sensor",
             name.text, entity);
}

/* Returns false if discovery is off. */
static bool name_node(const struct mqtt_settings *settings, char *node)
{
    text_copy(node, MQTT_TEXT_SIZE, settings->topic);
    for (char *slash; (slash = strchr(node, '/'));)
        *slash = '_';
    return !text_is(settings->discovery, "off") && !text_is(settings->discovery, "no");
}

char *discovery_filter(const struct mqtt_settings *settings)
{
    char node[MQTT_TEXT_SIZE];
    return name_node(settings, node) ? allocate_text("%s/+/%s/+/config", settings->discovery, node) : NULL;
}

void discovery_announce(struct mqtt_client *client, const struct plant *plant)
{
    struct announcer announcer = {client, plant, ""};
    if (!name_node(&plant->mqtt, announcer.node))
        return;
    for (point_id point = 1; point < POINT_COUNT; point++)
        if (point_set_has(&plant->mqtt.points, point))
            announce_point(&announcer, point);
    cJSON *alarm = cJSON_CreateObject();
    cJSON_AddStringToObject(alarm, "name", "Alarm");
    cJSON_AddStringToObject(alarm, "device_class", "problem");
    cJSON_AddStringToObject(alarm, "value_template", "{{ 'ON' if value_json else 'OFF' }}");
    add_path(alarm, "state_topic", plant->mqtt.topic, "/alarms", "");
    announce(&announcer, "binary_sensor", "alarm", alarm);
}
