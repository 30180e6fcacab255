/* The TLS and login keys, which [mqtt] and a device share. */
#pragma once

#include "comms/endpoint.h"

enum { MQTT_TEXT_SIZE = 160 };

/* Plain data with no pointer into its plant, so that a connection outlives a new revision. */
struct mqtt_access {
    bool tls;
    char user[MQTT_TEXT_SIZE], password_file[MQTT_TEXT_SIZE];
    char ca_file[MQTT_TEXT_SIZE], cert_file[MQTT_TEXT_SIZE], key_file[MQTT_TEXT_SIZE];
};

void mqtt_access_read(struct mqtt_access *access, struct reader *reader, struct section *section);

/* Likewise. A section that has none of the keys takes those of [mqtt], if that names the same broker. */
void mqtt_access_read_or_inherit(struct mqtt_access *access, struct reader *reader, struct section *section,
                                 const struct endpoint *broker);

/* Fills MQTT_TEXT_SIZE bytes. The signature is that of a CUSTOM setting. */
bool mqtt_parse_text(const char *text, void *field, struct error *error);
