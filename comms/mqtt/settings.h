/* The [mqtt] section. */
#pragma once

#include "comms/mqtt/access.h"

/* Plain data with no pointer into its plant, so that a connection outlives a new revision. */
struct mqtt_settings {
    struct endpoint broker; /* TRANSPORT_NONE without the section */
    struct mqtt_access access;
    bool history;
    char topic[MQTT_TEXT_SIZE], discovery[MQTT_TEXT_SIZE];
    struct point_set points, writable;
    int64_t period_ms;
};

/* `usual` is what is published when the section lists no points. */
void mqtt_read(struct mqtt_settings *settings, struct reader *reader, const struct point_set *usual);
