#include "regulator/daemon/discovery.h"

#include "core/json.h"
#include "core/text.h"

#include <stdlib.h>
#include <string.h>

struct announcer {
    struct mqtt_client *client;
    const struct plant *plant;
    char node[160];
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

static void describe_number(cJSON *entity, const struct point_info *info, bool writable)
{
    static const char *const classes[][2] = {{"°C", "temperature"}, {"kWh", "energy"}, {"MWh", "energy"},
                                             {"GJ", "energy"},      {"kW", "power"},   {"bar", "pressure"}};
    const char *class = "";
    for (size_t i = 0; i < COUNT(classes); i++)
        if (!strcmp(info->unit, classes[i][0]))
            cJSON_AddStringToObject(entity, "device_class", class = classes[i][1]);
    if (*info->unit)
        cJSON_AddStringToObject(entity, "unit_of_measurement", info->unit);
    if (!writable) {
        cJSON_AddStringToObject(entity, "state_class", strcmp(class, "energy") ? "measurement" : "total_increasing");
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
        describe_number(entity, info, writable);
    }
    announce(announcer,
             binary     ? writable ? "switch" : "binary_sensor"
             : writable ? "number"
                        : "sensor",
             name.text, entity);
}

void discovery_announce(struct mqtt_client *client, const struct plant *plant)
{
    struct announcer announcer = {client, plant, ""};
    if (text_is(plant->mqtt.discovery, "off") || text_is(plant->mqtt.discovery, "no"))
        return;
    text_copy(announcer.node, sizeof announcer.node, plant->mqtt.topic);
    for (char *slash; (slash = strchr(announcer.node, '/'));)
        *slash = '_';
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
