#include "io/links/leftover.h"

#include "core/text.h"
#include "io/links/rewire.h"

#include <stdlib.h>

enum {
    PAUSE_MS = 250,
    /* What is still not done after a minute may be a mistyped address, which will never answer. */
    EAGER_FOR_MS = MINUTE_MS,
    LATER_PAUSE_MS = 1500,
};

static double final_value(const struct io_config *config, point_id point, const struct io_settings *next)
{
    const struct io_settings *io = config->io;
    const point_id partner = io->channel[point].partner;
    /* A valve's relay may come on only where the other one is sure to go off first. */
    if (partner && (io->channel[partner].device != io->channel[point].device || io_find_terminal(io, partner, next)))
        return 0;
    return config->dictionary->info[point].safe;
}

static bool is_unsafe(const struct io_config *config, const struct field *field, point_id point,
                      const struct io_settings *next)
{
    return !io_find_terminal(config->io, point, next) &&
           !io_output_is_at(config->io, field, point, final_value(config, point, next));
}

struct leftover *leftover_create(struct polled *device, const struct io_config *config, const struct io_settings *next,
                                 int64_t now_ms)
{
    const struct poll *poll = &device->poll;
    bool unsafe = false;
    for (int i = 0; i < poll->device->output_count; i++)
        unsafe |= is_unsafe(config, poll->field, poll->device->outputs[i], next);
    if (!unsafe)
        return NULL;
    struct leftover *leftover = allocate(1, sizeof *leftover);
    leftover->config = io_config_hold(config);
    leftover->since_ms = now_ms;
    leftover->field = *poll->field;
    leftover->field.outputs_ready = true;
    bridge_init(&leftover->bridge, poll->line, config->io, poll->device->line);
    leftover->device = (struct polled){.poll = *poll, .release = device->release};
    leftover->device.poll.field = &leftover->field;
    leftover->device.poll.bus = &leftover->bridge.bus;
    device->poll.memory = NULL;
    leftover_has_written(leftover);
    return leftover;
}

void leftover_free(struct leftover *leftover)
{
    polled_free(&leftover->device);
    bridge_free(&leftover->bridge);
    io_config_release(&leftover->config);
    free(leftover);
}

bool leftover_prepare(struct leftover *leftover, const struct io_settings *io, const struct field *live)
{
    const struct io_config *config = &leftover->config;
    const struct device *device = leftover->device.poll.device;
    bool needed = false;
    for (int i = 0; i < device->output_count; i++) {
        const point_id point = device->outputs[i], successor = io_find_terminal(config->io, point, io);
        if (successor)
            field_set_output(&leftover->field, point, live->output[successor]);
        else
            io_write_output(config->io, &leftover->field, point, final_value(config, point, io));
        needed |= is_unsafe(config, &leftover->field, point, io);
    }
    return needed;
}

bool leftover_has_written(struct leftover *leftover)
{
    const struct device *device = leftover->device.poll.device;
    const uint64_t before = leftover->receipts;
    leftover->receipts = 0;
    for (int i = 0; i < device->output_count; i++)
        leftover->receipts += leftover->field.receipt[device->outputs[i]].count;
    return leftover->receipts != before;
}

void leftover_postpone(struct leftover *leftover, int64_t now_ms)
{
    /* Its time-outs take less than half of the line. */
    const int64_t took_ms = now_ms - leftover->device.poll.now_ms;
    leftover->device.due_ms =
        now_ms + took_ms + (now_ms - leftover->since_ms < EAGER_FOR_MS ? PAUSE_MS : LATER_PAUSE_MS);
}

static bool is_left_driven(const struct leftover *leftover, point_id point, const struct io_settings *io)
{
    return receipt_was_ever_given(&leftover->field.receipt[point]) &&
           is_unsafe(&leftover->config, &leftover->field, point, io);
}

bool leftover_list_driven(const struct leftover *leftover, const struct io_settings *io, struct point_set *points)
{
    const struct device *device = leftover->device.poll.device;
    bool any = false;
    for (int i = 0; i < device->output_count; i++) {
        if (is_left_driven(leftover, device->outputs[i], io)) {
            point_set_add(points, device->outputs[i]);
            any = true;
        }
    }
    return any;
}

void leftover_describe(const struct leftover *leftover, const struct io_settings *io, char *text, size_t size)
{
    const struct device *device = leftover->device.poll.device;
    for (int i = 0; i < device->output_count; i++) {
        const point_id point = device->outputs[i];
        if (leftover->field.receipt[point].failed && is_left_driven(leftover, point, io))
            text_append(text, size, "%s%s on %s", *text ? ", " : "",
                        dictionary_title(leftover->config.dictionary, point).text, device->name);
    }
}
