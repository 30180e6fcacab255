/* The two buses of a PROMOS station, as its boards see them. Each call is false when nothing answers. */
#pragma once

#include "core/error.h"

struct bus {
    bool (*read_port)(struct bus *bus, uint8_t port, uint8_t *value);
    bool (*write_port)(struct bus *bus, uint8_t port, uint8_t value);
    /* Shifts one word out to a serial-bus address while one comes back. */
    bool (*exchange)(struct bus *bus, uint8_t address, uint16_t request, uint16_t *answer);
    struct error error; /* why the last call failed */
};
