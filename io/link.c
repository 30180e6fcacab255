#include "io/link.h"

#include "core/clock.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct link {
    struct thread thread;
    struct links *links;
    struct wire *wire;
};

struct links {
    struct field *field;
    struct thread *guard;
    int interrupt;
    const double *last_outputs; /* under the guard's lock */
    struct link items[DEVICES];
    int count;
};

struct wire *wire_create(const struct io_settings *io, int line_number, int interrupt)
{
    struct wire *wire = allocate(1, sizeof *wire);
    line_init(&wire->line, &io->devices[line_number].link, interrupt);
    bridge_init(&wire->bridge, &wire->line, io, line_number);
    poller_init(&wire->poller, io, line_number, &wire->field, &wire->bridge.bus, &wire->line);
    return wire;
}

void wire_free(struct wire *wire)
{
    poller_free(&wire->poller);
    bridge_free(&wire->bridge);
    line_close(&wire->line);
    free(wire);
}

static void fetch_outputs(struct link *link, const struct device *device)
{
    struct field *own = &link->wire->field;
    thread_lock(link->links->guard);
    for (int i = 0; i < device->point_count; i++)
        own->output[device->points[i]] = link->links->field->output[device->points[i]];
    own->outputs_ready = link->links->field->outputs_ready;
    const ptrdiff_t index = device - link->wire->poller.devices->poll.io->devices;
    memcpy(own->outgoing[index], link->links->field->outgoing[index], sizeof *own->outgoing);
    thread_unlock(link->links->guard);
}

static void fetch_requests(struct link *link)
{
    struct field *own = &link->wire->field;
    thread_lock(link->links->guard);
    memcpy(own->wanted, link->links->field->wanted, sizeof own->wanted);
    thread_unlock(link->links->guard);
}

static void hand_in(struct link *link, const struct poll *poll, bool answered)
{
    struct field *own = &link->wire->field, *shared = link->links->field;
    const ptrdiff_t index = poll->device - poll->io->devices;
    struct health health = own->health[index];
    thread_lock(link->links->guard);
    for (int i = 0; i < poll->device->point_count; i++) {
        const point_id point = poll->device->points[i];
        for (int j = 0; j < own->input[point].count && !point_has(point, TRAIT_OUTPUT); j++)
            field_put(shared, point, own->input[point].sample[j]);
        own->input[point].count = 0;
    }
    /* The counts go on from those of the link that this one replaced. */
    health.answers = shared->health[index].answers + answered;
    health.errors = shared->health[index].errors + !answered;
    shared->health[index] = health;
    shared->wanted[index] = false;
    thread_unlock(link->links->guard);
}

static void say_farewell(struct link *link)
{
    struct wire *wire = link->wire;
    thread_lock(link->links->guard);
    const double *outputs = link->links->last_outputs;
    thread_unlock(link->links->guard);
    if (!outputs)
        return;
    memcpy(wire->field.output, outputs, sizeof wire->field.output);
    wire->field.outputs_ready = true;
    wire->line.interrupt = -1;
    /* The living first. The others get one try, and the living three, since a first answer may be doubted. */
    for (int dead = 0; dead < 2; dead++) {
        for (struct polled *device = wire->poller.devices; device < wire->poller.devices + wire->poller.count;
             device++) {
            bool has_outputs = false;
            for (int i = 0; i < device->poll.device->point_count; i++)
                has_outputs |= point_has(device->poll.device->points[i], TRAIT_OUTPUT);
            for (int try = 0; has_outputs && (device->failures > 1) == dead && try < 3 - 2 * dead &&
                              !poller_poll(device, clock_monotonic_ms());
                 try++)
                continue;
        }
    }
}

static void *run(void *context)
{
    struct link *link = context;
    struct wire *wire = link->wire;
    for (int64_t wait_ms = 0; line_pause(&wire->line, (int)wait_ms);) {
        const int64_t now_ms = clock_monotonic_ms();
        wait_ms = SECOND_MS;
        fetch_requests(link);
        struct polled *device = poller_next(&wire->poller, now_ms, &wait_ms);
        if (!device)
            continue;
        fetch_outputs(link, device->poll.device);
        const bool answered = poller_poll(device, now_ms);
        if (!answered && !line_pause(&wire->line, 0))
            break;
        poller_account(&wire->poller, device, answered, clock_monotonic_ms());
        hand_in(link, &device->poll, answered);
        wait_ms = 0;
    }
    say_farewell(link);
    return NULL;
}

struct links *links_start(const struct io_settings *io, struct field *field, struct thread *guard)
{
    struct links *links = allocate(1, sizeof *links);
    links->field = field;
    links->guard = guard;
    links->interrupt = eventfd(0, EFD_CLOEXEC);
    for (int i = 0; i < io->device_count; i++) {
        if (io->devices[i].line != i || io->devices[i].link.transport == TRANSPORT_EMULATED)
            continue;
        struct link *link = &links->items[links->count++];
        link->links = links;
        link->wire = wire_create(io, i, links->interrupt);
        thread_init(&link->thread);
        thread_start(&link->thread, "link", run, link);
    }
    return links;
}

void links_stop(struct links *links, const double *last_outputs)
{
    if (!links)
        return;
    thread_lock(links->guard);
    links->last_outputs = last_outputs;
    thread_unlock(links->guard);
    eventfd_write(links->interrupt, 1);
    for (int i = 0; i < links->count; i++) {
        thread_stop(&links->items[i].thread);
        wire_free(links->items[i].wire);
    }
    close(links->interrupt);
    free(links);
}
