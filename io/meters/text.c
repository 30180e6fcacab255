/* HW3DP, HD3DP, MT200, TONAVA and MULTICAL. */
#include "core/text.h"
#include "comms/line.h"
#include "io/meters/request.h"

#include <string.h>

static const struct setting settings[] = {
    TEXT(struct text_meter_settings, values, .fallback = ""),
    {0},
};

static void choose(struct io_settings *io, struct device *device, struct reader *reader, int index)
{
    const struct text_meter *meter = device->driver->variant;
    ((struct text_meter_settings *)device->settings)->chosen[device->point_count] = index;
    request_claim(io, device, reader, meter->values[index].name, meter->values[index].unit);
}

static void configure(struct io_settings *io, struct device *device, struct reader *reader)
{
    const struct text_meter *meter = device->driver->variant;
    const char *names[METER_VALUES + 1] = {NULL};
    char copy[400], *rest = copy;
    struct error error;
    text_copy(copy, sizeof copy, ((const struct text_meter_settings *)device->settings)->values);
    /* Where each value costs an exchange, the first is all that is read by default. */
    for (int i = 0; i < meter_value_count(meter); i++) {
        names[i] = meter->values[i].name;
        if (!*copy && (!i || !meter->values[i].code))
            choose(io, device, reader, i);
    }
    for (const char *word; *copy && (word = strsep(&rest, " \t|"));) {
        if (!*word)
            continue;
        const int index = settings_choose(word, names, &error);
        if (index >= 0 && (device->point_count < METER_VALUES || FAIL(&error, "more than %d values", METER_VALUES)))
            choose(io, device, reader, index);
        else
            settings_error(reader, device->section, "values", "%s", error.text);
    }
}

struct readout {
    const struct text_meter *meter;
    double values[METER_VALUES];
};

static bool accept(const struct frame *request, const struct frame *answer, void *context)
{
    struct readout *readout = context;
    return readout->meter->decode(readout->meter, request, answer, readout->values);
}

static bool poll_meter(struct poll *poll)
{
    const struct device *device = poll->device;
    const struct text_meter *meter = device->driver->variant;
    const int *chosen = ((const struct text_meter_settings *)device->settings)->chosen;
    struct readout readout = {.meter = meter};
    double values[METER_VALUES];
    for (int i = 0; i < device->point_count; i++) {
        const uint8_t code = meter->values[chosen[i]].code;
        struct frame request = {0}, answer;
        const struct question question = {
            &request,        meter->measure,        accept,           &readout, (int)device->answer_time_ms,
            device->retries, meter->answer_framing, meter->ends_quiet};
        meter->ask(device->unit, code, &request);
        if ((code || !i) && !(line_ready(poll->line, &device->link, meter->usual, &poll->error) &&
                              line_ask(poll->line, &question, &answer, &poll->error)))
            return false;
        values[i] = readout.values[code ? 0 : chosen[i]];
    }
    request_put(poll, values);
    return true;
}

#define TEXT_DRIVER(name_, meter)                                                                                      \
    {                                                                                                                  \
        .name = (name_), .variant = &(meter), REQUEST_DRIVER, .settings = settings,                                    \
        .settings_size = sizeof(struct text_meter_settings), .configure = configure, .poll = poll_meter                \
    }

const struct driver hw3dp_driver = TEXT_DRIVER("hw3dp", hw3dp_meter);
const struct driver hd3dp_driver = TEXT_DRIVER("hd3dp", hd3dp_meter);
const struct driver mt200_driver = TEXT_DRIVER("mt200", mt200_meter);
const struct driver tonava_driver = TEXT_DRIVER("tonava", tonava_meter);
const struct driver multical2_driver = TEXT_DRIVER("multical-2", multical2_meter);
const struct driver multical2x_driver = TEXT_DRIVER("multical-2x", multical2x_meter);
const struct driver multical3_driver = TEXT_DRIVER("multical-3", multical3_meter);
