#include "io/poller.h"

#include "core/text.h"

#include <stdlib.h>

void poller_init(struct poller *poller, const struct io_settings *io, int line, struct field *field, struct bus *bus)
{
    *poller = (struct poller){0};
    for (const struct device *device = io->devices; device < io->devices + io->device_count; device++)
        if (device->line == line)
            APPEND(poller->devices, poller->count)->poll =
                (struct poll){.io = io,
                              .device = device,
                              .memory = allocate(1, device->driver->memory_size),
                              .field = field,
                              .bus = bus};
}

void poller_free(struct poller *poller)
{
    for (size_t i = 0; i < poller->count; i++)
        free(poller->devices[i].poll.memory);
    free(poller->devices);
}

bool poller_poll(struct polled *device, int64_t now_ms)
{
    struct poll *poll = &device->poll;
    struct health *health = &poll->field->health[poll->device - poll->io->devices];
    poll->now_ms = now_ms;
    device->due_ms += poll->device->period_ms;
    if (device->due_ms <= now_ms)
        device->due_ms = now_ms + poll->device->period_ms;
    if (poll->device->driver->poll(poll)) {
        health->answers++;
        return true;
    }
    health->errors++;
    text_copy(health->error, sizeof health->error, poll->error.text);
    return false;
}

void poller_run(struct poller *poller, int64_t now_ms)
{
    for (size_t i = 0; i < poller->count; i++)
        if (poller->devices[i].due_ms <= now_ms)
            poller_poll(&poller->devices[i], now_ms);
}
