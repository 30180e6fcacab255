#include "comms/mqtt/settings.h"

#include "comms/protocol.h"
#include "core/text.h"

#include <string.h>
#include <strings.h>

static bool parse_text(const char *text, void *field, struct error *error)
{
    const size_t size = sizeof((struct mqtt_settings){0}.topic);
    text_copy(field, size, text);
    return strlen(text) < size || FAIL(error, "it is longer than %zu bytes", size - 1);
}

static bool parse_topic(const char *text, void *field, struct error *error)
{
    const size_t size = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-/");
    return ((size && !text[size] && text[size - 1] != '/') ||
            FAIL(error, "expected a topic such as promos/school, of plain letters, digits, _ - and /")) &&
           parse_text(text, field, error);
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
    FLAG(struct mqtt_settings, tls, .fallback = "no"),
    CUSTOM(struct mqtt_settings, ca_file, .parse = parse_text),
    CUSTOM(struct mqtt_settings, cert_file, .parse = parse_text),
    CUSTOM(struct mqtt_settings, key_file, .parse = parse_text),
    CUSTOM(struct mqtt_settings, user, .parse = parse_text),
    CUSTOM(struct mqtt_settings, password_file, .parse = parse_text),
    POINT_SET(struct mqtt_settings, points, .use = USE_MENTION),
    POINT_SET(struct mqtt_settings, writable, .use = USE_MENTION),
    DURATION(struct mqtt_settings, period, .fallback = "10s", .low = 500, .high = DAY_MS),
    FLAG(struct mqtt_settings, history, .fallback = "yes"),
    {0},
};

void mqtt_read(struct mqtt_settings *settings, struct reader *reader, const struct point_set *usual)
{
    struct section *section = document_section(reader->document, "mqtt");
    if (!section || !settings_read(reader, section, table, settings))
        return;

    writable_check(&settings->writable, reader, section);
    if (!settings->tls && section_entry(section, "tls") && (*settings->ca_file || *settings->cert_file))
        settings_error(reader, section, "tls", "it is off, yet a certificate is given");
    settings->tls |= *settings->ca_file || *settings->cert_file;
    if (!*settings->cert_file != !*settings->key_file)
        settings_error(reader, section, "cert_file", "cert_file and key_file go together");
    if (*settings->password_file && !*settings->user)
        settings_error(reader, section, "password_file", "it needs a user");
    if (!section_entry(section, "points"))
        settings->points = *usual;
    for (size_t i = 0; i < sizeof settings->points.bits; i++)
        settings->points.bits[i] |= settings->writable.bits[i];
}
