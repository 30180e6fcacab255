/* A plant's I/O tables, lent to the links. They may need them for longer than the plant is in force. */
#pragma once

#include "io/io.h"

struct io_config {
    const struct io_settings *io;
    const struct dictionary *dictionary;
    void *owner; /* NULL if the tables outlive every borrower anyway */
    void (*hold)(void *owner);
    void (*release)(void *owner);
};

/* Outputs of one configuration that a device has acknowledged, and that may not be safe. */
struct driven_outputs {
    struct io_config config;
    struct point_set points;
};

static inline struct io_config io_config_hold(const struct io_config *config)
{
    if (config->owner)
        config->hold(config->owner);
    return *config;
}

static inline void io_config_release(const struct io_config *config)
{
    if (config->owner)
        config->release(config->owner);
}
