/* GPIO lines of the computer itself. */
#include "core/process/image.h"
#include "core/text.h"
#include "io/drivers.h"
#include "io/local/gpio_lines.h"
#include "io/mapping.h"
#include "io/receipts.h"

enum bias { BIAS_NONE, BIAS_UP, BIAS_DOWN };

struct gpio_settings {
    const char *chip;
    enum bias bias;
};

struct memory {
    struct gpio_chip chip;
    uint64_t user; /* 0 until the first poll */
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
    gpio_lines_leave(memory->user);
    gpio_chip_close(&memory->chip);
}

static bool serve_line(struct poll *poll, point_id point, struct error *error)
{
    static const uint64_t bias_flags[] = {0, GPIO_V2_LINE_FLAG_BIAS_PULL_UP, GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN};
    const struct gpio_settings *own = poll->device->settings;
    const struct memory *memory = poll->memory;
    const bool output = point_has(point, TRAIT_OUTPUT);
    /* Requesting an output drives it, so that waits for the first full scan. */
    if (output && !poll->field->outputs_ready)
        return true;
    const struct gpio_use use = {
        .user = memory->user,
        .configuration = poll->io,
        .offset = (uint32_t)poll->io->channel[point].index,
        .flags = output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT | bias_flags[own->bias],
    };
    bool level = output && poll->field->output[point] != 0;
    const bool served = gpio_lines_serve(&memory->chip, &use, &level, error);
    if (!output)
        mapping_put(poll, point, served ? (double)level : BAD);
    else if (served)
        receipt_confirm(poll, point);
    else
        receipt_fail(poll, point);
    return served;
}

static bool poll_chip(struct poll *poll)
{
    const char *name = ((const struct gpio_settings *)poll->device->settings)->chip;
    struct memory *memory = poll->memory;
    if (!memory->user)
        memory->user = gpio_lines_new_user();
    gpio_lines_release_unused(poll->now_ms);
    if (!gpio_chip_ready(&memory->chip, name, &poll->error)) {
        gpio_lines_leave(memory->user);
        return false;
    }
    const struct gpiochip_info *info = &memory->chip.info;
    error_set(&poll->detected, "%s [%s], %u lines", info->name, info->label, info->lines);
    for (int i = 0; i < poll->device->point_count; i++) {
        const point_id point = poll->device->points[i];
        struct error error;
        if (!serve_line(poll, point, &error))
            text_append(poll->trouble.text, sizeof poll->trouble.text, "%s%s line %d: %s",
                        *poll->trouble.text ? "; " : "", name, poll->io->channel[point].index, error.text);
    }
    return true;
}

const struct driver gpio_driver = {
    .name = "gpio",
    .transports = OVER(TRANSPORT_NONE),
    .settings = settings,
    .settings_size = sizeof(struct gpio_settings),
    .memory_size = sizeof(struct memory),
    .place = place,
    .poll = poll_chip,
    .release = release,
};
