/* Numbers in files, as the kernel gives them for 1-Wire, hwmon and IIO. */
#include "core/file.h"
#include "core/clock.h"
#include "core/image.h"
#include "core/text.h"
#include "io/drivers.h"
#include "io/local/file.h"
#include "io/mapping.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    (void)device;
    channel->format = FORMAT_FLOAT64;
    /* Each sample is a second old already. */
    channel->filter = section_entry(section, "filter") ? channel->filter : 0;
    return (!point_has(point, TRAIT_OUTPUT) || FAIL(error, "files are only read")) &&
           (*channel->address == '/' ||
            FAIL(error, "expected a full path, such as /sys/class/hwmon/hwmon0/temp1_input"));
}

double file_number_parse(char *text)
{
    /* A 1-Wire thermometer's w1_slave has its checksum's verdict on one line, and t=21500 on the next. */
    char *wire = strstr(text, " t=");
    double value = BAD;
    if (!wire || strstr(text, " YES"))
        number_parse(text_trim(wire ? wire + 3 : text), &value);
    return value;
}

static double read_number(const char *pattern, struct error *error)
{
    /* The numbers of hwmon folders change between boots, so a path may have a wildcard. */
    glob_t found;
    size_t size;
    char *text = NULL;
    if (glob(pattern, GLOB_NOCHECK, NULL, &found) == 0 &&
        (found.gl_pathc == 1 || FAIL(error, "%s matches several files", pattern)))
        text = file_read(found.gl_pathv[0], 4096, &size, error);
    const double value = text ? file_number_parse(text) : BAD;
    if (text && is_bad(value))
        error_set(error, "%s holds no sound number", pattern);
    globfree(&found);
    free(text);
    return value;
}

/* A 1-Wire thermometer takes most of a second, so a long round stops early and goes on next time. */
static bool poll_files(struct poll *poll)
{
    const struct device *device = poll->device;
    int *next = poll->memory;
    for (int i = 0; i < device->point_count && (poll->raw || !i || clock_monotonic_ms() - poll->now_ms < SCAN_MS);
         i++) {
        const point_id point = device->points[*next];
        mapping_put(poll, point, read_number(poll->io->channel[point].address, &poll->error));
        *next = (*next + 1) % device->point_count;
    }
    return true;
}

const struct driver file_driver = {
    .name = "file",
    .transports = OVER(TRANSPORT_NONE),
    .period_ms = SECOND_MS,
    .memory_size = sizeof(int),
    .place = place,
    .poll = poll_files,
};
