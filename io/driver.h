/* What a driver is. It takes one file, and one row in io/drivers.c. */
#pragma once

#include "io/io.h"

struct bus;
struct line;

enum { PROBE_NOTES_SIZE = 1000 };

/* One device as its link's thread sees it. */
struct poll {
    const struct io_settings *io;
    const struct device *device;
    void *memory; /* the driver's, zeroed at the start */
    struct field *field;
    struct bus *bus;
    struct line *line;
    double *raw; /* by point, while it is being probed; otherwise NULL */
    char *notes; /* likewise, for lines that the driver has to add */
    int64_t now_ms;
    bool repeat_soon;     /* the driver asks for another poll, however long the period */
    struct error error;   /* why a poll failed */
    struct error trouble; /* what was wrong in one that did not */
    /* What the driver has found out about the device, in a few words. It is kept from poll to poll. */
    struct error detected;
};

struct driver {
    const char *name;
    unsigned transports; /* OVER() each that `link` may be */
    bool on_bus;         /* a PROMOS board */
    bool on_request;     /* polled only when the scan asks */
    bool writes_all;     /* a poll that works has written every output, so the poller gives the receipts */
    bool reports;        /* its sensors speak when they choose, so each point times out by itself */
    bool repeats;        /* it takes `retries` */
    const void *variant; /* for drivers that share their functions */
    int period_ms;       /* its default; 0 for SAMPLE_MS */
    const struct setting *settings;
    size_t settings_size, memory_size;

    /* Checks the settings, and claims the points that are the device's by its nature. */
    void (*configure)(struct io_settings *io, struct device *device, struct reader *reader);

    /* For a driver whose points name their address: reads that into the channel. */
    bool (*place)(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error);

    /* Reads inputs into the field and writes the field's outputs, giving a receipt for each. It may block. */
    bool (*poll)(struct poll *poll);

    /* Frees what its memory holds. */
    void (*release)(struct poll *poll);
};

/* NULL for a point that has no section. */
struct section *point_section(const struct reader *reader, point_id point);

/* Gives a device its next `count` terminals, from a first point on. An analogue input is served only if the plant
 * file has a section for it. `like` tells what kind of samples they give. */
void device_claim(struct io_settings *io, struct device *device, struct reader *reader, point_id first, int count,
                  struct channel like);
