/* GPIO lines of the computer itself, through libgpiod. */
#include "core/text.h"
#include "io/drivers.h"
#include "io/mapping.h"

#include <errno.h>
#include <gpiod.h>
#include <string.h>

enum bias { BIAS_NONE, BIAS_UP, BIAS_DOWN };

struct gpio_settings {
    const char *chip;
    enum bias bias;
};

struct memory {
    struct gpiod_chip *chip;
    struct gpiod_line *lines[PHYSICAL_END]; /* by point, once requested */
};

static const char *const biases[] = {"none", "up", "down", NULL};

static const struct setting settings[] = {
    TEXT(struct gpio_settings, chip, .fallback = "gpiochip0"),
    CHOICE(struct gpio_settings, bias, .choices = biases, .fallback = "none"),
    {0},
};

static bool place(const struct device *device, point_id point, const struct section *section, struct channel *channel,
                  struct error *error)
{
    (void)device, (void)section;
    channel->width = 1;
    return (point_has(point, TRAIT_BINARY) || FAIL(error, "a GPIO line serves only an i or o point")) &&
           ((integer_parse(channel->address, &channel->index) && channel->index >= 0 && channel->index < 10000) ||
            FAIL(error, "\"%s\" is not a line's number, as gpioinfo lists it", channel->address));
}

static void release(struct poll *poll)
{
    struct memory *memory = poll->memory;
    if (memory->chip)
        gpiod_chip_close(memory->chip);
    memset(memory, 0, sizeof *memory);
}

static bool serve_line(struct poll *poll, point_id point)
{
    static const int flags[] = {0, GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP, GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN};
    struct memory *memory = poll->memory;
    struct gpiod_line *line = memory->lines[point];
    const bool output = point_has(point, TRAIT_OUTPUT);
    const int level = poll->field->output[point] != 0;
    /* Requesting an output drives it, so that waits for the first full scan. */
    if (output && !poll->field->outputs_ready)
        return true;
    if (!line) {
        line = memory->lines[point] = gpiod_chip_get_line(memory->chip, (unsigned)poll->io->channel[point].index);
        if (!line ||
            (output ? gpiod_line_request_output(line, "promos", level)
                    : gpiod_line_request_input_flags(
                          line, "promos", flags[((const struct gpio_settings *)poll->device->settings)->bias])) != 0)
            return false;
    }
    const int found = output ? gpiod_line_set_value(line, level) : gpiod_line_get_value(line);
    if (found >= 0 && !output)
        mapping_put(poll, point, found);
    return found >= 0;
}

static bool poll_chip(struct poll *poll)
{
    const char *name = ((const struct gpio_settings *)poll->device->settings)->chip;
    struct memory *memory = poll->memory;
    if (!memory->chip && !(memory->chip = gpiod_chip_open_lookup(name)))
        return FAIL(&poll->error, "%s: %s", name, strerror(errno));
    for (int i = 0; i < poll->device->point_count; i++) {
        if (!serve_line(poll, poll->device->points[i])) {
            error_set(&poll->error, "%s line %d: %s", name, poll->io->channel[poll->device->points[i]].index,
                      strerror(errno));
            release(poll);
            return false;
        }
    }
    return true;
}

const struct driver gpio_driver = {
    .name = "gpio",
    .transports = OVER(TRANSPORT_NONE),
    .writes_all = true,
    .settings = settings,
    .settings_size = sizeof(struct gpio_settings),
    .memory_size = sizeof(struct memory),
    .place = place,
    .poll = poll_chip,
    .release = release,
};
