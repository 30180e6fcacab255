#include "comms/mqtt/access.h"

#include "core/text.h"

#include <string.h>

bool mqtt_parse_text(const char *text, void *field, struct error *error)
{
    text_copy(field, MQTT_TEXT_SIZE, text);
    return strlen(text) < MQTT_TEXT_SIZE || FAIL(error, "it is longer than %d bytes", MQTT_TEXT_SIZE - 1);
}

static const struct setting table[] = {
    FLAG(struct mqtt_access, tls, .fallback = "no"),
    CUSTOM(struct mqtt_access, ca_file, .parse = mqtt_parse_text),
    CUSTOM(struct mqtt_access, cert_file, .parse = mqtt_parse_text),
    CUSTOM(struct mqtt_access, key_file, .parse = mqtt_parse_text),
    CUSTOM(struct mqtt_access, user, .parse = mqtt_parse_text),
    CUSTOM(struct mqtt_access, password_file, .parse = mqtt_parse_text),
    {0},
};

void mqtt_access_read(struct mqtt_access *access, struct reader *reader, struct section *section)
{
    if (!settings_read(reader, section, table, access))
        return;
    if (!access->tls && section_entry(section, "tls") && (*access->ca_file || *access->cert_file))
        settings_error(reader, section, "tls", "it is off, yet a certificate is given");
    access->tls |= *access->ca_file || *access->cert_file;
    if (!*access->cert_file != !*access->key_file)
        settings_error(reader, section, "cert_file", "cert_file and key_file go together");
    if (*access->password_file && !*access->user)
        settings_error(reader, section, "password_file", "it needs a user");
}

void mqtt_access_read_or_inherit(struct mqtt_access *access, struct reader *reader, struct section *section,
                                 const struct endpoint *broker)
{
    mqtt_access_read(access, reader, section);
    for (const struct setting *row = table; row->key; row++)
        if (section_entry(section, row->key))
            return;
    const struct section *station = document_section(reader->document, "mqtt");
    const struct entry *link = section_entry(station, "broker");
    struct endpoint named;
    struct error error;
    if (!link || !endpoint_parse(link->value, &named, &error) || !endpoint_same(&named, broker))
        return;
    /* On copies, since [mqtt] reports its own mistakes. */
    struct section copy = *station;
    struct problems ignored = {0};
    mqtt_access_read(access, &(struct reader){reader->document, reader->dictionary, &ignored}, &copy);
    problems_free(&ignored);
}
