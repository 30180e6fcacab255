#include "io/links/poller.h"

#include "core/text.h"
#include "io/receipts.h"

#include <stdlib.h>

enum { DEAD_AFTER_FAILURES = 2, DEAD_PERIOD_MS = SECOND_MS, RETRY_MS = SECOND_MS };

void poller_init(struct poller *poller, const struct io_settings *io, int line_number, struct field *field,
                 struct bus *bus, struct line *line)
{
    *poller = (struct poller){0};
    for (const struct device *device = io->devices; device < io->devices + io->device_count; device++)
        if (device->line == line_number && (line || device->driver->on_bus))
            *APPEND(poller->devices, poller->count) =
                (struct polled){.release = device->driver->release,
                                .poll = {.io = io,
                                         .device = device,
                                         .memory = allocate(1, device->driver->memory_size),
                                         .field = field,
                                         .bus = bus,
                                         .line = line}};
}

void polled_free(struct polled *device)
{
    if (device->poll.memory && device->release)
        device->release(&device->poll);
    free(device->poll.memory);
}

void poller_free(struct poller *poller)
{
    for (size_t i = 0; i < poller->count; i++)
        polled_free(&poller->devices[i]);
    free(poller->devices);
}

static bool *wanted(const struct poll *poll)
{
    return &poll->field->wanted[poll->device - poll->io->devices];
}

static int64_t next_turn_ms(const struct poller *poller, const struct polled *device)
{
    if (!device->failures)
        return *wanted(&device->poll) ? 0 : device->due_ms;
    return poller->spare_until_ms > device->due_ms ? poller->spare_until_ms : device->due_ms;
}

struct polled *poller_next(struct poller *poller, int64_t now_ms, int64_t *wait_ms)
{
    for (size_t i = 0; i < poller->count; i++) {
        struct polled *device = &poller->devices[(poller->turn + i) % poller->count];
        const struct poll *poll = &device->poll;
        if (poll->device->driver->on_request && !*wanted(poll)) {
            *wait_ms = *wait_ms < SAMPLE_MS ? *wait_ms : SAMPLE_MS;
            continue;
        }
        const bool doubtful = device->failures > 0;
        const int64_t due_ms = next_turn_ms(poller, device);
        /* Among the doubtful, the one that has waited longest goes first. */
        bool overtaken = false;
        for (size_t j = 0; j < poller->count && doubtful; j++)
            overtaken |= poller->devices[j].failures && poller->devices[j].due_ms < device->due_ms;
        if (due_ms <= now_ms && !overtaken) {
            poller->turn = (poller->turn + i + 1) % poller->count;
            return device;
        }
        if (!overtaken && due_ms - now_ms < *wait_ms)
            *wait_ms = due_ms - now_ms;
    }
    return NULL;
}

bool poller_poll(struct polled *device, int64_t now_ms)
{
    struct poll *poll = &device->poll;
    poll->now_ms = now_ms;
    poll->trouble.text[0] = '\0';
    poll->repeat_soon = false;
    const bool answered = poll->device->driver->poll(poll);
    if (!answered)
        receipts_fail_all(poll);
    else if (poll->device->driver->writes_all && poll->field->outputs_ready)
        receipts_confirm_all(poll);
    return answered;
}

void poller_account(struct poller *poller, struct polled *device, bool answered, int64_t end_ms)
{
    const struct poll *poll = &device->poll;
    struct health *health = &poll->field->health[poll->device - poll->io->devices];
    const int64_t period_ms = poll->device->period_ms, took_ms = end_ms - poll->now_ms;
    if (device->due_ms + period_ms <= poll->now_ms)
        device->due_ms = poll->now_ms + period_ms;
    else if (device->due_ms <= poll->now_ms)
        device->due_ms += period_ms;
    /* However long the period, an output that the device lacks is tried again soon. */
    if (device->due_ms > poll->now_ms + RETRY_MS && (poll->repeat_soon || !receipts_are_complete(poll)))
        device->due_ms = poll->now_ms + RETRY_MS;
    *wanted(poll) = false;
    device->outcome = answered ? POLL_ANSWERED : POLL_FAILED;
    device->failures = answered ? 0 : device->failures + (device->failures < DEAD_AFTER_FAILURES);
    health->troubled = answered && *poll->trouble.text;
    if (answered) {
        health->latency_ms =
            health->answers++ ? health->latency_ms + ((double)took_ms - health->latency_ms) * 0.125 : (double)took_ms;
    } else {
        health->errors++;
        /* Time-outs take at most half of the line, however many devices are dead. */
        poller->spare_until_ms = end_ms + (took_ms < DEAD_PERIOD_MS ? took_ms : DEAD_PERIOD_MS);
        if (device->failures == DEAD_AFTER_FAILURES && device->due_ms < poll->now_ms + DEAD_PERIOD_MS)
            device->due_ms = poll->now_ms + DEAD_PERIOD_MS;
    }
    /* The scan times a request. */
    if (poll->device->driver->on_request)
        device->due_ms = device->failures = 0;
    if (*poll->detected.text || *health->detected)
        text_copy(health->detected, sizeof health->detected, poll->detected.text);
    if (!answered || health->troubled)
        text_copy(health->error, sizeof health->error, answered ? poll->trouble.text : poll->error.text);
}

void poller_run(struct poller *poller, int64_t now_ms)
{
    for (struct polled *device = poller->devices; device < poller->devices + poller->count; device++)
        if (device->due_ms <= now_ms || *wanted(&device->poll))
            poller_account(poller, device, poller_poll(device, now_ms), now_ms);
}
