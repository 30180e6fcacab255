/* The daemon of release 0.1.0, after its io/link.c and regulator/daemon/. It builds only against that release. */
#include "tests/soak/controller.h"

#include "core/text.h"
#include "io/link.h"
#include "regulator/retained.h"
#include "tests/soak/modules.h"

#include <stdlib.h>
#include <string.h>

struct link {
    struct wire *wire;
    int64_t due_ms;
    struct polled *polled; /* whose poll ends then */
    bool answered;
};

struct threads {
    struct field field;
    struct link links[DEVICES];
    int count;
    struct plant *wired, *next; /* `next` waits for the links to end */
    int64_t swap_ms;
};

static void start_links(struct threads *threads, struct plant *plant, int64_t now_ms)
{
    threads->wired = plant;
    for (int i = 0; i < plant->io.device_count; i++)
        if (plant->io.devices[i].line == i)
            threads->links[threads->count++] = (struct link){wire_create(&plant->io, i, -1), now_ms};
}

static void write_last_outputs(struct wire *wire, const double *outputs)
{
    memcpy(wire->field.output, outputs, sizeof wire->field.output);
    wire->field.outputs_ready = true;
    for (int dead = 0; dead < 2; dead++) {
        for (size_t i = 0; i < wire->poller.count; i++) {
            struct polled *polled = &wire->poller.devices[i];
            const struct device *device = polled->poll.device;
            if (!point_has(device->points[device->point_count - 1], TRAIT_OUTPUT) || (polled->failures > 1) != dead)
                continue;
            for (int tries = dead ? 1 : 3; tries && !poller_poll(polled, modules.caller_ms);)
                tries--;
        }
    }
}

/* Returns when the last thread has ended. A request that is under way is waited for. */
static int64_t stop_links(struct threads *threads, const double *outputs, int64_t now_ms)
{
    int64_t end_ms = now_ms;
    while (threads->count) {
        const struct link *link = &threads->links[--threads->count];
        modules.caller_ms = link->polled ? link->due_ms : now_ms;
        if (outputs)
            write_last_outputs(link->wire, outputs);
        end_ms = modules.caller_ms > end_ms ? modules.caller_ms : end_ms;
        wire_free(link->wire);
    }
    return end_ms;
}

struct controller *controller_start(struct plant *plant, struct storage *storage, int64_t now_ms, int64_t wall_ms)
{
    struct controller *controller = allocate(1, sizeof *controller);
    *controller = (struct controller){plant, state_create(plant, wall_ms), allocate(1, sizeof(struct threads))};
    if (storage->text && now_ms >= storage->unreadable_until_ms)
        retained_import(controller->state, plant, storage->text);
    start_links(controller->threads, plant, now_ms);
    return controller;
}

static void swap(struct controller *controller, struct plant *plant, bool rewired, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    struct plant *old = controller->plant, *was_wired = threads->wired;
    state_replant(controller->state, old, plant);
    controller->plant = plant;
    threads->next = NULL;
    if (rewired) {
        const bool live = threads->field.outputs_ready && controller->state->mode == MODE_RUN;
        for (int i = 0; i < DEVICES; i++)
            threads->field.health[i].troubled = false;
        io_write_outputs(&plant->io, &plant->dictionary, live ? &controller->state->image : NULL, &threads->field);
        start_links(threads, plant, now_ms);
    }
    if (rewired && was_wired != old)
        plant_free(was_wired);
    if (old != threads->wired)
        plant_free(old);
}

bool controller_reload(struct controller *controller, struct plant *plant, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    const struct io_settings *old = &threads->wired->io;
    if (threads->next)
        return false;
    if (plant_same_wiring(threads->wired, plant)) {
        swap(controller, plant, false, now_ms);
        return true;
    }
    double last[PHYSICAL_END];
    bool abandoned = false;
    memcpy(last, threads->field.output, sizeof last);
    for (int i = 0; i < old->output_count; i++) {
        const struct channel *was = &old->channel[old->outputs[i]], *is = &plant->io.channel[old->outputs[i]];
        if (is->device < 0 || !text_is(was->device_name, is->device_name)) {
            last[old->outputs[i]] = 0;
            abandoned = true;
        }
    }
    threads->swap_ms = stop_links(threads, abandoned ? last : NULL, now_ms);
    threads->next = plant;
    return true;
}

static void hand_in(struct link *link, struct field *shared)
{
    const struct device *device = link->polled->poll.device;
    const ptrdiff_t index = device - link->polled->poll.io->devices;
    struct field *own = &link->wire->field;
    poller_account(&link->wire->poller, link->polled, link->answered, link->due_ms);
    for (const point_id *point = device->points; point < device->points + device->point_count; point++) {
        for (int i = 0; i < own->input[*point].count && !point_has(*point, TRAIT_OUTPUT); i++)
            field_put(shared, *point, own->input[*point].sample[i]);
        own->input[*point].count = 0;
    }
    own->health[index].answers = shared->health[index].answers + link->answered;
    own->health[index].errors = shared->health[index].errors + !link->answered;
    shared->health[index] = own->health[index];
}

static void take_turn(struct link *link, struct field *shared)
{
    int64_t wait_ms = SECOND_MS;
    if (link->polled)
        hand_in(link, shared);
    link->polled = poller_next(&link->wire->poller, link->due_ms, &wait_ms);
    if (!link->polled) {
        link->due_ms += wait_ms;
        return;
    }
    memcpy(link->wire->field.output, shared->output, sizeof shared->output);
    link->wire->field.outputs_ready = shared->outputs_ready;
    modules.caller_ms = link->due_ms;
    link->answered = poller_poll(link->polled, link->due_ms);
    link->due_ms = modules.caller_ms;
}

void controller_run_links(struct controller *controller, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    if (threads->next && threads->swap_ms < now_ms)
        swap(controller, threads->next, true, threads->swap_ms);
    for (struct link *link = threads->links; link < threads->links + threads->count; link++)
        while (link->due_ms < now_ms)
            take_turn(link, &threads->field);
}

void controller_scan(struct controller *controller, int64_t now_ms, int64_t wall_ms)
{
    struct moment now = controller->state->now;
    moment_advance(&now, SCAN_MS, wall_ms);
    state_scan(controller->state, controller->plant, &controller->threads->field, &now);
}

char *controller_retained(struct controller *controller)
{
    return retained_export(controller->state, controller->plant);
}

int64_t controller_stop(struct controller *controller, int64_t now_ms)
{
    struct threads *threads = controller->threads;
    if (threads->next) {
        now_ms = threads->swap_ms;
        swap(controller, threads->next, true, now_ms);
    }
    io_write_outputs(&controller->plant->io, &controller->plant->dictionary, NULL, &threads->field);
    return stop_links(threads, threads->field.output, now_ms);
}

void controller_free(struct controller *controller)
{
    struct threads *threads = controller->threads;
    stop_links(threads, NULL, 0);
    if (threads->wired != controller->plant)
        plant_free(threads->wired);
    plant_free(threads->next);
    plant_free(controller->plant);
    free(controller->state);
    free(threads);
    free(controller);
}
