#include "comms/mqtt/settings.h"

#include "comms/protocol.h"
#include "core/text.h"

#include <string.h>
#include <strings.h>

static bool parse_topic(const char *text, void *field, struct error *error)
{
    const size_t size = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-/");
    return ((size && !text[size] && text[size - 1] != '/') ||
            FAIL(error, "expected a topic such as promos/school, of plain letters, digits, _ - and /")) &&
           mqtt_parse_text(text, field, error);
}

static bool parse_broker(const char *text, void *field, struct error *error)
{
    return (!strncasecmp(text, "tcp://", 6) || FAIL(error, "expected tcp://host:1883, or with TLS port 8883")) &&
           endpoint_parse(text, field, error);
}

static const struct setting table[] = {
    CUSTOM(struct mqtt_settings, broker, .parse = parse_broker, .required = true),
    CUSTOM(struct mqtt_settings, topic, .parse = parse_topic, .required = true),
    CUSTOM(struct mqtt_settings, discovery, .parse = parse_topic, .fallback = "homeassistant"),
    POINT_SET(struct mqtt_settings, points, .use = USE_MENTION),
    POINT_SET(struct mqtt_settings, writable, .use = USE_MENTION),
    DURATION(struct mqtt_settings, period, .fallback = "10s", .low = 500, .high = DAY_MS),
    FLAG(struct mqtt_settings, history, .fallback = "yes"),
    {0},
};

void mqtt_read(struct mqtt_settings *settings, struct reader *reader, const struct point_set *usual)
{
    struct section *section = document_section(reader->document, "mqtt");
    if (!section)
        return;
    mqtt_access_read(&settings->access, reader, section);
    if (!settings_read(reader, section, table, settings))
        return;

    writable_check(&settings->writable, reader, section);
    if (!section_entry(section, "points"))
        settings->points = *usual;
    for (size_t i = 0; i < sizeof settings->points.bits; i++)
        settings->points.bits[i] |= settings->writable.bits[i];
}
