/* Numbers in files, as the kernel gives them for 1-Wire, hwmon and IIO. */
#include "core/file.h"
#include "core/clock.h"
#include "core/process/image.h"
#include "core/text.h"
#include "io/drivers.h"
#include "io/local/one_wire.h"
#include "io/mapping.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A point keeps its value through one failed read, and through any more within this time of its last good one. */
enum { GRACE_MS = 2500 };

struct source {
    struct one_wire sensor;
    bool good;       /* its point has a value */
    bool failed;     /* the last read did */
    int64_t read_ms; /* of the last good one */
    char cause[160]; /* while its point is bad */
};

struct memory {
    int next;
    struct source sources[PHYSICAL_END]; /* in the order of the device's points */
};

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

/* The w1_slave of the sensor that a `temperature` or hwmon file belongs to; or NULL. */
static char *find_scratchpad(const char *path)
{
    static const char *const places[][2] = {{"/temperature", "w1_slave"}, {"/temp1_input", "device/w1_slave"}};
    const char *name = strrchr(path, '/');
    for (size_t i = 0; i < COUNT(places); i++) {
        if (strcmp(name, places[i][0]) != 0)
            continue;
        char *found = allocate_text("%.*s/%s", (int)(name - path), path, places[i][1]);
        if (access(found, R_OK) == 0)
            return found;
        free(found);
    }
    return NULL;
}

/* `bare` is set for a number that came with no scratchpad. */
static double read_file(struct source *source, const char *path, int64_t now_ms, bool *bare, struct error *error)
{
    size_t size;
    double value = BAD;
    char *text = file_read(path, 4096, &size, error);
    if (!text)
        return BAD;
    struct error cause = {"it holds no sound number"};
    if (strstr(text, " t="))
        value = one_wire_parse(&source->sensor, text, now_ms, &cause);
    else
        *bare = number_parse(text_trim(text), &value);
    if (is_bad(value))
        error_set(error, "%s: %s", path, cause.text);
    free(text);
    return value;
}

static double read_number(struct source *source, const char *path, int64_t now_ms, struct error *error)
{
    bool bare = false;
    double value = read_file(source, path, now_ms, &bare, error);
    if (!bare)
        return value;
    char *scratchpad = find_scratchpad(path);
    struct error cause;
    if (scratchpad && one_wire_is_doubtful(value)) {
        value = read_file(source, scratchpad, now_ms, &bare, error);
    } else if (scratchpad || !strcmp(strrchr(path, '/'), "/temperature")) {
        value = one_wire_judge(&source->sensor, value, now_ms, &cause);
        if (is_bad(value))
            error_set(error, "%s: %s", path, cause.text);
    }
    free(scratchpad);
    return value;
}

/* The numbers of hwmon folders change between boots, so a path may have a wildcard. */
static double read_match(struct source *source, const char *pattern, int64_t now_ms, struct error *error)
{
    glob_t found = {0};
    double value = BAD;
    if (glob(pattern, GLOB_NOCHECK, NULL, &found) != 0)
        error_set(error, "%s cannot be searched for", pattern);
    else if (found.gl_pathc != 1)
        error_set(error, "%s matches several files", pattern);
    else
        value = read_number(source, found.gl_pathv[0], now_ms, error);
    globfree(&found);
    return value;
}

static void poll_point(struct poll *poll, point_id point, struct source *source)
{
    struct error error = {""};
    const double value = read_match(source, poll->io->channel[point].address, poll->now_ms, &error);
    const bool in_grace = source->good && (!source->failed || poll->now_ms - source->read_ms < GRACE_MS);
    source->failed = is_bad(value);
    if (source->failed && in_grace)
        return;
    source->good = !source->failed;
    if (source->good)
        source->read_ms = poll->now_ms;
    text_copy(source->cause, sizeof source->cause, source->good ? "" : error.text);
    mapping_put(poll, point, value);
}

/* A 1-Wire thermometer takes most of a second, so a long round stops early and goes on next time. */
static bool poll_files(struct poll *poll)
{
    const struct device *device = poll->device;
    const int64_t from_ms = clock_monotonic_ms();
    struct memory *memory = poll->memory;
    for (int i = 0; i < device->point_count && (poll->raw || !i || clock_monotonic_ms() - from_ms < SCAN_MS); i++) {
        poll_point(poll, device->points[memory->next], &memory->sources[memory->next]);
        memory->next = (memory->next + 1) % device->point_count;
    }
    for (int i = 0; i < device->point_count; i++)
        if (*memory->sources[i].cause)
            text_append(poll->trouble.text, sizeof poll->trouble.text, "%s%s", *poll->trouble.text ? "; " : "",
                        memory->sources[i].cause);
    return true;
}

const struct driver file_driver = {
    .name = "file",
    .transports = OVER(TRANSPORT_NONE),
    .period_ms = SECOND_MS,
    .memory_size = sizeof(struct memory),
    .place = place,
    .poll = poll_files,
};
