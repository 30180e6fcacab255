/* The [mqtt] section. */
#pragma once

#include "comms/endpoint.h"

/* Plain data with no pointer into its plant, so that a connection outlives a new revision. */
struct mqtt_settings {
    struct endpoint broker; /* TRANSPORT_NONE without the section */
    bool tls, history;
    char topic[160], discovery[160], user[160], password_file[160], ca_file[160], cert_file[160], key_file[160];
    struct point_set points, writable;
    int64_t period_ms;
};

/* `usual` is what is published when the section lists no points. */
void mqtt_read(struct mqtt_settings *settings, struct reader *reader, const struct point_set *usual);
