#include "io/links/wire.h"

#include "core/text.h"
#include "io/links/rewire.h"

#include <stdlib.h>
#include <string.h>

static void connect_devices(struct wire *wire, int line_number)
{
    bridge_init(&wire->bridge, &wire->line, wire->config.io, line_number);
    poller_init(&wire->poller, wire->config.io, line_number, &wire->field, &wire->bridge.bus, &wire->line);
}

struct wire *wire_create(const struct io_config *config, int line_number, int interrupt)
{
    const struct device *first = &config->io->devices[line_number];
    struct wire *wire = allocate(1, sizeof *wire);
    wire->config = io_config_hold(config);
    text_copy(wire->name.text, sizeof wire->name.text, first->name);
    line_init(&wire->line, &first->link, interrupt);
    field_rewire(&wire->field, NULL, config->io, config->dictionary);
    connect_devices(wire, line_number);
    return wire;
}

static void drop_leftover(struct leftover **place)
{
    struct leftover *done = *place;
    *place = done->next;
    leftover_free(done);
}

void wire_free(struct wire *wire)
{
    while (wire->leftovers)
        drop_leftover(&wire->leftovers);
    poller_free(&wire->poller);
    bridge_free(&wire->bridge);
    line_close(&wire->line);
    io_config_release(&wire->config);
    free(wire);
}

bool wire_carries(const struct wire *wire, const struct device *device)
{
    struct label name;
    text_copy(name.text, sizeof name.text, device->name);
    return endpoint_same(&wire->line.endpoint, &device->link) &&
           (device->link.transport || text_is(wire->name.text, name.text));
}

static int find_line(const struct wire *wire, const struct io_settings *io)
{
    for (int i = 0; i < io->device_count; i++)
        if (wire_carries(wire, &io->devices[i]))
            return i;
    return -1;
}

static struct polled *find_unchanged(struct wire *wire, const struct poll *old)
{
    for (struct polled *device = wire->poller.devices; device < wire->poller.devices + wire->poller.count; device++)
        if (io_same_device(old->io, old->device, device->poll.io, device->poll.device))
            return device;
    return NULL;
}

static void carry_over(struct wire *wire, struct polled *old, const struct io_config *old_config, int64_t now_ms)
{
    struct polled *same = find_unchanged(wire, &old->poll);
    if (same) {
        const struct poll fresh = same->poll;
        *same = *old;
        same->poll.io = fresh.io;
        same->poll.device = fresh.device;
        free(fresh.memory);
        old->poll.memory = NULL;
        return;
    }
    struct leftover *leftover = leftover_create(old, old_config, wire->config.io, now_ms);
    if (leftover) {
        leftover->next = wire->leftovers;
        wire->leftovers = leftover;
    }
}

void wire_adopt(struct wire *wire, const struct io_config *config, int64_t now_ms)
{
    const struct io_config old_config = wire->config;
    struct poller old = wire->poller;
    const int line_number = find_line(wire, config->io);
    wire->config = io_config_hold(config);
    bridge_free(&wire->bridge);
    connect_devices(wire, line_number);
    wire->poller.spare_until_ms = old.spare_until_ms;
    for (size_t i = 0; i < old.count; i++)
        carry_over(wire, &old.devices[i], &old_config, now_ms);
    poller_free(&old);
    field_rewire(&wire->field, old_config.io, config->io, config->dictionary);
    io_config_release(&old_config);
    /* A port takes its RS-485 mode as it is opened. */
    if (line_number >= 0 && config->io->devices[line_number].link.rs485 != wire->line.endpoint.rs485) {
        wire->line.endpoint.rs485 = !wire->line.endpoint.rs485;
        line_close(&wire->line);
    }
}

bool wire_is_unused(const struct wire *wire)
{
    return !wire->poller.count && !wire->leftovers;
}

void wire_fetch(struct wire *wire, struct field *shared)
{
    struct field *own = &wire->field;
    own->outputs_ready = shared->outputs_ready;
    for (size_t i = 0; i < wire->poller.count; i++) {
        const struct device *device = wire->poller.devices[i].poll.device;
        const ptrdiff_t index = device - wire->config.io->devices;
        for (int j = 0; j < device->output_count; j++)
            field_set_output(own, device->outputs[j], shared->output[device->outputs[j]]);
        for (int j = 0; j < device->output_count && shared->overwritten[index]; j++)
            own->receipt[device->outputs[j]].confirmed = false;
        own->wanted[index] |= shared->wanted[index] || shared->overwritten[index];
        shared->overwritten[index] = false;
        /* A request stands until it has been tried. An output may change again during the poll that it asked for. */
        if (device->driver->on_request)
            memcpy(own->outgoing[index], shared->outgoing[index], sizeof *own->outgoing);
        else
            shared->wanted[index] = false;
    }
}

static void hand_in_points(struct field *own, struct field *shared, const struct device *device)
{
    for (int i = 0; i < device->point_count; i++) {
        const point_id point = device->points[i];
        for (int j = 0; j < own->input[point].count; j++)
            if (!point_has(point, TRAIT_OUTPUT))
                field_put(shared, point, own->input[point].sample[j]);
        own->input[point].count = 0;
    }
    for (int i = 0; i < device->output_count; i++) {
        const point_id point = device->outputs[i];
        shared->receipt[point] = own->receipt[point];
        /* The scan may have changed its mind meanwhile. */
        shared->receipt[point].confirmed &= own->output[point] == shared->output[point];
    }
}

void wire_hand_in(struct wire *wire, struct field *shared)
{
    for (int i = 0; i < wire->config.io->device_count; i++) {
        shared->overwritten[i] |= wire->field.overwritten[i] && wire->config.io->devices[i].output_count;
        wire->field.overwritten[i] = false;
    }
    for (struct polled *polled = wire->poller.devices; polled < wire->poller.devices + wire->poller.count; polled++) {
        if (polled->outcome == POLL_NONE)
            continue;
        const struct device *device = polled->poll.device;
        const ptrdiff_t index = device - wire->config.io->devices;
        hand_in_points(&wire->field, shared, device);
        /* The counts go on from those of a wire that the device was on before. */
        struct health health = wire->field.health[index];
        health.answers = shared->health[index].answers + (polled->outcome == POLL_ANSWERED);
        health.errors = shared->health[index].errors + (polled->outcome == POLL_FAILED);
        shared->health[index] = health;
        if (device->driver->on_request)
            shared->wanted[index] = false;
        polled->outcome = POLL_NONE;
    }
}

static void prepare_leftovers(struct wire *wire)
{
    for (struct leftover **place = &wire->leftovers; *place;) {
        if (leftover_prepare(*place, wire->config.io, &wire->field))
            place = &(*place)->next;
        else
            drop_leftover(place);
    }
}

struct polled *wire_next(struct wire *wire, int64_t now_ms, int64_t *wait_ms)
{
    prepare_leftovers(wire);
    /* They take turns with the devices in use, however many there are. They also write the outputs that are still in
     * use, so at a start they wait until the scan has decided those. */
    const bool their_turn = wire->field.outputs_ready && !wire->leftover_went_last;
    for (struct leftover *leftover = wire->leftovers; leftover && their_turn; leftover = leftover->next)
        if (leftover->device.due_ms <= now_ms)
            return &leftover->device;
    wire->leftover_went_last = false;
    return poller_next(&wire->poller, now_ms, wait_ms);
}

/* Two links may lead to one device, and two outputs may share a register. */
static void note_overwriting(struct wire *wire, const struct device *old)
{
    const struct io_settings *io = wire->config.io;
    for (int i = 0; i < io->device_count; i++)
        wire->field.overwritten[i] |= io->devices[i].driver == old->driver && io->devices[i].unit == old->unit;
}

void wire_account(struct wire *wire, struct polled *device, bool answered, int64_t end_ms)
{
    for (struct leftover *leftover = wire->leftovers; leftover; leftover = leftover->next) {
        if (device == &leftover->device) {
            if (leftover_has_written(leftover))
                note_overwriting(wire, device->poll.device);
            leftover_postpone(leftover, end_ms);
            wire->leftover_went_last = true;
            prepare_leftovers(wire);
            return;
        }
    }
    poller_account(&wire->poller, device, answered, end_ms);
}

void wire_describe_leftovers(const struct wire *wire, char *text, size_t size)
{
    *text = '\0';
    for (const struct leftover *leftover = wire->leftovers; leftover; leftover = leftover->next)
        leftover_describe(leftover, wire->config.io, text, size);
}
