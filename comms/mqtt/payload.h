/* The number in a sensor's message: a bare one, or a member of JSON. */
#pragma once

#include "core/error.h"

enum { PAYLOAD_LIMIT = 256 * 1024 };

struct payload {
    char *text;         /* trimmed; NULL if it is too long, or no text */
    struct cJSON *json; /* NULL if it is none */
    size_t size;
};

void payload_parse(struct payload *payload, const char *bytes, size_t size);
void payload_free(struct payload *payload);

/* `field` is "" for the whole, or a path such as a.b. Returns false if the message says nothing of it. Otherwise the
 * value is NaN for what is no number. `remark` tells why in both cases, and is "" for a number. */
bool payload_value(const struct payload *payload, const char *field, double *value, struct error *remark);

/* Whether that value is a word such as `true` or `offline`, which is read as 1 or 0. */
bool payload_is_switch(const struct payload *payload, const char *field);

/* When the sensor was last heard, if the message tells, as Zigbee2MQTT's last_seen does. */
bool payload_time(const struct payload *payload, int64_t *unix_s);
